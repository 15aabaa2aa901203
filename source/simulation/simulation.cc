#include <hpmaxwell/simulation/simulation.h>

#include "simulation/loops/pass_loop.h"

namespace hpmaxwell
{
  Simulation::Simulation(const Parameters   &parameters,
                         const Communicator &communicator,
                         std::ostream       &log,
                         const Signals       signals)
    : loop(std::make_unique<PassLoop>(parameters, communicator, log, signals))
  {
  }

  Simulation::~Simulation() = default;

  void
  Simulation::check()
  {
    loop->check();
  }

  Results
  Simulation::run(const Start start, const std::function<bool()> &interrupted)
  {
    return loop->run(start, interrupted);
  }

  const Field &
  Simulation::field() const
  {
    if (!loop->field())
      throw std::logic_error(
        "a Simulation has no field before run() or check()");
    return *loop->field();
  }
} // namespace hpmaxwell
