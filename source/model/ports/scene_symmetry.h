#pragma once

#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /// A mirror or a rotation that takes the axes to axes.
  struct Isometry
  {
    Point
    of_vector(const Point &vector) const;

    Point
    operator()(const Point &point) const
    {
      return center + of_vector(point - center);
    }

    Box
    operator()(const Box &box) const;

    Point                       center; ///< It stays in place.
    std::array<unsigned int, 3> axes;   ///< The image of each.
    Point                       signs;  ///< Whether each is reversed: -1 or 1.
  };

  /**
   * Tells which isometries leave a model's domain and objects as they are.
   *
   * Each object must go to one of the same form and material, and those that
   * overlap must keep their order. So it may miss a symmetry of a device that
   * is drawn in unlike parts, which costs only time, but finds none that is not
   * there.
   */
  class SceneSymmetry
  {
  public:
    /// The @p model must outlive it.
    explicit SceneSymmetry(const Model &model);

    /// Those that keep the domain and its kinds of sides.
    std::vector<Isometry>
    of_domain() const;

    bool
    keeps_objects(const Isometry &map) const;

    /// Whether two boxes agree but for round-off.
    bool
    agree(const Box &a, const Box &b) const;

  private:
    /// An object or a film.
    struct Item
    {
      const Scene::ObjectInfo *info;
      const Shape             *shape; ///< Null for a film.
    };

    bool
    overlap(const Item &a, const Item &b) const;
    bool
    is_image(const Shape &shape, const Shape &image, const Isometry &map) const;

    const Model      &model;
    const double      tolerance; ///< A length.
    std::vector<Item> items;     ///< In the order given.
  };
} // namespace hpmaxwell
