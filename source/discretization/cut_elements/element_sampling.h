#pragma once

#include <hpmaxwell/discretization/sampling.h>

#include "stored_elements.h"

/// @file
/// Between the modes of elements and values at points.
namespace hpmaxwell
{
  /// A field of an element, in a form that is quick to evaluate.
  class ElementField
  {
  public:
    ElementField(const StoredElement &element, const double *modes)
      : frame(element.basis().frame)
      , coefficients(element.basis().in_frame(modes, element.size))
    {
    }

    FieldValue
    operator()(const Point &point) const;

  private:
    Frame               frame;
    std::vector<double> coefficients;
  };

  /**
   * Points within an element, with positive weights: Gauss points on lines
   * along each axis, which end exactly on the surfaces. Their number does not
   * depend on that of the facets.
   */
  class ElementQuadrature
  {
  public:
    /// No line crosses a face of @p support, where a function may jump.
    ElementQuadrature(const CutGeometry        &geometry,
                      const StoredElement      &element,
                      const std::optional<Box> &support = {});

    /// Fits @p modes by least squares, which is exact for a polynomial and all
    /// but the projection otherwise. Returns the squared norm of what is left
    /// out.
    double
    fit(const FieldFunction &function, double *modes) const;

    /// The squared norm of a function, as in Field::norm_square().
    double
    norm_square(const FieldFunction &function) const;

  private:
    void
    add_lines(const CellPieces &cell,
              std::uint32_t     piece,
              const Box        &box,
              unsigned int      axis,
              unsigned int      dim);

    const StoredElement element;
    std::vector<Point>  points;
    std::vector<double> weights; ///< They sum to one.
  };

  /// The element of an own cut cell that Field::read() gives, continued over
  /// the cell, as the modes of a whole one.
  void
  continue_over_cell(const Field  &field,
                     std::uint32_t cell,
                     unsigned int  block,
                     double       *modes);

  /// Where a point gets its value from.
  struct Location
  {
    std::uint32_t cell;    ///< An own one.
    std::uint32_t element; ///< That it stores, or none.
  };

  /// As locate(), with the element.
  std::optional<Location>
  find_location(const Space &space, const Point &position);

  /// As value_at(), for @p n fields of one space at a point that is located.
  std::vector<FieldValue>
  values_at(const Field    *fields,
            std::size_t     n,
            const Location &place,
            const Point    &position);

  /// Calls @p visit with the convex parts of each piece of a box, and with
  /// their elements or none. Facets far smaller than a cell are left out.
  void
  for_each_part(
    const CutGeometry                                            &geometry,
    std::uint32_t                                                 box,
    const std::function<void(std::uint32_t, const Polyhedron &)> &visit);
} // namespace hpmaxwell
