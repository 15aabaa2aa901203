#pragma once

#include "simulation/accuracy/passes.h"

namespace hpmaxwell
{
  struct PassSetup;

  /**
   * The state of a run in a checkpoint of format 1, 2 or 3; see upgrade(). It
   * is a row of values without names. This class reads them part by part, in
   * the types that they had, and writes what the serialize() of each part loads
   * at present. So a change to one of these functions needs one here.
   */
  class FormerState
  {
  public:
    /// Reads as far as it takes to tell the pass.
    FormerState(std::uint32_t format, std::string bytes);

    /// Whether the run has an accuracy.
    bool
    has_passes() const
    {
      return goal[0] > 0;
    }

    /// The pass in which it has stopped.
    const Pass &
    pass() const
    {
      return passes.pass;
    }

    /// The state in the present form, given the @p setup of that pass. Its
    /// monitors are of no use afterwards. All processes must call it, once.
    std::string
    upgrade(const PassSetup &setup);

  private:
    template <typename T>
    T
    read();
    template <typename... Values>
    void
    write(Values... values);
    template <typename... Types>
    void
    copy();
    template <typename Plugin>
    void
    copy_state_of(Plugin &plugin);

    void
    read_passes();
    void
    upgrade_tally();
    void
    upgrade_solver(const PassSetup &setup);
    void
    upgrade_adaptivity(const PassSetup &setup);
    void
    upgrade_energy();
    void
    upgrade_monitors(const PassSetup &setup, std::uint32_t run);
    void
    upgrade_probe(const PassSetup &setup, std::uint32_t run);
    void
    upgrade_far_field(const PassSetup &setup);
    void
    upgrade_port_results(const PassSetup &setup);
    void
    upgrade_recent_samples(std::size_t n_signals);
    void
    skip_tail_fit();

    const std::uint32_t format;
    Archive             in, out;

    Passes passes;

    /// The accuracy, and one if the run ends by itself.
    std::array<double, 2> goal{};

    double start_of_pass = 0; ///< In wall-clock seconds.
  };
} // namespace hpmaxwell
