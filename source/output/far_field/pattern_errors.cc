#include "pattern_errors.h"

#include <iomanip>

#include "output/ringing/tail_judge.h"

namespace hpmaxwell
{
  namespace
  {
    /// The part of the accepted power that the mesh may lose: 2% in amplitude.
    constexpr double balance_limit = 0.04;

    /// Without losses and other ports, what is accepted must radiate.
    bool
    must_radiate_all(const Model &model)
    {
      return model.ports.size() == 1 && model.sources.empty() &&
             std::none_of(model.scene.materials().begin(),
                          model.scene.materials().end(),
                          std::mem_fn(&Material::may_absorb));
    }

    /// By frequency, half the logarithm of the efficiency. Its change is a
    /// relative error of amplitudes, like the other errors. The accepted power
    /// may come out negative, so the efficiency is capped at a thousand.
    std::vector<double>
    log_efficiencies(const FarFieldPattern &pattern)
    {
      std::vector<double> all;
      for (std::size_t f = 0; f < pattern.radiated_power.size(); ++f)
        {
          const double radiated = pattern.radiated_power[f],
                       accepted =
                         std::max(pattern.accepted_power[f], 1e-3 * radiated);
          all.push_back(std::log(radiated / accepted) / 2);
        }
      return all;
    }

    /// Where the efficiency of an antenna is furthest from one.
    struct WorstBalance
    {
      explicit WorstBalance(const FarFieldPattern &pattern)
      {
        const std::vector<double> logs = log_efficiencies(pattern);
        std::size_t               f    = 0;
        for (std::size_t other = 1; other < logs.size(); ++other)
          if (std::abs(logs[other]) > std::abs(logs[f]))
            f = other;
        error = std::abs(logs[f]);
        text  = message(std::setprecision(3),
                       "absorbs, yet at the frequency ",
                       pattern.frequencies[f],
                       " the efficiency is ",
                       pattern.efficiency[f],
                       ", where the antenna accepts ",
                       pattern.accepted_power[f],
                       " of the incident power.");
      }

      double      error; ///< The magnitude of its half logarithm.
      std::string text;  ///< It follows the word "nothing".
    };

    DerivedResult
    derive_directivity(const FarFieldPattern &pattern)
    {
      DerivedResult result{
        "the directivity of Far field " + pattern.name,
        {},
        "The radiated power has not settled. Ask for a smaller Accuracy."};
      for (const double integral : pattern.field_integral)
        result.values.push_back(std::log(integral) / 2);
      return result;
    }

    DerivedResult
    derive_efficiency(const FarFieldPattern &pattern, const Model &model)
    {
      DerivedResult result{"the efficiency of Far field " + pattern.name,
                           log_efficiencies(pattern),
                           {}};
      if (must_radiate_all(model))
        {
          const WorstBalance worst(pattern);
          result.known_error = worst.error;
          result.cause       = "Nothing " + worst.text;
        }
      else
        result.cause = message(std::setprecision(2),
                               "The antenna accepts as little as ",
                               *std::min_element(pattern.accepted_power.begin(),
                                                 pattern.accepted_power.end()),
                               " of the incident power.");
      result.cause +=
        " What the mesh damps counts as lost. Use realized_gain, keep Spectra "
        "to where the antenna is matched, or ask for a smaller Accuracy.";
      return result;
    }

    /// Of two patterns with the same samples. It is one at most.
    double
    largest_change(const FarFieldPattern &now, const FarFieldPattern &before)
    {
      double largest = 0;
      for (std::size_t f = 0; f < now.frequencies.size(); ++f)
        {
          double of_change = 0, of_field = 0; // Both are squares.
          for (std::size_t i = now.index(f, 0, 0); i < now.index(f + 1, 0, 0);
               ++i)
            {
              of_change =
                std::max(of_change,
                         std::norm(now.e_theta[i] - before.e_theta[i]) +
                           std::norm(now.e_phi[i] - before.e_phi[i]));
              of_field =
                std::max(of_field,
                         std::norm(now.e_theta[i]) + std::norm(now.e_phi[i]));
            }
          if (of_change > 0)
            largest =
              std::max(largest,
                       std::sqrt(of_change / std::max(of_field, of_change)));
        }
      return largest;
    }
  } // namespace

  std::optional<std::string>
  check_power_balance(const FarFieldPattern &pattern, const Model &model)
  {
    if (pattern.efficiency.empty() || !must_radiate_all(model))
      return std::nullopt;
    const WorstBalance worst(pattern);
    if (2 * worst.error <= balance_limit)
      return std::nullopt;
    return "Far field " + pattern.name + ": nothing " + worst.text +
           " The mesh loses power. Raise Mesh/Degree or Mesh/Edge level.";
  }

  Assessment
  assess_pattern(const FarFieldPattern &pattern,
                 const MonitorResults  &earlier,
                 const Model           &model)
  {
    Assessment assessment{"Far field " + pattern.name};
    assessment.result.far_fields = {pattern};
    assessment.truncation        = pattern.tail.error;
    assessment.quality           = pattern.tail.quality;

    const ComplexArray zeros(pattern.e_theta.size());
    assessment.is_zero = pattern.e_theta == zeros && pattern.e_phi == zeros;
    if (!pattern.is_scattered)
      {
        assessment.derived.push_back(derive_directivity(pattern));
        if (!pattern.efficiency.empty())
          assessment.derived.push_back(derive_efficiency(pattern, model));
      }

    // A pass in which some frequency had no power cannot be compared.
    if (earlier.far_fields.empty() || pattern.e_theta.empty() ||
        earlier.far_fields[0].e_theta.size() != pattern.e_theta.size())
      return assessment;
    const FarFieldPattern &before = earlier.far_fields[0];
    assessment.change = may_hide_resonance(pattern.tail, before.tail) ?
                          1 :
                          largest_change(pattern, before);
    return assessment;
  }
} // namespace hpmaxwell
