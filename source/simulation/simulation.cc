#include <hpmaxwell/simulation/simulation.h>

#include "driver.h"

namespace hpmaxwell
{
  Simulation::Simulation(const Parameters   &parameters,
                         const Communicator &communicator,
                         std::ostream       &log)
    : driver(std::make_unique<Driver>(parameters, communicator, log))
  {
  }

  Simulation::~Simulation() = default;

  void
  Simulation::check()
  {
    driver->check();
  }

  Summary
  Simulation::run(const Start start, const std::function<bool()> &interrupted)
  {
    if (start == Start::resume)
      if (std::unique_ptr<Driver> other = driver->for_checkpoint())
        driver = std::move(other);
    driver->run(start, interrupted);
    while (std::unique_ptr<Driver> next = driver->for_next_pass())
      {
        driver = std::move(next);
        driver->solve(false, interrupted);
      }
    return driver->conclude();
  }

  const Field &
  Simulation::field() const
  {
    if (!driver->current_run() || !driver->current_run()->state.field)
      throw std::logic_error(
        "a Simulation has no field before run() or check()");
    return *driver->current_run()->state.field;
  }
} // namespace hpmaxwell
