#include "pass_solver.h"

#include "port_loop.h"

namespace hpmaxwell
{
  std::unique_ptr<PassSolver>
  PassSolver::create(const PassSetup &setup, Journal &journal)
  {
    return std::make_unique<PortLoop>(setup, journal);
  }
} // namespace hpmaxwell
