#include "ghost_exchange.h"

#include <cassert>

namespace hpmaxwell
{
  GhostExchange::GhostExchange(const Space                              &space,
                               const ExteriorSlots                      &slots,
                               const std::function<bool(std::uint32_t)> &wanted)
    : space(space)
  {
    for (unsigned int rank = 0; rank < space.communicator.size; ++rank)
      for (const bool out : {false, true})
        {
          Message message{rank, {}, 0, nullptr};
          for (const TraceSlot &slot :
               (out ? slots.sent : slots.received)[rank])
            if (wanted(slot.cell))
              message.size += message.slots.emplace_back(slot).size;
          if (message.size > 0)
            {
              message.buffer =
                std::make_unique<char[]>(message.size * sizeof(double));
              (out ? outgoing : incoming).push_back(std::move(message));
            }
        }
    requests.resize(outgoing.size() + incoming.size());
  }

  void
  GhostExchange::start(const Field &field)
  {
    with_number(field.precision(), [&](auto zero) {
      using Number = decltype(zero);
      MPI_Datatype type =
        sizeof(Number) == sizeof(double) ? MPI_DOUBLE : MPI_FLOAT;
      MPI_Request *request = requests.data();
      for (Message &message : incoming)
        MPI_Irecv(message.buffer.get(),
                  message.size,
                  type,
                  message.rank,
                  2,
                  space.communicator.mpi,
                  request++);
      for (Message &message : outgoing)
        {
          auto *trace = reinterpret_cast<Number *>(message.buffer.get());
          for (const TraceSlot &slot : message.slots)
            {
              if (slot.face == TraceSlot::all_elements)
                std::copy_n(field.data<Number>(slot.cell), slot.size, trace);
              else if (slot.face == TraceSlot::all_edges)
                std::copy_n(field.data<Number>(slot.cell) +
                              n_components *
                                space.layout(slot.cell).edge_offset(
                                  space.n(slot.cell)),
                            slot.size,
                            trace);
              else
                kernels::sweeps<Number>().trace(field.data<Number>(slot.cell),
                                                space.n(slot.cell),
                                                slot.face,
                                                trace);
              trace += slot.size;
            }
          assert(trace == reinterpret_cast<Number *>(message.buffer.get()) +
                            message.size);
          MPI_Isend(message.buffer.get(),
                    message.size,
                    type,
                    message.rank,
                    2,
                    space.communicator.mpi,
                    request++);
        }
    });
  }

  void
  GhostExchange::finish(Field &field)
  {
    if (requests.empty())
      return;
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    with_number(field.precision(), [&](auto zero) {
      using Number = decltype(zero);
      for (const Message &message : incoming)
        {
          const auto *trace =
            reinterpret_cast<const Number *>(message.buffer.get());
          for (const TraceSlot &slot : message.slots)
            {
              std::copy_n(trace,
                          slot.size,
                          field.data<Number>() +
                            std::size_t(n_components) * slot.offset);
              trace += slot.size;
            }
        }
    });
  }
} // namespace hpmaxwell
