// Counts what a process asks of MPI, through MPI's profiling interface. Load it
// with LD_PRELOAD. At MPI_Finalize() each process writes RANK.json into the
// folder that HPMAXWELL_COUNTS names.

#include <mpi.h>

#include <nlohmann/json.hpp>

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <vector>

namespace
{
  /// By the receiver's rank in MPI_COMM_WORLD.
  std::vector<std::uint64_t> messages, bytes;

  /// Collective calls of all processes, of some only, and all-to-all ones.
  std::uint64_t n_global = 0, n_partial = 0, n_all_to_all = 0;

  int
  size_of(MPI_Comm mpi)
  {
    int size = 0;
    PMPI_Comm_size(mpi, &size);
    return size;
  }

  void
  count_send(const int count, MPI_Datatype type, const int to, MPI_Comm mpi)
  {
    int own = 0;
    PMPI_Comm_rank(mpi, &own);
    if (to == MPI_PROC_NULL || to == own)
      return;
    MPI_Group group = MPI_GROUP_NULL, world = MPI_GROUP_NULL;
    int       rank = 0, type_size = 0;
    PMPI_Comm_group(mpi, &group);
    PMPI_Comm_group(MPI_COMM_WORLD, &world);
    PMPI_Group_translate_ranks(group, 1, &to, world, &rank);
    PMPI_Group_free(&group);
    PMPI_Group_free(&world);
    PMPI_Type_size(type, &type_size);
    messages.resize(size_of(MPI_COMM_WORLD));
    bytes.resize(messages.size());
    ++messages[rank];
    bytes[rank] += std::uint64_t(count) * type_size;
  }

  void
  count_collective(MPI_Comm mpi)
  {
    if (size_of(mpi) > 1)
      ++(size_of(mpi) == size_of(MPI_COMM_WORLD) ? n_global : n_partial);
  }

  void
  count_all_to_all(MPI_Comm mpi)
  {
    count_collective(mpi);
    n_all_to_all += size_of(mpi) > 1;
  }
} // namespace

// The signatures that several functions share.
#define SEND                                                                   \
  const void *data, int n, MPI_Datatype type, int to, int tag, MPI_Comm mpi
#define SEND_ARGUMENTS data, n, type, to, tag, mpi
#define REDUCE                                                                 \
  const void *in, void *out, int n, MPI_Datatype type, MPI_Op op, MPI_Comm mpi
#define REDUCE_ARGUMENTS in, out, n, type, op, mpi
#define BLOCKS                                                                 \
  const void *in, int n, MPI_Datatype type, void *out, int m,                  \
    MPI_Datatype to_type
#define BLOCKS_ARGUMENTS in, n, type, out, m, to_type
#define RAGGED                                                                 \
  const void *in, int n, MPI_Datatype type, void *out, const int *m,           \
    const int *at, MPI_Datatype to_type
#define RAGGED_ARGUMENTS in, n, type, out, m, at, to_type

// Defines MPI_NAME and its non-blocking form, MPI_INAME.
#define LIST(...) __VA_ARGS__
#define COUNT(NAME, INAME, counting, parameters, arguments)                    \
  int MPI_##NAME(LIST parameters)                                              \
  {                                                                            \
    counting;                                                                  \
    return PMPI_##NAME(LIST arguments);                                        \
  }                                                                            \
  int MPI_##INAME(LIST parameters, MPI_Request *request)                       \
  {                                                                            \
    counting;                                                                  \
    return PMPI_##INAME(LIST arguments, request);                              \
  }

COUNT(Send, Isend, count_send(n, type, to, mpi), (SEND), (SEND_ARGUMENTS))
COUNT(Ssend, Issend, count_send(n, type, to, mpi), (SEND), (SEND_ARGUMENTS))
COUNT(Barrier, Ibarrier, count_collective(mpi), (MPI_Comm mpi), (mpi))
COUNT(Bcast,
      Ibcast,
      count_collective(mpi),
      (void *data, int n, MPI_Datatype type, int root, MPI_Comm mpi),
      (data, n, type, root, mpi))
COUNT(Reduce,
      Ireduce,
      count_collective(mpi),
      (const void  *in,
       void        *out,
       int          n,
       MPI_Datatype type,
       MPI_Op       op,
       int          root,
       MPI_Comm     mpi),
      (in, out, n, type, op, root, mpi))
COUNT(Allreduce,
      Iallreduce,
      count_collective(mpi),
      (REDUCE),
      (REDUCE_ARGUMENTS))
COUNT(Scan, Iscan, count_collective(mpi), (REDUCE), (REDUCE_ARGUMENTS))
COUNT(Exscan, Iexscan, count_collective(mpi), (REDUCE), (REDUCE_ARGUMENTS))
COUNT(Reduce_scatter_block,
      Ireduce_scatter_block,
      count_collective(mpi),
      (REDUCE),
      (REDUCE_ARGUMENTS))
COUNT(Gather,
      Igather,
      count_collective(mpi),
      (BLOCKS, int root, MPI_Comm mpi),
      (BLOCKS_ARGUMENTS, root, mpi))
COUNT(Scatter,
      Iscatter,
      count_collective(mpi),
      (BLOCKS, int root, MPI_Comm mpi),
      (BLOCKS_ARGUMENTS, root, mpi))
COUNT(Allgather,
      Iallgather,
      count_collective(mpi),
      (BLOCKS, MPI_Comm mpi),
      (BLOCKS_ARGUMENTS, mpi))
COUNT(Gatherv,
      Igatherv,
      count_collective(mpi),
      (RAGGED, int root, MPI_Comm mpi),
      (RAGGED_ARGUMENTS, root, mpi))
COUNT(Allgatherv,
      Iallgatherv,
      count_collective(mpi),
      (RAGGED, MPI_Comm mpi),
      (RAGGED_ARGUMENTS, mpi))
COUNT(Alltoall,
      Ialltoall,
      count_all_to_all(mpi),
      (BLOCKS, MPI_Comm mpi),
      (BLOCKS_ARGUMENTS, mpi))
COUNT(Alltoallv,
      Ialltoallv,
      count_all_to_all(mpi),
      (const void  *in,
       const int   *n,
       const int   *from,
       MPI_Datatype type,
       void        *out,
       const int   *m,
       const int   *at,
       MPI_Datatype to_type,
       MPI_Comm     mpi),
      (in, n, from, type, out, m, at, to_type, mpi))

int
MPI_Finalize()
{
  if (const char *folder = std::getenv("HPMAXWELL_COUNTS"))
    {
      int rank = 0;
      PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
      messages.resize(size_of(MPI_COMM_WORLD));
      bytes.resize(messages.size());
      std::ofstream(std::string(folder) + '/' + std::to_string(rank) + ".json")
        << nlohmann::json{{"messages", messages},
                          {"bytes", bytes},
                          {"global", n_global},
                          {"partial", n_partial},
                          {"all_to_all", n_all_to_all}};
    }
  return PMPI_Finalize();
}
