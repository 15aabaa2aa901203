#pragma once

#include "face_builder.h"
#include "operators/edge_terms/edge_entries.h"

namespace hpmaxwell
{
  /**
   * Appends the kernels::EdgeCell of one own cell to an OperatorTable.
   *
   * Edge functions are tested with the flux correction on each face. The part
   * of it that is a polynomial on the face is what the cell's polynomials get
   * too. If the cell beyond is finer, or has a higher degree, each Subface has
   * a correction in its own polynomials instead. What no polynomial holds meets
   * only other edge functions, and goes into the matrices of EdgeEntries.
   */
  class EdgeCellBuilder
  {
  public:
    /// The faces of the @p cell must be in the table.
    EdgeCellBuilder(OperatorTable &table,
                    FaceBuilder   &faces,
                    std::uint32_t  cell);

    /// Adds it. What lies beyond a face that @p ends_at_port does not count.
    void
    add(const std::array<bool, 6> &ends_at_port);

  private:
    void
    add_face(const InnerSide &inner, const std::vector<OuterSide> &beyond);

    /// Adds the correction of a @p subface whose polynomials are not the
    /// face's.
    void
    add_finer_subface(const InnerSide &inner, const Subface &subface);

    OperatorTable      &table;
    FaceBuilder        &faces;
    const Space        &space;
    const std::uint32_t cell;
    kernels::EdgeCell   entry;
    EdgeEntries         matrices;
  };
} // namespace hpmaxwell
