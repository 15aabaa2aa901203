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

    /// The ports that the first has found to be on open lines.
    std::vector<std::uint32_t> open_ports;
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

    /// The values of that result in the pass before; none in the first.
    std::vector<double>
    earlier(const Key &key) const;

    /// Takes in a result of this pass.
    void
    add(const Key &key, Assessment result);

    /// The largest change of any result in this pass. In the first it is
    /// infinite, and so is the error.
    double
    change() const;

    /// The largest error of any result.
    double
    error() const;

    /// Whether another pass would bring the results nearer to the @p accuracy.
    bool
    needs_another(double accuracy) const;

    /// The warning, if the results fall short. @p obstacle has kept another
    /// pass from running, unless it is empty.
    std::string
    shortfall(double accuracy, const std::string &obstacle) const;

    /// Goes on to the next pass.
    void
    advance();

    void
    serialize(Archive &archive);

    Pass pass;

    /// Whether the mesh has metal edges without singular functions.
    bool has_bare_edges = false;

  private:
    /// One result in one run.
    struct Record
    {
      double
      other_errors() const;

      Key        key;
      Assessment last;
      double     change_before = HUGE_VAL, least_before = HUGE_VAL;
    };

    double
    mesh_error(const Record &record) const;
    double
    error_of(const Record &record) const;
    const Record &
    worst() const;

    std::vector<Record> records;
  };
} // namespace hpmaxwell
