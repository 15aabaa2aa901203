#include "port_loop.h"

#include "time_loop.h"

namespace hpmaxwell
{
  PortLoop::PortLoop(const PassSetup &setup, Journal &journal)
    : setup(setup)
    , journal(journal)
  {
  }

  PortLoop::~PortLoop() = default;

  void
  PortLoop::solve(const Interruption &interrupted)
  {
    // The first of the runs that are left is set up already.
    const std::uint32_t first = run;
    for (std::uint32_t index = first; index < setup.excited.size(); ++index)
      {
        if (index > first)
          set_up_run(index, false);
        journal.begin_run(setup, index);
        time_loop->run(interrupted);
        journal.assess_run(setup, index);
      }
  }

  void
  PortLoop::set_up(const bool in_full)
  {
    set_up_run(0, in_full);
  }

  void
  PortLoop::set_up_run(const std::uint32_t index, const bool in_full)
  {
    run = index;
    if (setup.excited.size() > 1)
      journal.reporter.say("Exciting port " + setup.excited[run]->name);

    // Two runs need not fit into the memory together.
    time_loop.reset();
    time_loop = std::make_unique<TimeLoop>(setup, journal, run);
    time_loop->set_up(in_full);
  }

  void
  PortLoop::resume(const std::uint32_t stored_run,
                   Archive            &state,
                   const Checkpoint   &checkpoint)
  {
    run       = stored_run;
    time_loop = std::make_unique<TimeLoop>(setup, journal, run);
    time_loop->resume(state, checkpoint);
  }

  std::vector<std::string>
  PortLoop::check() const
  {
    return time_loop->check();
  }

  std::vector<std::filesystem::path>
  PortLoop::result_files() const
  {
    std::vector<std::filesystem::path> files;
    for (std::size_t index = run; index < setup.excited.size(); ++index)
      {
        const Run planned{journal.folder.path,
                          setup.folder_of_run(journal.folder.path, index),
                          setup.excited[index],
                          index == run && time_loop && time_loop->is_resumed(),
                          {},
                          {}};
        for (std::filesystem::path &file :
             TimeLoop::result_files(setup, planned))
          files.push_back(std::move(file));
      }
    return files;
  }

  bool
  PortLoop::is_cheap() const
  {
    // The work of the explicit method is about unknowns times steps.
    const Summary &summary = journal.tally.summary;
    return summary.largest.dofs * summary.steps < 1e8;
  }

  void
  PortLoop::release()
  {
    time_loop->release();
  }

  const Field *
  PortLoop::field() const
  {
    return time_loop ? time_loop->field() : nullptr;
  }
} // namespace hpmaxwell
