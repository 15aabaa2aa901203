#include "power_balance.h"

#include <iomanip>

namespace hpmaxwell
{
  namespace
  {
    /// The part of the accepted power that the mesh may lose: 2% in amplitude.
    constexpr double balance_limit = 0.04;
  } // namespace

  PowerBalance::PowerBalance(const Model &model)
    : must_radiate_all(model.ports.size() == 1 && model.sources.empty() &&
                       std::none_of(model.scene.materials().begin(),
                                    model.scene.materials().end(),
                                    std::mem_fn(&Material::may_absorb)))
  {
  }

  double
  PowerBalance::Sample::log_efficiency() const
  {
    return std::log(radiated / std::max(accepted, 1e-3 * radiated)) / 2;
  }

  const PowerBalance::Sample &
  PowerBalance::worst() const
  {
    return *std::max_element(samples.begin(),
                             samples.end(),
                             [](const Sample &a, const Sample &b) {
                               return std::abs(a.log_efficiency()) <
                                      std::abs(b.log_efficiency());
                             });
  }

  std::string
  PowerBalance::describe_worst() const
  {
    const auto &[frequency, accepted, radiated] = worst();
    return message(std::setprecision(3),
                   "absorbs, yet at the frequency ",
                   frequency,
                   " the efficiency is ",
                   radiated / accepted,
                   ", where the antenna accepts ",
                   accepted,
                   " of the incident power.");
  }

  std::optional<std::string>
  PowerBalance::check(const std::string &subject) const
  {
    if (!samples.empty() && must_radiate_all &&
        2 * std::abs(worst().log_efficiency()) > balance_limit)
      return subject + ": nothing " + describe_worst() +
             " The mesh loses power. Raise Mesh/Degree or Mesh/Edge level.";
    return std::nullopt;
  }

  DerivedResult
  PowerBalance::efficiency(const std::string &subject) const
  {
    DerivedResult result;
    result.name  = "the efficiency of " + subject;
    double least = 1;
    for (const Sample &sample : samples)
      {
        result.values.push_back(sample.log_efficiency());
        least = std::min(least, sample.accepted);
      }
    if (must_radiate_all)
      result.known_error = std::abs(worst().log_efficiency());
    result.cause =
      (must_radiate_all ? "Nothing " + describe_worst() :
                          message(std::setprecision(2),
                                  "The antenna accepts as little as ",
                                  least,
                                  " of the incident power.")) +
      " What the mesh damps counts as lost. Use realized_gain, keep Spectra "
      "to where the antenna is matched, or ask for a smaller Accuracy.";
    return result;
  }
} // namespace hpmaxwell
