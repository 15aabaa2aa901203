#pragma once

#include "pass_solver.h"

namespace hpmaxwell
{
  class TimeLoop;

  /**
   * The explicit method, which solves a pass in the time domain. It excites one
   * port after the other, each in a TimeLoop of its own that starts from the
   * initial mesh. One such run gives one column of the S-matrix.
   */
  class PortLoop : public PassSolver
  {
  public:
    PortLoop(const PassSetup &setup, Journal &journal);
    ~PortLoop() override;

    void
    set_up(bool in_full) override;
    void
    resume(std::uint32_t     stored_run,
           Archive          &state,
           const Checkpoint &checkpoint) override;
    std::vector<std::string>
    check() const override;
    std::vector<std::filesystem::path>
    result_files() const override;
    void
    solve(const Interruption &interrupted) override;
    bool
    is_cheap() const override;
    void
    release() override;
    const Field *
    field() const override;

  private:
    void
    set_up_run(std::uint32_t index, bool in_full);

    const PassSetup &setup;
    Journal         &journal;

    std::uint32_t             run = 0;   ///< The number of the present run.
    std::unique_ptr<TimeLoop> time_loop; ///< That run.
  };
} // namespace hpmaxwell
