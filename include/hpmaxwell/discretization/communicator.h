#pragma once

#include <mpi.h>

#include <cstring>
#include <functional>
#include <vector>

namespace hpmaxwell
{
  /// The processes and threads that share a simulation. With one process it
  /// makes no MPI call, so MPI need not be running.
  class Communicator
  {
  public:
    /// This process alone.
    explicit Communicator(unsigned int n_threads = 1);

    /// The processes of @p mpi, which must outlive this object.
    Communicator(MPI_Comm mpi, unsigned int n_threads);

    MPI_Comm     mpi       = MPI_COMM_SELF; ///< For MPI and deal.II.
    unsigned int rank      = 0;             ///< Of this process.
    unsigned int size      = 1;             ///< The number of processes.
    unsigned int n_threads = 1;             ///< Of each process.

    /// The sum over all processes.
    double
    sum(double value) const;
    /// The same, entry by entry and in place.
    void
    sum(double *values, std::size_t n) const;
    /// The sum of `term(i)` for i below @p n, on all threads and processes.
    double
    sum(std::size_t n, const std::function<double(std::size_t)> &term) const;
    /// The smallest value of all processes.
    double
    min(double value) const;
    /// The same, entry by entry and in place.
    void
    min(double *values, std::size_t n) const;

    /// The largest.
    double
    max(const double value) const
    {
      return -min(-value);
    }
    /// Whether any process says so.
    bool
    any(const bool value) const
    {
      return max(value) > 0;
    }

    /// Runs @p work, which must not communicate. If it throws on any process,
    /// all throw the InputError or RunError of the first such process.
    void
    collectively(const std::function<void()> &work) const;

    /// The same, with @p work on the first process only.
    void
    on_root(const std::function<void()> &work) const;

    /// Calls @p work with ranges that cover 0 to @p n, on all threads. The
    /// ranges do not depend on their number. It does not communicate, and
    /// rethrows the exception of the first range that has one.
    void
    in_parallel(
      std::size_t                                          n,
      std::size_t                                          grain,
      const std::function<void(std::size_t, std::size_t)> &work) const;

    /// Sends entry r to process r, and returns what each has sent here.
    template <typename T>
    std::vector<std::vector<T>>
    exchange(const std::vector<std::vector<T>> &outgoing) const
    {
      std::vector<std::pair<const void *, std::size_t>> messages;
      messages.reserve(size);
      for (const std::vector<T> &items : outgoing)
        messages.emplace_back(items.data(), items.size() * sizeof(T));
      std::vector<std::vector<T>> incoming(size);
      exchange_bytes(messages, room_in(incoming));
      return incoming;
    }

    /// Every process's @p items, by rank.
    template <typename T>
    std::vector<std::vector<T>>
    gather(const std::vector<T> &items) const
    {
      std::vector<std::vector<T>> all(size);
      gather_bytes({items.data(), items.size() * sizeof(T)}, room_in(all));
      return all;
    }

  private:
    /// A place and a number of bytes.
    using Message = std::pair<const void *, std::size_t>;

    /// Gives the place for some bytes from a process.
    using Room = std::function<void *(unsigned int, std::size_t)>;

    template <typename T>
    static Room
    room_in(std::vector<std::vector<T>> &incoming)
    {
      return [&](const unsigned int from, const std::size_t bytes) {
        incoming[from].resize(bytes / sizeof(T));
        return static_cast<void *>(incoming[from].data());
      };
    }

    void
    exchange_bytes(const std::vector<Message> &messages,
                   const Room                 &room) const;
    void
    gather_bytes(const Message &own, const Room &room) const;
  };
} // namespace hpmaxwell
