#pragma once

#include <hpmaxwell/output/monitor.h>

namespace hpmaxwell
{
  /// Which of the solutions of a case this is.
  struct Pass
  {
    /// How many steps finer than that of the first pass its mesh is.
    int
    refinements() const
    {
      return is_rough ? -1 : int(index);
    }

    std::uint32_t index = 0;

    /// Whether it repeats the first pass on a mesh that is one step coarser.
    bool is_rough = false;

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
   * If each pass leaves the part q of the error, the changes form a geometric
   * series, and the pass before the last has erred by \f$d / (1 - q)\f$. Here d
   * is the last change, and q is measured as its ratio to the change before.
   * The first pass is repeated on a rougher mesh, so that the second has such a
   * ratio already.
   *
   * Convergence may slow down, as when the waves are resolved and the edges
   * remain. So that error is multiplied by a safety factor S, before d is taken
   * off. The last pass then errs by
   * \f[ d \left( \frac{S}{1 - q} - 1 \right). \f]
   * Errors that no mesh lessens are added to it.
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

    /// Takes in a @p repetition of the first pass on a rougher mesh. What that
    /// has changed counts as the change that led to the first pass.
    void
    set_rough_change(const Passes &repetition);

    /// Takes in a @p repetition of a pass with absorbing layers in place of the
    /// radiation @p sides. What that has changed is part of each result's
    /// error, until it is measured again.
    void
    set_sides(const Passes &repetition, const std::string &sides);

    /// The largest such part, once it has been measured.
    std::optional<double>
    error_of_sides() const;

    /// Takes in a @p repetition of a pass in which the LossySheets with
    /// some @p names lose more. What that has changed is part of each result's
    /// error, and of the derived ones'.
    void
    set_sheets(const Passes &repetition, const std::string &names);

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

    /// The warning, if set_sides() was due and could not be done.
    std::string unmeasured;

  private:
    /// One result in one run.
    struct Record
    {
      double
      shared_errors() const;
      double
      other_errors() const;
      void
      move_on(Assessment next);

      Key        key;
      Assessment last;
      double     change_before = HUGE_VAL, least_before = HUGE_VAL;

      /// Zero for the result itself; from one on for those derived from it.
      std::uint32_t derivation = 0;

      std::vector<double> derived_values; ///< Those of a DerivedResult.

      bool   is_known  = false; ///< Whether `last.least` is the error itself.
      double of_sides  = 0;     ///< What radiation sides add to the error.
      double of_sheets = 0;     ///< What the edges of lossy sheets add.
    };

    Record &
    record_of(const Key &key, std::uint32_t derivation);
    double
    change_of(const Record &record) const;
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
    std::string         lossy_sheets;    ///< Likewise.
  };
} // namespace hpmaxwell
