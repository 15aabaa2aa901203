#include <hpmaxwell/discretization/memory.h>

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace hpmaxwell
{
  namespace
  {
    /// The memory limits of this process's control group and those above it.
    std::vector<std::filesystem::path>
    limit_files()
    {
      std::vector<std::filesystem::path> files = {
        "/sys/fs/cgroup/memory/memory.limit_in_bytes",
        "/sys/fs/cgroup/memory.max"};
      std::string line;
      std::getline(std::ifstream("/proc/self/cgroup"), line);
      if (line.rfind("0::/", 0) == 0)
        for (std::filesystem::path group = line.substr(4);
             group.has_relative_path();
             group = group.parent_path())
          files.push_back("/sys/fs/cgroup" / group / "memory.max");
      return files;
    }
  } // namespace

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
    double bytes = double(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
    for (const std::filesystem::path &file : limit_files())
      if (double limit = 0; std::ifstream(file) >> limit)
        bytes = std::min(bytes, limit);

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
