#pragma once

#include "operators/tables/exterior_slots.h"
#include "port_model.h"

namespace hpmaxwell
{
  /// A port's profiles on one face of a cell or an element. Each array has
  /// those of all profiles in turn.
  struct PortFace
  {
    PortFace(const PortModel &port, const Space &space, const PortSlot &slot);

    std::vector<double> exterior; ///< The numbers of the slot.

    /// Of the cell's trace in the leaving waves or, for an element or beside an
    /// edge, of the numbers that the cell stores from the `first` on.
    std::vector<double>         weights;
    std::optional<unsigned int> first;

    /// What the slot's polynomials miss of the rate of the edge functions.
    std::vector<double> edge_rates;

    double loading = 0; ///< Its part of what PortModel::filter() takes.
  };
} // namespace hpmaxwell
