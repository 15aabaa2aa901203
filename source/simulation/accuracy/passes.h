#pragma once

#include <hpmaxwell/output/monitor.h>

namespace hpmaxwell
{
  /// Which of the solutions of a case this is.
  struct Pass
  {
    std::uint32_t index = 0;

    /// The highest Q that the one before has met.
    double quality = 0;

    /// The faintness of the faintest result in the one before.
    double faintness = 1;

    /// The ports that the first has found to be on open lines.
    std::vector<std::uint32_t> open_ports;

    /// Whether a result has proved too weak for a mesh that follows the field
    /// as a whole.
    bool has_weak_result = false;
  };

  /**
   * The results of the passes so far, and the error that their changes show.
   *
   * If each pass leaves the part q of the error, the last one errs by
   * q / (1 - q) times its change. The ratio of the last two changes tells about
   * q.
   */
  class Passes
  {
  public:
    /// The numbers of a monitor and of a run.
    using Key = std::array<std::uint32_t, 2>;

    /// That result as the pass before has found it; none in the first.
    const MonitorResults &
    earlier(const Key &key) const;

    /// Takes in a result of this pass, and those derived from it.
    void
    add(const Key &key, Assessment result);

    /// Takes in a @p repetition of a pass with absorbing layers in place of the
    /// radiation @p sides. What that has changed is part of each result's
    /// error, until it is measured again.
    void
    set_sides(const Passes &repetition, const std::string &sides);

    /// The largest such part, once it has been measured.
    std::optional<double>
    error_of_sides() const;

    /// Forgets the results of all but the first @p n runs. A pass that moves
    /// faces differently may find a symmetry that saves some.
    void
    keep_runs(std::size_t n);

    /// The largest change of any result in this pass. In the first it is
    /// infinite, and so is the error.
    double
    change() const;

    /// The largest error of any result but the derived ones.
    double
    error() const;

    /// Whether another pass would bring the results nearer to the @p accuracy.
    /// A derived result gets one if that @p is_cheap, or is likely the last.
    bool
    needs_another(double accuracy, bool is_cheap = false) const;

    /// The warning, if the results fall short. @p obstacle has kept another
    /// pass from running, unless it is empty.
    std::string
    shortfall(double accuracy, const std::string &obstacle) const;

    /// A warning for each derived result that falls short.
    std::vector<std::string>
    derived_shortfalls(double accuracy) const;

    /// Goes on to the next pass.
    void
    advance();

    void
    serialize(Archive &archive);

    Pass pass;

    /// Whether the mesh has metal edges without singular functions.
    bool has_bare_edges = false;

    /// The warning, if set_sides() was due and could not be done.
    std::string unmeasured;

  private:
    /// One result in one run.
    struct Record
    {
      double
      other_errors() const;

      Key        key;
      Assessment last;
      double     change_before = HUGE_VAL, least_before = HUGE_VAL;

      /// Zero for the result itself; from one on for those derived from it.
      std::uint32_t derivation = 0;

      std::vector<double> derived_values; ///< Those of a DerivedResult.

      bool   is_known = false; ///< Whether `last.least` is the error itself.
      double of_sides = 0;     ///< What radiation sides add to the error.
    };

    Record &
    record_of(const Key &key, std::uint32_t derivation);
    void
    add_derived(Record &record, DerivedResult result);
    std::string
    cause_of(const Record &record) const;
    bool
    is_within_reach(const Record &record, double accuracy) const;
    double
    mesh_error(const Record &record) const;
    double
    error_of(const Record &record) const;
    const Record &
    worst() const;

    std::vector<Record> records;
    std::string         radiation_sides; ///< Their names, once measured.
  };
} // namespace hpmaxwell
