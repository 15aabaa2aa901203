#pragma once

#include "trace_builder.h"

namespace hpmaxwell
{
  /**
   * Gives an OperatorTable the slots and terms of ports.
   *
   * The port of a guide ends the mesh: its slot is the whole exterior state. A
   * lumped port is a sheet of current within the mesh: its slot holds the jump
   * of H across the sheet, and is added to the neighbour's trace.
   */
  class PortSlotBuilder
  {
  public:
    explicit PortSlotBuilder(OperatorTable &table);

    /// Adds the port of a guide, if the face lies on one and looks into it.
    /// @return Whether it lies on one. Seen from behind, a port is an open end
    /// with nothing coming in.
    bool
    add_guide_ports(const InnerSide &inner);

    /// Adds the lumped ports between @p inner and @p outer, which is null in a
    /// side of the domain. For @p is_measured see PortSlot.
    void
    add_lumped_ports(const InnerSide &inner,
                     const OuterSide *outer,
                     std::uint32_t    coupling,
                     bool             is_measured = true);

  private:
    bool
    lies_on(unsigned int port, const InnerSide &inner) const;

    /// Adds a slot for the whole face, and its term.
    PortSlot &
    add_slot(unsigned int port, const InnerSide &inner, std::uint32_t coupling);

    /// Whether the mesh in front of a face is the guide that the formulas of a
    /// rectangular port assume: of its filling, with metal along the port's
    /// border and nowhere else.
    bool
    fits_rectangular_guide(unsigned int port, const InnerSide &inner) const;

    OperatorTable         &table;
    const Space           &space;
    const Model           &model;
    std::vector<RootRange> rectangles; ///< As Model::ports.
  };
} // namespace hpmaxwell
