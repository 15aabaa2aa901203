#pragma once

#include <hpmaxwell/discretization/communicator.h>

#include <memory>

namespace hpmaxwell
{
  /// Starts MPI and the libraries beneath deal.II for as long as it lives. A
  /// program that has a dealii::Utilities::MPI::MPI_InitFinalize needs none.
  class Environment
  {
  public:
    /// Takes the arguments of main().
    explicit Environment(char **argv);
    ~Environment();

    /// All processes. Without @p n_threads, a single one uses every core that
    /// it may, and each of several uses one.
    static Communicator
    world(unsigned int n_threads = 0);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace hpmaxwell
