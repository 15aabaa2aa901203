#pragma once

#include <hpmaxwell/discretization/cut_cells.h>
#include <hpmaxwell/discretization/space.h>

#include "model/ports/port_plane.h"

namespace hpmaxwell
{
  /// What a port's rectangle crosses, as a case of one dimension less. It has
  /// the root lines and the facets of the volume, and cut cells and edge
  /// functions where that has them. Each process has all of it.
  class CrossSection
  {
  public:
    /// Those of the volume.
    struct Settings
    {
      CutCells::Settings cells;
      bool               edge_functions;
      unsigned int       n_threads;
    };

    /// The @p volume must outlive it.
    CrossSection(const Geometry &volume,
                 const Port     &port,
                 const Settings &settings);

    /// The materials that hold a field.
    std::vector<Material>
    materials() const;

    bool
    is_lossy() const;

    const Model       &whole;
    const PortPlane    plane;
    const Model        model;
    const Grid         grid;
    const Communicator communicator;

  private:
    std::unique_ptr<Geometry> geometry;

  public:
    std::shared_ptr<const Space> space;
  };
} // namespace hpmaxwell
