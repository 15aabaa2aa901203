#include <hpmaxwell/discretization/communicator.h>

#include <hpmaxwell/model/errors.h>

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "message_sizes.h"

namespace hpmaxwell
{
  namespace
  {
    /// MPI counts in 32 bits, so long messages go in pieces.
    constexpr std::uint64_t piece = 1U << 30;
  } // namespace

  Communicator::Communicator(const unsigned int n_threads)
    : n_threads(n_threads)
  {
  }

  Communicator::Communicator(MPI_Comm mpi, const unsigned int n_threads)
    : mpi(mpi)
    , n_threads(n_threads)
  {
    int value = 0;
    MPI_Comm_rank(mpi, &value);
    rank = value;
    MPI_Comm_size(mpi, &value);
    size = value;
  }

  double
  Communicator::sum(double value) const
  {
    sum(&value, 1);
    return value;
  }

  void
  Communicator::sum(double *values, const std::size_t n) const
  {
    if (size > 1)
      MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE, MPI_SUM, mpi);
  }

  double
  Communicator::sum(const std::size_t                         n,
                    const std::function<double(std::size_t)> &term) const
  {
    const std::size_t   grain = 512;
    std::vector<double> sums(n / grain + 1);
    in_parallel(n, grain, [&](const std::size_t begin, const std::size_t end) {
      double part = 0;
      for (std::size_t i = begin; i < end; ++i)
        part += term(i);
      sums[begin / grain] = part;
    });
    return sum(std::accumulate(sums.begin(), sums.end(), 0.0L));
  }

  double
  Communicator::min(double value) const
  {
    min(&value, 1);
    return value;
  }

  void
  Communicator::min(double *values, const std::size_t n) const
  {
    if (size > 1 && n > 0)
      MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE, MPI_MIN, mpi);
  }

  void
  Communicator::collectively(const std::function<void()> &work) const
  {
    if (size == 1)
      return work();

    // The first character tells the kind of error.
    std::string report;
    try
      {
        work();
      }
    catch (const InputError &error)
      {
        report = message('I', error.what());
      }
    catch (const std::exception &error)
      {
        report = message('R', error.what());
      }
    if (any(!report.empty()))
      for (const std::vector<char> &text :
           gather(std::vector<char>(report.begin(), report.end())))
        if (!text.empty())
          {
            const std::string cause(text.begin() + 1, text.end());
            if (text[0] == 'I')
              throw InputError(cause);
            throw RunError(cause);
          }
  }

  void
  Communicator::on_root(const std::function<void()> &work) const
  {
    collectively([&] {
      if (rank == 0)
        work();
    });
  }

  void
  Communicator::in_parallel(
    const std::size_t                                    n,
    const std::size_t                                    grain,
    const std::function<void(std::size_t, std::size_t)> &work) const
  {
    // A few small ranges are done sooner than another thread wakes.
    if (n <= grain ||
        (grain > 1 && n < std::min<std::size_t>(4 * grain, 1024)) ||
        n_threads == 1)
      {
        for (std::size_t begin = 0; begin < n; begin += grain)
          work(begin, std::min(n, begin + grain));
        return;
      }
    std::exception_ptr failure;
    std::size_t        first_failed = n;
#pragma omp parallel for schedule(dynamic) num_threads(n_threads)
    for (std::size_t begin = 0; begin < n; begin += grain)
      try
        {
          work(begin, std::min(n, begin + grain));
        }
      catch (...)
        {
#pragma omp critical
          if (begin < first_failed)
            {
              first_failed = begin;
              failure      = std::current_exception();
            }
        }
    if (failure)
      std::rethrow_exception(failure);
  }

  void
  Communicator::gather_bytes(const Message &own, const Room &room) const
  {
    if (size == 1)
      return exchange_bytes({own}, room);
    std::vector<std::uint64_t> sizes(size);
    sizes[rank] = own.second;
    MPI_Allgather(
      MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, sizes.data(), 1, MPI_UINT64_T, mpi);
    std::vector<char *> targets(size);
    for (unsigned int r = 0; r < size; ++r)
      targets[r] = static_cast<char *>(room(r, sizes[r]));

    // Here the limit is on the sum over the processes.
    const std::uint64_t share   = piece / size,
                        longest = *std::max_element(sizes.begin(), sizes.end());
    for (std::uint64_t at = 0; at < longest; at += share)
      {
        std::vector<int> counts(size), starts(size + 1);
        for (unsigned int r = 0; r < size; ++r)
          {
            counts[r]     = std::clamp(sizes[r], at, at + share) - at;
            starts[r + 1] = starts[r] + counts[r];
          }
        std::vector<char> all(starts.back());
        MPI_Allgatherv(static_cast<const char *>(own.first) +
                         std::min<std::uint64_t>(at, own.second),
                       counts[rank],
                       MPI_BYTE,
                       all.data(),
                       counts.data(),
                       starts.data(),
                       MPI_BYTE,
                       mpi);
        for (unsigned int r = 0; r < size; ++r)
          if (counts[r] > 0)
            std::memcpy(targets[r] + at, &all[starts[r]], counts[r]);
      }
  }

  void
  Communicator::exchange_bytes(const std::vector<Message> &messages,
                               const Room                 &room) const
  {
    std::vector<std::uint64_t> out(size);
    for (unsigned int r = 0; r < size; ++r)
      out[r] = messages[r].second;
    const std::vector<std::uint64_t> in =
      size > 1 ? incoming_sizes(out, mpi) : out;

    std::vector<MPI_Request> requests;
    for (unsigned int r = 0; r < size; ++r)
      if (r != rank)
        {
          char *to = static_cast<char *>(room(r, in[r]));
          for (std::uint64_t at = 0; at < in[r]; at += piece)
            MPI_Irecv(to + at,
                      std::min(piece, in[r] - at),
                      MPI_BYTE,
                      r,
                      1,
                      mpi,
                      &requests.emplace_back());
          for (std::uint64_t at = 0; at < out[r]; at += piece)
            MPI_Isend(static_cast<const char *>(messages[r].first) + at,
                      std::min(piece, out[r] - at),
                      MPI_BYTE,
                      r,
                      1,
                      mpi,
                      &requests.emplace_back());
        }
    if (out[rank] > 0)
      std::memcpy(room(rank, out[rank]), messages[rank].first, out[rank]);
    if (!requests.empty())
      MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
  }
} // namespace hpmaxwell
