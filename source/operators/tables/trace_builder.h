#pragma once

#include "operator_table.h"

namespace hpmaxwell
{
  struct ContactIntegrals;

  /**
   * Appends the terms to an OperatorTable that take the trace of a field on a
   * face: of the polynomials of a cell or an element, and of edge functions.
   * Each trace is projected onto the polynomials of the inner side's face, and
   * then multiplied by a coupling.
   */
  class TraceBuilder
  {
  public:
    explicit TraceBuilder(OperatorTable &table);

    /// Adds the trace of the polynomials of @p outer.
    void
    add_neighbor(const InnerSide &inner,
                 const OuterSide &outer,
                 std::uint32_t    coupling);

    /// Adds the trace of a whole inner cell's own polynomials, made zero
    /// outside the rectangle that it shares with the box @p outer.
    void
    add_own_window(const InnerSide &inner,
                   const CellId    &outer,
                   std::uint32_t    coupling);

    /// One of the two sides of a Subface.
    enum class Side
    {
      inner,
      outer
    };

    /// Adds the traces of the edge functions of one @p side on a @p subface, if
    /// that side has any.
    void
    add_edge_functions(const InnerSide &inner,
                       const Subface   &subface,
                       Side             side,
                       std::uint32_t    coupling);

    /// The integrals of those functions over the @p subface. They last as long
    /// as the table.
    const ContactIntegrals &
    integrals(const InnerSide &inner, const Subface &subface, Side side);

  private:
    OperatorTable &table;
    const Space   &space;
  };

  /// The term that takes the modes of the face of @p inner from an @p offset,
  /// and makes them zero outside the rectangle shared with the box @p outer.
  kernels::Term
  windowed_slot(const InnerSide &inner,
                const CellId    &outer,
                std::uint32_t    offset,
                std::uint32_t    coupling);
} // namespace hpmaxwell
