#pragma once

#include <hpmaxwell/operators/flux.h>

#include "coefficient_tables.h"
#include "exterior_slots.h"

namespace hpmaxwell
{
  /**
   * The arrays behind a kernels::Table, which describes the curl and the fluxes
   * on one Space.
   *
   * The exterior trace on a face is a sum of kernels::Term. A FaceBuilder lists
   * these, with the help of a TraceBuilder for the fields beyond the face, and
   * of a PortSlotBuilder and a WaveSlotBuilder for what drives it. An
   * ElementBuilder adds cut cells, and an EdgeCellBuilder edge functions.
   */
  struct OperatorTable
  {
    /// Runs the builders. The @p space must outlive it. All processes must call
    /// it.
    explicit OperatorTable(const Space &space);

    /// The arrays, with the couplings of a flux.
    kernels::Table
    view(Flux flux) const;

    /// The face that has the terms from @p first on, and a @p coupling.
    kernels::Face
    face_with_terms(const std::size_t   first,
                    const std::uint32_t coupling = 0) const
    {
      return {std::uint32_t(first),
              std::uint32_t(terms.size() - first),
              coupling};
    }

    /// Adds an entry to `cells` that only stands for a sum of terms: those from
    /// @p first on, on the face of @p inner. Returns its index.
    std::uint32_t
    add_sum_of_terms(const InnerSide &inner, std::size_t first);

    const Space      &space;
    CoefficientTables coefficients;
    ExteriorSlots     slots;

    /// The own cells, and then the sums of terms that elements and edge
    /// functions need.
    std::vector<kernels::Cell> cells;
    std::vector<kernels::Term> terms;

    /// @name For cut cells; see kernels::Table
    /// @{
    std::vector<std::uint32_t>                first_element;
    std::vector<kernels::Element>             elements;
    std::vector<kernels::ElementFace>         element_faces;
    std::vector<const kernels::DenseMatrix *> traces = {nullptr};
    /// @}

    /// @name For edge functions; see kernels::Table
    /// @{
    std::vector<kernels::EdgeCell>                 edge_cells  = {{}};
    std::vector<kernels::EdgeTrace>                edge_traces = {{}};
    std::vector<kernels::EdgeContact>              edge_contacts;
    std::array<std::vector<kernels::EdgeEntry>, 2> edge_entries; ///< By flux.
    /// @}

    /// The cached matrices that the arrays point into, kept alive.
    std::vector<std::shared_ptr<const void>> matrices;
  };
} // namespace hpmaxwell
