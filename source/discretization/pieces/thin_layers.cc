#include "thin_layers.h"

#include <set>

namespace hpmaxwell
{
  std::vector<ThinLayer>
  ThinLayer::list(const std::vector<JoinedPieces>  &pieces,
                  const std::vector<std::uint32_t> &thin,
                  const bool                        by_material)
  {
    const std::set<std::uint32_t> all(thin.begin(), thin.end());
    std::set<std::uint32_t>       left = all;
    std::vector<ThinLayer>        layers;
    while (!left.empty())
      {
        ThinLayer &layer = layers.emplace_back();
        layer.members    = {left.extract(left.begin()).value()};
        layer.material   = pieces[layer.members[0]].material;
        layer.bounds     = pieces[layer.members[0]].bounds;

        // A flood fill through the openings. Those between members are no part
        // of the layer's surface.
        for (std::size_t i = 0; i < layer.members.size(); ++i)
          {
            const JoinedPieces &piece = pieces[layer.members[i]];
            layer.bounds              = layer.bounds.hull(piece.bounds);
            layer.volume += piece.volume;
            layer.area += piece.area;
            layer.wall_area += piece.wall_area;
            layer.wall_sum  = layer.wall_sum + piece.wall_sum;
            layer.has_wedge = layer.has_wedge || piece.is_wedge;
            layer.n_pieces += piece.members.size();
            for (const auto &[other, area] : piece.openings)
              if (all.count(other) == 0 ||
                  (by_material && pieces[other].material != layer.material))
                layer.openings[pieces[other].material] += area;
              else
                {
                  layer.area -= area;
                  if (left.erase(other) > 0)
                    layer.members.push_back(other);
                }
          }
      }
    return layers;
  }

  /// A coating on metal has walls on only half of its surface, and a gap on
  /// nearly all. The area vectors of walls that face each other cancel in their
  /// sum.
  bool
  ThinLayer::is_gap() const
  {
    return wall_area > 0.75 * area && norm(wall_sum) < 0.5 * wall_area;
  }

  /// A plane at any slant covers half a face of the average cell, or more.
  double
  ThinLayer::coverage(const double face) const
  {
    return std::min(1.0, area / face / n_pieces);
  }

  double
  ThinLayer::effect_of_filling(const Model &model, const double size) const
  {
    double widest = 0;
    for (const auto &[medium, opening] : openings)
      widest = std::max(widest, opening);

    // The cells resolve the near field, so it varies over their size at least.
    const Sensitivity sensitivity(model);
    double            largest = 0;
    for (const auto &[medium, opening] : openings)
      if (opening >= widest / 4)
        largest =
          std::max(largest, sensitivity.of_layer(material, medium, size));
    return largest * thickness() * coverage(std::pow(size, model.dim - 1));
  }

  double
  ThinLayer::effect_of_closing(const Model &model) const
  {
    if (has_wedge || thickness() <= model.domain.uncertainty(0))
      return 0;
    const double depth =
      model.dim == 2 ? area / 2 : area / 2 / norm(bounds.size());
    return std::min(1.0,
                    thickness() * Sensitivity(model).of_gap(depth, HUGE_VAL));
  }

  bool
  form_wedge(const std::vector<std::pair<const Polygon *, Point>> &walls,
             const double                                          tolerance)
  {
    // The vertices of the walls that face either way, sorted along x.
    std::array<std::vector<Point>, 2> sides;
    const auto                        largest = std::max_element(walls.begin(),
                                          walls.end(),
                                          [](const auto &a, const auto &b) {
                                            return norm(area_vector(*a.first)) <
                                                   norm(area_vector(*b.first));
                                          });
    for (const auto &[polygon, normal] : walls)
      if (const double cosine = dot(normal, largest->second);
          std::abs(cosine) > 0.7)
        sides[cosine > 0].insert(sides[cosine > 0].end(),
                                 polygon->begin(),
                                 polygon->end());
    std::sort(sides[1].begin(), sides[1].end());
    for (const Point &point : sides[0])
      for (auto other = std::lower_bound(sides[1].begin(),
                                         sides[1].end(),
                                         point - Point(tolerance));
           other != sides[1].end() && (*other)[0] <= point[0] + tolerance;
           ++other)
        if (norm(*other - point) <= tolerance)
          return true;
    return false;
  }
} // namespace hpmaxwell
