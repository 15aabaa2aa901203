#include "passes.h"

#include <iomanip>
#include <map>
#include <utility>

namespace hpmaxwell
{
  namespace
  {
    /// S. However fast the changes have fallen, it allows for a last pass that
    /// has left 1 - 1 / S = 40% of the error, as one at a curved edge does.
    constexpr double safety_factor = 5.0 / 3;

    /// The ratio q of two changes. Where the earlier one is unknown, or where
    /// they hardly fall, as in noise, the series has no sum to go by. The ratio
    /// then counts as 1 / S, which makes the error 3.2 changes: enough for
    /// passes that each leave three quarters.
    double
    ratio_of(const double now, const double before)
    {
      return std::isfinite(before) && now * safety_factor < before ?
               now / before :
               1 / safety_factor;
    }

    /// The reflection of three absorbing cells. A comparison with them tells
    /// nothing below it.
    constexpr double reflection_of_layer = 2e-4;
  } // namespace

  double
  Passes::mesh_error(const Record &record) const
  {
    const double change = record.last.change,
                 ratio  = ratio_of(change, record.change_before);
    return change * (safety_factor / (1 - ratio) - 1);
  }

  double
  Passes::error_of(const Record &record) const
  {
    const Assessment &last = record.last;
    if (record.is_known)
      return last.least;
    return std::max(mesh_error(record) + record.shared_errors(), last.least);
  }

  /// Those that no finer mesh would lessen.
  double
  Passes::Record::shared_errors() const
  {
    return last.truncation + last.shared + of_sides + of_sheets;
  }

  /// A mesh loses power too. A balance points to another cause only if two
  /// passes miss it alike.
  double
  Passes::Record::other_errors() const
  {
    return std::max(shared_errors(),
                    std::abs(last.least - least_before) < last.least / 5 ?
                      last.least :
                      0);
  }

  /// A first pass has no change of its own, and passes on that from the rougher
  /// mesh.
  void
  Passes::Record::move_on(Assessment next)
  {
    if (std::isfinite(last.change))
      change_before = last.change;
    least_before = last.least;
    last         = std::move(next);
  }

  const MonitorResults &
  Passes::earlier(const Key &key) const
  {
    static const MonitorResults none;
    for (const Record &record : records)
      if (record.key == key && record.derivation == 0)
        return record.last.result;
    return none;
  }

  /// A new one has no values.
  Passes::Record &
  Passes::record_of(const Key &key, const std::uint32_t derivation)
  {
    for (Record &record : records)
      if (record.key == key && record.derivation == derivation)
        return record;
    Record &record    = records.emplace_back();
    record.key        = key;
    record.derivation = derivation;
    record.last.least = HUGE_VAL;
    return record;
  }

  void
  Passes::add(const Key &key, Assessment result)
  {
    std::vector<DerivedResult> derived = std::exchange(result.derived, {});
    Record                    &record  = record_of(key, 0);
    record.move_on(std::move(result));
    for (std::uint32_t i = 0; i < derived.size(); ++i)
      add_derived(record_of(key, i + 1), std::move(derived[i]));
  }

  void
  Passes::add_derived(Record &record, DerivedResult result)
  {
    Assessment now{std::move(result.name)};
    now.cause = std::move(result.cause);
    now.least = result.known_error.value_or(0);

    const std::vector<double> &values  = result.values,
                              &earlier = record.derived_values;
    now.change = record.last.name.empty() ? HUGE_VAL : 0;
    for (std::size_t i = 0; i < std::min(values.size(), earlier.size()); ++i)
      now.change = std::max(now.change, std::abs(values[i] - earlier[i]));

    record.derived_values = std::move(result.values);
    record.is_known       = result.known_error.has_value();
    record.move_on(std::move(now));
  }

  /// The last change of the result that a @p record of other passes stands for.
  /// It is infinite if there is none.
  double
  Passes::change_of(const Record &record) const
  {
    for (const Record &own : records)
      if (own.key == record.key && own.derivation == record.derivation)
        return own.last.change;
    return HUGE_VAL;
  }

  void
  Passes::set_rough_change(const Passes &repetition)
  {
    for (Record &record : records)
      record.change_before = repetition.change_of(record);
  }

  void
  Passes::set_sides(const Passes &repetition, const std::string &sides)
  {
    radiation_sides = sides;
    for (Record &record : records)
      if (const double change = repetition.change_of(record);
          record.derivation == 0 && std::isfinite(change))
        record.of_sides = change > reflection_of_layer ? change : 0;
  }

  void
  Passes::set_sheets(const Passes &repetition, const std::string &names)
  {
    lossy_sheets = names;
    for (Record &record : records)
      if (const double change = repetition.change_of(record);
          std::isfinite(change))
        record.of_sheets = change;
  }

  std::optional<double>
  Passes::error_of_sides() const
  {
    if (radiation_sides.empty())
      return {};
    double largest = 0;
    for (const Record &record : records)
      largest = std::max(largest, record.of_sides);
    return largest;
  }

  /// The largest of the errors that are not the mesh's, and what to change.
  std::string
  Passes::cause_of(const Record &record) const
  {
    const Assessment &last = record.last;
    const double of_run = std::max({last.truncation, last.shared, last.least});
    if (record.of_sheets > std::max(of_run, record.of_sides))
      return message("No mesh resolves the current at the edge of a lossy "
                     "sheet (",
                     lossy_sheets,
                     "), whose loss may be three times what is found. Give it "
                     "its thickness.");
    if (record.of_sides > of_run)
      return message(std::setprecision(2),
                     "The radiation sides (",
                     radiation_sides,
                     ") reflect: absorbing layers in their place change that "
                     "result by ",
                     record.of_sides,
                     ". Make them pml in the subsection Boundary.");
    return last.truncation > std::max(last.shared, last.least) ?
             "The run ends too soon. Raise End time, lower Energy decay, or "
             "leave both out." :
             last.cause;
  }

  void
  Passes::keep_runs(const std::size_t n)
  {
    const auto is_gone = [n](const Record &record) {
      return record.key[1] >= n;
    };
    records.erase(std::remove_if(records.begin(), records.end(), is_gone),
                  records.end());
  }

  double
  Passes::change() const
  {
    double largest = records.empty() ? HUGE_VAL : 0;
    for (const Record &record : records)
      if (record.derivation == 0)
        largest = std::max(largest, record.last.change);
    return largest;
  }

  const Passes::Record &
  Passes::worst() const
  {
    const auto rank = [&](const Record &record) {
      return record.derivation == 0 ? error_of(record) : -1;
    };
    return *std::max_element(records.begin(),
                             records.end(),
                             [&](const Record &a, const Record &b) {
                               return rank(a) < rank(b);
                             });
  }

  double
  Passes::error() const
  {
    return records.empty() ? HUGE_VAL : error_of(worst());
  }

  /// Whether one more pass would do, if it gains what the last has.
  bool
  Passes::is_within_reach(const Record &record, const double accuracy) const
  {
    const double now = record.is_known ? record.last.least : record.last.change,
                 before =
                   record.is_known ? record.least_before : record.change_before;
    return error_of(record) * ratio_of(now, before) <= accuracy;
  }

  bool
  Passes::needs_another(const double accuracy, const bool is_cheap) const
  {
    return std::any_of(records.begin(), records.end(), [&](const Record &each) {
      if (each.derivation > 0)
        return error_of(each) > accuracy && error() <= accuracy &&
               each.shared_errors() < accuracy &&
               (is_cheap || is_within_reach(each, accuracy));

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

    const Assessment &last  = worst().last;
    const std::string cause = obstacle.empty() ? cause_of(worst()) : obstacle;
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

  std::vector<std::string>
  Passes::derived_shortfalls(const double accuracy) const
  {
    // Of the runs that give a result, the worst counts.
    std::map<std::string, const Record *> by_name;
    for (const Record &record : records)
      if (const double error = error_of(record);
          record.derivation > 0 && error > accuracy && std::isfinite(error))
        if (const Record *&kept = by_name[record.last.name];
            !kept || error > error_of(*kept))
          kept = &record;

    std::vector<std::string> all;
    all.reserve(by_name.size());
    for (const auto &[name, record] : by_name)
      all.push_back(message(std::setprecision(2),
                            "Solver/Accuracy = ",
                            accuracy,
                            " does not hold for ",
                            name,
                            ", whose error is about ",
                            error_of(*record),
                            ". ",
                            record->of_sheets > accuracy ? cause_of(*record) :
                                                           record->last.cause));
    return all;
  }

  void
  Passes::advance()
  {
    ++pass.index;
    pass.faintness = 1;
    for (const Record &record : records)
      {
        const Assessment &last = record.last;
        pass.quality           = std::max(pass.quality, last.quality);
        pass.faintness         = std::max(pass.faintness, last.faintness);

        // A first tolerance is about a tenth of the field. What adaptivity has
        // lost is far below that, or is noise that changes wholly, or zero.
        if (record.derivation == 0 &&
            (last.faintness > 100 ||
             (std::isfinite(last.change) && last.change > 0.5) || last.is_zero))
          pass.has_weak_result = true;
      }
  }

  void
  Passes::serialize(Archive &archive)
  {
    std::uint32_t n = records.size();
    archive(pass.index, pass.quality, pass.open_ports, n);
    records.resize(n);
    for (Record &record : records)
      {
        Assessment &last = record.last;
        archive(record.key,
                last.name,
                record.derived_values,
                last.change,
                last.truncation,
                last.shared,
                last.least,
                last.cause,
                last.quality,
                record.change_before,
                record.least_before);
        archive(last.faintness,
                last.is_zero,
                record.derivation,
                record.is_known,
                record.of_sides,
                record.of_sheets);
        last.result.serialize(archive);
      }
    archive(pass.faintness,
            pass.has_weak_result,
            radiation_sides,
            lossy_sheets,
            unmeasured);
  }
} // namespace hpmaxwell
