#pragma once

#include "object_forms.h"
#include "size_function.h"

namespace hpmaxwell
{
  class BoxIndex;
  class SceneFaces;

  /// The sizes of cells that the waves and the objects of a case ask for.
  class CellSizes
  {
  public:
    struct Settings
    {
      double       radians;     ///< Of the shortest wave, that a cell may span.
      unsigned int least_cells; ///< Along each axis that varies.
      bool may_bisect; ///< Whether small bodies may get large root cells, and
                       ///< `regions`.
    };

    CellSizes(const Model                     &model,
              const std::vector<MonitorNeeds> &monitors,
              const Band                      &band,
              const Settings                  &settings);

    /// A box whose cells are to be bisected.
    struct Region
    {
      Box          box;
      unsigned int level;
    };

    /// The root lines along an axis. They pass through the faces of objects,
    /// but for those that would leave a sliver.
    std::vector<double>
    lines(unsigned int axis) const;

    /// The phase of the shortest wave across an interval along an axis.
    double
    radians_across(unsigned int axis, double lower, double upper) const;

    /// About the number of cells that the waves alone need.
    double
    n_cells() const;

    std::array<SizeFunction, 3> sizes; ///< By axis.
    std::vector<Region>         regions;

    /// By axis: whether the field does not vary along it.
    std::array<bool, 3> is_constant{};

  private:
    bool
    is_uniform(unsigned int axis) const;
    void
    add_waves(unsigned int axis);
    Point
    size_at_surface(const ObjectForm &object) const;
    bool
    is_small_body(const ObjectForm &object) const;
    void
    add_curved_edges(const ObjectForm &object);
    void
    add_curves();
    double
    bisect_around(const std::vector<const ObjectForm *> &bodies);
    double
    feature_size(const ObjectForm &metal, const BoxIndex &index) const;
    void
    choose_planes(const SceneFaces &scene, unsigned int axis);
    void
    add_edges();
    void
    add_currents(const std::vector<Box> &monitored);
    void
    add_probes(const std::vector<Box> &points);

    const Model                  &model;
    const Band                    band;
    const double                  radians;
    const unsigned int            least_cells;
    const bool                    may_bisect;
    const std::vector<ObjectForm> objects;
    std::array<SizeFunction, 3>   waves; ///< The requests of those that travel.
    std::array<std::vector<double>, 3> inner_planes;
  };
} // namespace hpmaxwell
