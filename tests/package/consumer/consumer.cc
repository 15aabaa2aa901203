// A user's program: it runs the case that it is given.

#include <hpmaxwell/simulation/environment.h>
#include <hpmaxwell/simulation/simulation.h>

// The one target must bring deal.II's headers and library along.
#include <deal.II/base/multithread_info.h>

int
main(const int argc, char **argv)
{
  if (argc != 2)
    return 2;
  const hpmaxwell::Environment environment(argv);
  hpmaxwell::Parameters        parameters;
  parameters.read(argv[1]);
  const hpmaxwell::Communicator alone(dealii::MultithreadInfo::n_threads());
  hpmaxwell::Simulation(parameters, alone).run();
}
