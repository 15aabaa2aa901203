#pragma once

#include "pass_solver.h"

namespace hpmaxwell
{
  /**
   * The outermost loop of a Simulation. It has a case solved on ever finer
   * meshes, until the change of the results shows that they hold
   * "Solver/Accuracy". A case without that entry has one pass. How a pass is
   * solved is the business of a PassSolver.
   *
   * The functions are those of Simulation.
   */
  class PassLoop
  {
  public:
    PassLoop(const Parameters   &parameters,
             const Communicator &communicator,
             std::ostream       &log,
             Simulation::Signals signals);

    void
    check();

    Results
    run(Simulation::Start start, const std::function<bool()> &interrupted);

    /// Null before run() or check().
    const Field *
    field() const;

  private:
    void
    use_pass(std::unique_ptr<PassSetup> first);
    void
    start_anew(bool overwrite);
    void
    resume();
    std::vector<std::filesystem::path>
    result_files() const;
    void
    save_start_of_pass();
    void
    finish_pass(const Interruption &interrupted);
    bool
    start_next_pass();
    Summary
    conclude();

    const Stopwatch watch;
    std::ostream   &log;

    /// It goes last, when the monitors have closed their files.
    std::unique_ptr<Journal> journal;

    /// The present pass.
    std::unique_ptr<PassSetup>  setup;
    std::unique_ptr<PassSolver> solver;

    bool has_run = false;

    /// What has kept a pass from running that the accuracy needs, if anything.
    std::string obstacle;
  };
} // namespace hpmaxwell
