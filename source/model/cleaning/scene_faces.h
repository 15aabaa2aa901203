#pragma once

#include "model/box_index.h"
#include "sensitivity.h"

namespace hpmaxwell
{
  /**
   * The faces of a scene that are normal to an axis, and what lies around each.
   * It tells what moving one would do to the results, and which ones bound a
   * layer that needs cells of its own.
   *
   * Neighbours are judged by their bounds, which errs towards caution. Each
   * query takes logarithmic time, plus that for the neighbours that it finds.
   */
  class SceneFaces
  {
  public:
    /// An object, a film, or a side of the domain that conducts.
    struct ScenePart
    {
      enum class Kind
      {
        medium,
        hole, ///< A medium that reaches into earlier metal.
        metal,
        film,
        side
      };

      bool
      conducts() const
      {
        return kind != Kind::medium && kind != Kind::hole;
      }

      std::string  name; ///< The user's. A side has none.
      Kind         kind;
      Box          bounds;
      unsigned int material     = 0;
      bool         is_sheet     = true;
      bool         is_from_file = false;

      /// By axis, the coordinates of its faces and of its straight rims.
      std::array<std::vector<double>, 3> planes = {};
    };

    struct Face
    {
      unsigned int part;
      unsigned int axis;
      double       plane;
    };

    /// No face may pass over any of the @p points. @p model must outlive it.
    explicit SceneFaces(const Model              &model,
                        const std::vector<Point> &points = {});

    /// The faces of objects and films along an axis, in the order of the parts.
    std::vector<Face>
    faces(unsigned int axis) const;

    /// Whether stretching its part moves a face, and no other but the opposite.
    bool
    is_movable(const Face &face) const;

    /// About the relative change of the results if a face moves to @p target.
    double
    cost_of_moving(const Face &face, double target) const;

    /// The same if its whole part is turned, so that no point moves by more
    /// than a @p distance.
    double
    cost_of_turning(const Face &face, double distance) const;

    /// Whether a face of metal lies within other metal, or against it.
    bool
    is_buried(const Face &face) const;

    /// The thickness of the thinnest layer at a face that cut cells should not
    /// be left with, if it is below @p limit, or else that: the part's own
    /// medium, a gap between conductors that matters, or the way to a port.
    double
    thinnest_layer(const Face &face, double limit) const;

    const Model      &model;
    const Sensitivity sensitivity;
    std::vector<ScenePart>
      parts; ///< The objects, then the films and the sides.

  private:
    /// Something that changes its meaning if a face passes over it.
    struct Site
    {
      Box  box;
      bool minds_media; ///< Otherwise it minds only conductors.
      bool is_wave_port = false;
    };

    /// A plane of a part near a face, or the face itself.
    struct Neighbor;

    void
    add_objects();
    void
    add_sides();
    void
    add_sites(const std::vector<Point> &points);

    Box
    column(const Face &face, double from, double to) const;
    Neighbor
    describe(const Face &face, unsigned int part, double plane) const;
    std::vector<Neighbor>
    neighbors(const Face &face, double reach) const;
    double
    of_surroundings(const Face &face, double distance, bool is_rigid) const;
    double
    of_media(const Face &face, const std::vector<Neighbor> &near) const;
    double
    of_own_thickness(const Face &face, double thickness, double media) const;
    double
    of_pair(const Face &face, const Neighbor &other, double media) const;
    double
    of_gap(const Face &face, const Neighbor &other) const;
    double
    least_width(const Box &box, unsigned int axis) const;

    std::vector<Site> sites;
    BoxIndex          part_index, site_index;
  };
} // namespace hpmaxwell
