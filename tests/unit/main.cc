#include <gtest/gtest.h>
#include <mpi.h>

int
main(int argc, char **argv)
{
  // Trilinos needs MPI even in one process. No daemon has to start for that.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  MPI_Init(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
