#pragma once

#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/output/results.h>

#include <iostream>

namespace hpmaxwell
{
  class PassLoop;

  /// The figures of summary.json. With several excited ports, they cover all
  /// runs.
  struct Summary
  {
    double        end_time    = 0; ///< Of the longest run.
    std::uint64_t steps       = 0; ///< Of the whole mesh.
    std::uint64_t adaptations = 0; ///< Those that changed something.
    double        dofs_mean   = 0; ///< Over time.
    double        updates     = 0; ///< Of unknowns, in all stages.

    Space::Statistics largest{}; ///< Each figure at its peak.

    /// Wall-clock times.
    struct Seconds
    {
      double total      = 0; ///< With the set-up.
      double stepping   = 0; ///< In the integrator.
      double adaptation = 0; ///< Estimating, marking, transfer and rebuilding.
      double output     = 0; ///< Monitors and checkpoints.
    } seconds;               ///< Of all sittings of a resumed run.

    double peak_memory_bytes = 0; ///< Of all processes together.
    double error_estimate    = 0; ///< Relative to the largest norm.

    /// Likewise, if the case has an exact field.
    std::optional<double> error;

    std::vector<std::string> warnings; ///< Reasons to doubt the results.

    /// On ever finer meshes. Work and times count all of them, and the other
    /// figures are those of the last.
    unsigned int passes = 1;

    /// In the sense of "Solver/Accuracy", if passes have shown it.
    std::optional<double> result_error = {};

    /// What was moved or left out to get rid of slivers.
    std::vector<std::string> geometry_changes = {};
  };

  /// All that a Simulation has found: the figures of summary.json, and the
  /// arrays from which the other files of results were written. After several
  /// passes these are the last one's. Every process gets all of them.
  struct Results : Summary, MonitorResults
  {
  };

  /**
   * One case, from its parameters to its results. It keeps no global state, so
   * a program may hold several. All processes call its functions together.
   * @code
   * Parameters parameters;
   * parameters.read("case.prm");
   * parameters.set("Solver/Flux=centered");
   * const Results results = Simulation(parameters).run();
   * const ComplexArray &s21 = results.s_parameters.value()(1, 0);
   * @endcode
   */
  class Simulation
  {
  public:
    /// What to do about an earlier run in the output folder.
    enum class Start
    {
      anew,      ///< Replace its results, unless it has left a checkpoint.
      overwrite, ///< Replace them in any case.
      resume     ///< Go on from its checkpoint.
    };

    /// Where the signals of probes go.
    enum class Signals
    {
      returned,    ///< Into files and Results, at 48 bytes a row and process.
      only_written ///< Into files alone, however long they get.
    };

    /// Reads and checks the input, and writes nothing. The first process
    /// reports to @p log, which must outlive this object.
    explicit Simulation(const Parameters   &parameters,
                        const Communicator &communicator = Communicator(),
                        std::ostream       &log          = std::cout,
                        Signals             signals      = Signals::returned);
    ~Simulation();

    /// Builds the mesh, writes it for ParaView, and reports what a run would
    /// take.
    void
    check();

    /// Runs the case, once for each excited port and pass. When @p interrupted
    /// says so after a step, it writes a checkpoint and throws a RunError.
    Results
    run(Start                        start       = Start::anew,
        const std::function<bool()> &interrupted = {});

    /// The field with which run() has ended, or the initial one after check().
    const Field &
    field() const;

    /// Every entry that the program knows, with its default and description.
    static std::string
    describe_parameters();

  private:
    std::unique_ptr<PassLoop> loop;
  };
} // namespace hpmaxwell
