#pragma once

#include <hpmaxwell/discretization/field.h>

#include "operators/tables/exterior_slots.h"

namespace hpmaxwell
{
  /// Sends the traces that other processes need, and puts theirs into the
  /// slots.
  class GhostExchange
  {
  public:
    /// Takes part for the own and ghost cells that @p wanted accepts. The space
    /// must outlive this object.
    GhostExchange(const Space                              &space,
                  const ExteriorSlots                      &slots,
                  const std::function<bool(std::uint32_t)> &wanted);

    /// Starts the messages. Work that needs no ghost can go on meanwhile.
    void
    start(const Field &field);

    /// Waits for them.
    void
    finish(Field &field);

  private:
    /// The traces that go to one process, or come from it.
    struct Message
    {
      unsigned int            rank;
      std::vector<TraceSlot>  slots;
      std::size_t             size;
      std::unique_ptr<char[]> buffer;
    };

    const Space             &space;
    std::vector<Message>     outgoing, incoming;
    std::vector<MPI_Request> requests;
  };
} // namespace hpmaxwell
