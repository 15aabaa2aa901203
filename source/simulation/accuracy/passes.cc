#include "passes.h"

#include <iomanip>

namespace hpmaxwell
{
  namespace
  {
    /// A pass is taken to leave this part of the error while no ratio is known.
    /// Later, it is taken to leave more than the ratio by a margin, and the
    /// most is for results that do not converge yet. These were chosen on the
    /// first half of the devices in contrib/studies/accuracy.py.
    constexpr double first_part = 0.41, margin = 0.18, most_part = 0.75;

    /// The first of these at an edge whose cells need not shrink. The error
    /// goes as the inverse square of the degree plus one, from 2 to 3 and a
    /// little slower.
    constexpr double part_at_edges = 0.6;

    /// Two degrees can err alike by chance. A change counts as this part of the
    /// one before at least.
    constexpr double least_ratio = 0.07;

  } // namespace

  double
  Passes::mesh_error(const Record &record) const
  {
    const Assessment &last          = record.last;
    const double      change_before = record.change_before;
    const bool        is_first      = std::isinf(change_before);
    const double      change        = is_first ?
                                        last.change :
                                        std::max(last.change, least_ratio * change_before),
                 part               = is_first ?
                                        (has_bare_edges ? part_at_edges : first_part) :
                                      change < change_before ?
                                        std::min(change / change_before + margin, most_part) :
                                        most_part;
    return change * part / (1 - part);
  }

  double
  Passes::error_of(const Record &record) const
  {
    const Assessment &last = record.last;
    return std::max(mesh_error(record) + last.truncation + last.shared,
                    last.least);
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

  std::vector<double>
  Passes::earlier(const Key &key) const
  {
    for (const Record &record : records)
      if (record.key == key)
        return record.last.values;
    return {};
  }

  void
  Passes::add(const Key &key, Assessment result)
  {
    for (Record &record : records)
      if (record.key == key)
        {
          record = {key,
                    std::move(result),
                    record.last.change,
                    record.last.least};
          return;
        }
    records.push_back({key, std::move(result)});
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
                             [&](const Record &a, const Record &b) {
                               return error_of(a) < error_of(b);
                             });
  }

  double
  Passes::error() const
  {
    return records.empty() ? HUGE_VAL : error_of(worst());
  }

  bool
  Passes::needs_another(const double accuracy) const
  {
    return std::any_of(records.begin(), records.end(), [&](const Record &each) {
      // Where other causes miss the accuracy by themselves, a mesh that errs
      // less than they do could only halve the error.
      const double others = each.other_errors();
      return error_of(each) > accuracy &&
             mesh_error(each) > (others > accuracy ? others : accuracy / 10);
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
    archive(pass.index, pass.quality, pass.open_ports, n);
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
