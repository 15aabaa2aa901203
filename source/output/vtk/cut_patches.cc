#include "cut_patches.h"

namespace hpmaxwell
{
  namespace
  {
    /// The point of a patch at the coordinates @p at, each from 0 to 1.
    Point
    point_of(const VtuPatch &patch, const Point &at)
    {
      Point sum;
      for (unsigned int v = 0; v < patch.corners.size(); ++v)
        {
          double weight = 1;
          for (unsigned int d = 0; 1U << d < patch.corners.size(); ++d)
            weight *= v >> d & 1 ? at[d] : 1 - at[d];
          sum = sum + weight * patch.corners[v];
        }
      return sum;
    }
  } // namespace

  std::vector<VtuPatch>
  patches_of(const Polyhedron &part, const unsigned int dim)
  {
    Box bounds = part.bounds();
    if (dim == 2)
      bounds.lower[2] = bounds.upper[2] = 0;
    const auto is_upright = [](const Polyhedron::Face &face) {
      return std::count(face.plane.normal.begin(),
                        face.plane.normal.end(),
                        0.0) == 2;
    };
    if (std::all_of(part.faces.begin(), part.faces.end(), is_upright))
      {
        VtuPatch box{bounds, 1, {}, {}};
        for (unsigned int v = 0; v < 1U << dim; ++v)
          box.corners.emplace_back((v & 1 ? bounds.upper : bounds.lower)[0],
                                   (v & 2 ? bounds.upper : bounds.lower)[1],
                                   (v & 4 ? bounds.upper : bounds.lower)[2]);
        return {box};
      }

    std::vector<VtuPatch> patches;
    const Point          &apex = part.faces[0].polygon[0];
    for (const auto &[plane, polygon] : part.faces)
      if (dim == 2 ? plane.normal[2] == 1 :
                     plane.height(apex) < -1e-7 * norm(bounds.size()))
        for (std::size_t i = 1; i + 1 < polygon.size(); i += 2)
          {
            const Point &last = polygon[std::min(i + 2, polygon.size() - 1)];
            VtuPatch     patch{bounds,
                           1,
                           {},
                           {},
                           {polygon[0], last, polygon[i], polygon[i + 1]}};
            if (dim == 3)
              patch.corners.resize(8, apex);
            else
              {
                std::swap(patch.corners[1], patch.corners[2]);
                for (Point &corner : patch.corners)
                  corner[2] = 0;
              }
            patches.push_back(std::move(patch));
          }
    return patches;
  }

  std::optional<VtuPatch>
  patch_of(const Facet &triangle, const unsigned int dim)
  {
    VtuPatch patch{{}, 1, {}, {}};
    for (const Point &vertex : triangle)
      if (dim == 3)
        patch.corners.push_back(vertex);
      else if (vertex[2] > 0)
        patch.corners.emplace_back(vertex[0], vertex[1], 0);
    if (dim == 3)
      patch.corners.push_back(triangle[2]);
    return patch.corners.size() == 1U << (dim - 1) ? std::optional(patch) :
                                                     std::nullopt;
  }

  std::vector<VtuPatch>
  field_patches(const Field &field, const StoredElement &element)
  {
    const Grid        &grid = field.space().grid;
    const CutGeometry &cut  = field.space().topology->cut;
    Block              room;
    const ElementField values(element, element.read(field, room));

    std::set<std::uint32_t> boxes;
    for (const auto &piece : element.geometry.pieces)
      boxes.insert(piece[0]);
    std::vector<VtuPatch> patches;
    for (const std::uint32_t box : boxes)
      for_each_part(
        cut, box, [&](const std::uint32_t owner, const Polyhedron &part) {
          if (owner == element.index)
            for (VtuPatch &patch : patches_of(part, grid.dim))
              {
                // Its points lie as far apart as those of a whole cell.
                patch.subdivisions =
                  std::max(1.0,
                           std::round(element.degree * norm(patch.box.size()) /
                                      norm(grid.box(cut.ids[box]).size())));
                patches.push_back(std::move(patch));
              }
        });

    for (VtuPatch &patch : patches)
      {
        const unsigned int side = patch.subdivisions + 1,
                           n    = std::pow(side, grid.dim);
        patch.vectors.resize(n_components * n);
        for (unsigned int p = 0; p < n; ++p)
          {
            const FieldValue value = values(
              point_of(patch,
                       1.0 / patch.subdivisions *
                         Point(p % side, p / side % side, p / side / side)));
            patch.set_field(p, value, grid.model.units.impedance);
          }
      }
    return patches;
  }
} // namespace hpmaxwell
