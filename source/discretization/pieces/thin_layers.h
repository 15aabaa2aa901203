#pragma once

#include <map>

#include "model/cleaning/sensitivity.h"
#include "polygon.h"

namespace hpmaxwell
{
  /// One or more pieces of cut cells that are to become one element.
  struct JoinedPieces
  {
    std::uint32_t cell; ///< Of the piece that stands for them.
    unsigned int  material;
    double        own_volume; ///< Of that piece.
    double        volume, area;
    Box           bounds;

    std::map<std::uint32_t, double> openings; ///< Their areas, by neighbour.
    std::vector<std::uint32_t>      members;

    double wall_area = 0;  ///< The part of the area that is metal.
    Point  wall_sum  = {}; ///< The sum of its outward area vectors.

    /// Whether two opposite walls meet, as in the tip of a wedge.
    bool is_wedge = false;

    /// The width of the MetalGap that they lie in, if that is kept.
    double gap_width = HUGE_VAL;
  };

  /**
   * Thin pieces that hang together: a coating, a crack, or the sliver between
   * two surfaces that nearly coincide. It is judged as a whole, so that a layer
   * that matters gets no holes where a cell holds only a corner of it.
   */
  class ThinLayer
  {
  public:
    /// Finds the layers that some @p thin ones of all @p pieces form. With
    /// @p by_material, each is of one medium.
    static std::vector<ThinLayer>
    list(const std::vector<JoinedPieces>  &pieces,
         const std::vector<std::uint32_t> &thin,
         bool                              by_material);

    /// Whether most of its surface is metal, on both sides.
    bool
    is_gap() const;

    /// How much of a face it covers in each cell, up to one. @p face is the
    /// area of one.
    double
    coverage(double face) const;

    /// About the relative change of the results if the media beside it take its
    /// place, in cells of a @p size.
    double
    effect_of_filling(const Model &model, double size) const;

    /// The same if a gap is closed. It is zero where the metals touch anyway.
    double
    effect_of_closing(const Model &model) const;

    /// Twice its volume over its surface.
    double
    thickness() const
    {
      return 2 * volume / area;
    }

    std::vector<std::uint32_t> members; ///< Indices into the pieces.
    unsigned int               material;
    Box                        bounds;
    double                     volume = 0;
    double                     area   = 0; ///< Of both its sides.

    std::map<unsigned int, double> openings; ///< Their areas, by the medium.
    double                         wall_area = 0;

  private:
    Point       wall_sum;
    bool        has_wedge = false;
    std::size_t n_pieces  = 0;
  };

  /// Whether any of some @p walls meet others that they face, to a @p
  /// tolerance. Each is a polygon and its outward normal.
  bool
  form_wedge(const std::vector<std::pair<const Polygon *, Point>> &walls,
             double                                                tolerance);
} // namespace hpmaxwell
