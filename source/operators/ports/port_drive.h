#pragma once

#include <hpmaxwell/operators/maxwell_operator.h>

#include <map>

#include "port_face.h"

namespace hpmaxwell
{
  /// The ports of one run, whatever the mesh: their models, and which of them
  /// launches a pulse.
  struct PortDrive
  {
    /// @p excited may be null.
    PortDrive(const Model &model, const Port *excited);

    /// The number of signals that are launched.
    unsigned int
    n_signals() const;

    /// Writes them.
    void
    launch(double time, double *signals) const;

    /// The states of the filters before any wave has come.
    PortStates
    at_rest() const;

    std::vector<std::shared_ptr<const PortModel>> models; ///< As Model::ports.
    const Port *const                             excited;
    const std::size_t                             excited_index;

    /// All that a PortFace depends on: the port, the boxes and the modes of its
    /// slot, the modes of its cell, and which face of what it is.
    using FaceKey = std::tuple<unsigned int,
                               CellId,
                               CellId,
                               Extents,
                               Extents,
                               std::array<std::uint32_t, 3>>;

    /// The faces of the last mesh. An adaptation leaves most of them as they
    /// are, and their integrals are costly.
    std::map<FaceKey, std::shared_ptr<const PortFace>> faces;
  };
} // namespace hpmaxwell
