#pragma once

#include <hpmaxwell/model/parameters.h>

namespace hpmaxwell
{
  /// What closes a side of the domain.
  enum class Boundary
  {
    pec,
    pmc,
    radiation,
    periodic,
    pml
  };

  /// The box in which the field is wanted, and its sides. Side 2d is the lower
  /// one along axis d, and 2d + 1 the upper.
  struct Domain
  {
    /// Reads the extent from the subsection "Mesh", and "Boundary".
    Domain(const Section &root, unsigned int dim);

    /// Declares these entries.
    static void
    declare_parameters(const Section &root);

    /// Whether the two sides along @p axis are joined.
    bool
    is_periodic(const unsigned int axis) const
    {
      return sides[2 * axis] == Boundary::periodic;
    }

    /// Whether waves can leave through a side.
    bool
    is_open() const
    {
      return std::any_of(sides.begin(),
                         sides.begin() + 2 * dim,
                         [](const Boundary side) {
                           return side == Boundary::radiation ||
                                  side == Boundary::pml;
                         });
    }

    /// Coordinates along @p axis that differ by less than this are the same.
    double
    round_off(unsigned int axis) const;

    /**
     * The relative precision of coordinates that come from other programs:
     * that of single precision, and of the seven digits of a file of facets.
     * resolution() and uncertainty() both follow from it. They undo rounding,
     * and so need no report. Any larger change of the geometry is judged by
     * geometry_tolerance, and is reported.
     */
    static constexpr double input_precision = 1e-7;

    /// Surfaces that are nearer than this along @p axis are one surface, to the
    /// root planes and to cut cells alike.
    double
    resolution(unsigned int axis) const;

    /// How far a coordinate along @p axis may lie from where it was meant, if
    /// it has passed through single precision or been written with 7 digits.
    double
    uncertainty(unsigned int axis) const;

    /// Whether @p part lies within the box, to round-off.
    bool
    contains(const Box &part) const;

    unsigned int            dim;     ///< 1, 2 or 3.
    Box                     box;     ///< Without absorbing layers.
    std::array<Boundary, 6> sides{}; ///< The first 2 dim count.


    /// The root lines that the user listed, if any.
    std::array<std::vector<double>, 3> lines;

    /// By side: the thickness of its absorbing layer, and the cells across
    /// that. Zero leaves them to the grid.
    std::array<double, 6>       pml_thickness{};
    std::array<unsigned int, 6> pml_cells{}; ///< See above.

    /// Multiplies the real stretch of the layers. Zero leaves it to the grid.
    double pml_stretch = 0;

    /// The relative change of the results that is accepted to rid the geometry
    /// of slivers. A Simulation sets it to a quarter of its accuracy.
    double geometry_tolerance = 2.5e-3;
  };
} // namespace hpmaxwell
