#include "passes.h"

#include <iomanip>

namespace hpmaxwell
{
  namespace
  {
    /// The error over the change where no ratio is known yet, and the least and
    /// the most that a ratio gives. They were chosen on the first half of the
    /// devices in contrib/studies/accuracy.py.
    constexpr double first_factor = 0.7, least_factor = 1.0 / 3,
                     most_factor = 3;

    /// Two degrees can err alike by chance. A change counts as this part of the
    /// one before at least.
    constexpr double least_ratio = 0.07;

  } // namespace

  double
  Passes::Record::mesh_error() const
  {
    if (std::isinf(change_before))
      return first_factor * last.change;
    const double change = std::max(last.change, least_ratio * change_before);
    return change * (change < change_before ?
                       std::clamp(2 * change / (change_before - change),
                                  least_factor,
                                  most_factor) :
                       most_factor);
  }

  double
  Passes::Record::error() const
  {
    return std::max(mesh_error() + last.truncation + last.shared, last.least);
  }

  /// A mesh loses power too. A balance points to another cause only if two
  /// passes miss it alike.
  double
  Passes::Record::other_errors() const
  {
    return std::max(last.truncation + last.shared,
                    std::abs(last.least - least_before) < last.least / 5 ?
                      last.least :
                      0);
  }

  void
  Passes::assess(Monitor            &monitor,
                 const std::uint32_t number,
                 const std::uint32_t run,
                 const double        of_model)
  {
    const std::array key = {number, run};
    const auto       known =
      std::find_if(records.begin(), records.end(), [&](const Record &record) {
        return record.key == key;
      });
    const bool                is_new = known == records.end();
    std::optional<Assessment> found =
      monitor.assess(is_new ? std::vector<double>() : known->last.values);
    if (found)
      found->shared += of_model;
    if (found && is_new)
      records.push_back({key, std::move(*found)});
    else if (found)
      *known = {key, std::move(*found), known->last.change, known->last.least};
  }

  double
  Passes::change() const
  {
    double largest = records.empty() ? HUGE_VAL : 0;
    for (const Record &record : records)
      largest = std::max(largest, record.last.change);
    return largest;
  }

  const Passes::Record &
  Passes::worst() const
  {
    return *std::max_element(records.begin(),
                             records.end(),
                             [](const Record &a, const Record &b) {
                               return a.error() < b.error();
                             });
  }

  double
  Passes::error() const
  {
    return records.empty() ? HUGE_VAL : worst().error();
  }

  bool
  Passes::needs_another(const double accuracy) const
  {
    return std::any_of(records.begin(), records.end(), [&](const Record &each) {
      // Where other causes miss the accuracy by themselves, a mesh that
      // errs less
      // than they do could only halve the error.
      const double others = each.other_errors();
      return each.error() > accuracy &&
             each.mesh_error() > (others > accuracy ? others : accuracy / 10);
    });
  }

  std::string
  Passes::shortfall(const double accuracy, const std::string &obstacle) const
  {
    if (records.empty())
      return "Solver/Accuracy is not checked, since the run has given no "
             "result that passes could compare.";
    if (error() <= accuracy)
      return {};

    const Assessment &last = worst().last;
    const std::string cause =
      !obstacle.empty() ? obstacle :
      last.truncation > std::max(last.shared, last.least) ?
                          "The run ends too soon. Raise End time, lower Energy "
                          "decay, or leave both out." :
                          last.cause;
    return message(std::setprecision(2),
                   "Solver/Accuracy = ",
                   accuracy,
                   " is not reached: ",
                   std::isinf(error()) ? "no error is known after one pass" :
                                         message(std::setprecision(2),
                                                 "the error of ",
                                                 last.name,
                                                 " is about ",
                                                 error()),
                   ". ",
                   cause);
  }

  void
  Passes::advance()
  {
    ++pass.index;
    for (const Record &record : records)
      pass.quality = std::max(pass.quality, record.last.quality);
  }

  void
  Passes::serialize(Archive &archive)
  {
    std::uint32_t n = records.size();
    archive(pass.index, pass.quality, n);
    records.resize(n);
    for (auto &[key, last, change_before, least_before] : records)
      archive(key,
              last.name,
              last.values,
              last.change,
              last.truncation,
              last.shared,
              last.least,
              last.cause,
              last.quality,
              change_before,
              least_before);
  }
} // namespace hpmaxwell
