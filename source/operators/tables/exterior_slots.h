#pragma once

#include "face_neighbors.h"

namespace hpmaxwell
{
  struct EdgeMoments;
  struct StoredElement;

  /// A range of modes after those of the Space, which stands for something
  /// beyond a face.
  struct TraceSlot
  {
    /// In place of a face: all elements of a cut cell, which its neighbours
    /// read whole.
    static constexpr std::uint32_t all_elements = 6;

    /// In place of a face: the modes of a cell's edge functions.
    static constexpr std::uint32_t all_edges = 7;

    std::uint32_t cell;   ///< The own or ghost cell that has the face.
    std::uint32_t face;   ///< Of that cell.
    std::uint32_t offset; ///< The first mode of the slot.
    std::uint32_t size;   ///< The number of its coefficients.
  };

  /// A slot that a port or a plane wave fills.
  struct DrivenSlot : TraceSlot
  {
    CellId  id; ///< The box whose face it is; see InnerSide::id.
    Extents n;  ///< The modes on that face.
  };

  /// A slot on the boundary between total and scattered field (TF/SF). The
  /// incident wave in it is added to the trace of the neighbour.
  struct WaveSlot : DrivenSlot
  {
    unsigned int source; ///< An index into Model::sources.
    double       sign;   ///< 1 if the cell holds the total field, or else -1.
  };

  /// A slot on a port.
  struct PortSlot : DrivenSlot
  {
    std::uint32_t cut_face; ///< As in InnerSide.
    unsigned int  cut_side; ///< As in InnerSide.
    unsigned int  material; ///< As in InnerSide.
    CellId        contact;  ///< The box, narrowed to what the port drives.

    /// The traces of the cell's edge functions, if it has any.
    const EdgeMoments *edges = nullptr;

    /// Whether the port ends the mesh. The field goes on beyond a lumped one.
    bool is_open_end = true;

    /// The part of this side in the sum of all admittances at the face.
    double share = 0.5;

    /// Whether the leaving wave is measured here. If not, another slot has the
    /// same face, and measures it.
    bool is_measured = true;

    /// The sum of all admittances at the face, over that of the sides which
    /// have a slot. Films and open sides of the domain raise it above one.
    double loading_factor = 1;
  };

  /**
   * Where the kernels find the exterior state of a face.
   *
   * They read all of it from the vector that they take through a stage. What is
   * no part of an own cell therefore gets a slot after the modes of the Space,
   * and is written there before each stage: the traces of other processes by a
   * GhostExchange, and ports and plane waves by their SystemTerm.
   */
  class ExteriorSlots
  {
  public:
    /// Starts with the slots of ghosts. The @p space must outlive it.
    explicit ExteriorSlots(const Space &space);

    /// Makes room for the modes of a face. The caller lists it under `ports` or
    /// `waves`.
    DrivenSlot
    allocate(const InnerSide &inner);

    /// The first mode of the trace on a face of a whole ghost.
    std::uint32_t
    ghost_trace_offset(std::uint32_t ghost, unsigned int face) const;

    /// The first mode of an element, be it of an own cell or of a ghost.
    std::uint32_t
    element_offset(const StoredElement &element) const;

    /// The first mode of the edge functions of an own cell or of a ghost.
    std::uint32_t
    edge_offset(std::uint32_t cell) const;

    /// By process: own faces whose traces it needs, and the faces of its cells
    /// that are needed here. Both ends list them in the same order.
    std::vector<std::vector<TraceSlot>> sent, received;

    std::vector<std::vector<PortSlot>> ports; ///< As Model::ports.
    std::vector<WaveSlot>              waves;

    /// The modes that a vector must hold, with all slots.
    std::uint32_t n_modes;

  private:
    /// Notes that an own cell and a ghost read each other. The faces are what
    /// each shows of itself.
    void
    exchange(std::uint32_t cell,
             std::uint32_t face,
             std::uint32_t ghost,
             std::uint32_t ghost_face);

    /// Does that for all ghosts that the elements of an own cell touch.
    void
    exchange_elements(std::uint32_t cell);

    /// Removes repetitions from a list, puts it into an order that does not
    /// depend on the process, and sets the sizes.
    void
    complete(std::vector<TraceSlot> &list) const;

    const Space &space;

    /// The offsets of the received slots, by ghost and TraceSlot::face.
    std::vector<std::array<std::uint32_t, TraceSlot::all_edges + 1>> of_ghosts;
  };
} // namespace hpmaxwell
