#include "memory.h"

#include <sys/resource.h>
#include <unistd.h>

#include "control_groups.h"

namespace hpmaxwell
{
  double
  bytes_needed(const Grid         &grid,
               const Communicator &communicator,
               const double        n_cells,
               const double        n_modes,
               const Precision     precision)
  {
    // The field, two work vectors, and what local steps keep.
    const double per_mode = 3.4 * n_components * number_bytes(precision);
    const double per_cell = std::array{700, 1000, 1600}[grid.dim - 1];
    return per_mode * n_modes + per_cell * n_cells +
           (communicator.size > 1) * communicator.size * per_cell *
             grid.n_roots();
  }

  double
  bytes_available(const Communicator &communicator)
  {
    double bytes =
      std::min(double(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE),
               read_control_groups().bytes);

    if (communicator.size > 1)
      {
        MPI_Comm machine   = MPI_COMM_NULL;
        int      n_sharing = 1;
        MPI_Comm_split_type(
          communicator.mpi, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
        MPI_Comm_size(machine, &n_sharing);
        MPI_Comm_free(&machine);
        bytes /= n_sharing;
      }

    // The libraries take a good gigabyte of addresses.
    if (rlimit limit{};
        getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes,
                       std::max(0.05 * limit.rlim_cur,
                                0.8 * (limit.rlim_cur - 1.3e9)));
    return 0.9 * communicator.size * communicator.min(bytes);
  }

  double
  peak_bytes(const Communicator &communicator)
  {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return communicator.sum(1024.0 * usage.ru_maxrss);
  }
} // namespace hpmaxwell
