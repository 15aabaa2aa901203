#pragma once

#include "port_slot_builder.h"
#include "wave_slot_builder.h"

namespace hpmaxwell
{
  /**
   * Appends the terms of a face to an OperatorTable.
   *
   * The kernels correct the inner trace u by \f$\delta = C (u^+ - u)\f$, where
   * C is the face's coupling and \f$u^+\f$ the sum of its terms. If one flux
   * serves the whole face, these are the traces of the neighbours and what
   * drives the face. If its Subfaces differ in material or film, C is the
   * identity, and the terms are u itself plus the corrections of all Subfaces.
   */
  class FaceBuilder
  {
  public:
    explicit FaceBuilder(OperatorTable &table);

    /// Adds the terms for all that lies @p beyond a face. If that is nothing,
    /// the face is in a side of the domain.
    /// @return The face's coupling.
    std::uint32_t
    add_exterior(const InnerSide &inner, const std::vector<OuterSide> &beyond);

    /// Adds the terms of the field beyond a @p subface: its polynomials and
    /// edge functions, plane waves, and lumped ports. See WaveSlotBuilder for
    /// @p first_wave, and PortSlot for @p is_measured.
    void
    add_outer_field(const InnerSide &inner,
                    const Subface   &subface,
                    std::uint32_t    coupling,
                    std::size_t      first_wave,
                    bool             is_measured = true);

    TraceBuilder    traces;
    PortSlotBuilder ports;
    WaveSlotBuilder waves;

  private:
    /// The second case above.
    void
    add_corrections(const InnerSide              &inner,
                    const std::vector<OuterSide> &beyond);

    OperatorTable &table;
    const Space   &space;
  };
} // namespace hpmaxwell
