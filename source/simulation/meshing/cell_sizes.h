#pragma once

#include "object_forms.h"
#include "size_function.h"

namespace hpmaxwell
{
  /// The sizes of cells that the waves and the objects of a case ask for.
  class CellSizes
  {
  public:
    /// A cell may span @p radians of the shortest wave in the @p band.
    CellSizes(const Model &model, const Band &band, double radians);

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

    /// By axis: whether the field does not vary along it.
    std::array<bool, 3> is_constant{};

  private:
    double
    largest_wavenumber(unsigned int axis) const;
    void
    add_waves(unsigned int axis);
    void
    add_curves(unsigned int axis);
    double
    feature_size(const ObjectForm &metal) const;
    void
    add_edges();

    const Model                  &model;
    const Band                    band;
    const double                  radians;
    const std::vector<ObjectForm> objects;
    std::array<SizeFunction, 3>   waves; ///< The requests of those that travel.
  };
} // namespace hpmaxwell
