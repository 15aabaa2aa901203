#pragma once

#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/kernels/table.h>

namespace hpmaxwell
{
  /// The faces of a Space that carry a film. One of the conductance G takes
  /// the power \f$G \int |E|^2\f$, with the E that the flux gives the face.
  class FilmLosses
  {
  public:
    /// @p table is that of @p space.
    FilmLosses(const Space &space, const kernels::Table &table);

    /// Adds the rates at which the own cells lose Field::norm_square(), by
    /// material. The slots of @p field must be up to date.
    void
    add(const kernels::Table &table,
        const Field          &field,
        std::vector<double>  &losses) const;

    /// One film on one side of a face.
    struct Face
    {
      std::uint32_t cell;
      std::uint32_t element; ///< In the table, or none for a whole cell.
      unsigned int  face;    ///< Of the cell, or among those of the element.
      unsigned int  material;
      double        factor; ///< From the mean square of E to the rate.
    };

    /// Those of the own cells, outside absorbing layers.
    std::vector<Face> faces;
  };
} // namespace hpmaxwell
