#include "field_patches.h"

#include "cut_patches.h"
#include "edge_patches.h"

namespace hpmaxwell
{
  namespace
  {
    /// The matrix that evaluates modes at @p n equally spaced points.
    const Matrix1D &
    to_even_points(const unsigned int n)
    {
      static const auto matrices = [] {
        std::array<Matrix1D, max_points + 1> all;
        for (unsigned int size = 1; size <= max_points; ++size)
          for (unsigned int i = 0; i < size; ++i)
            std::copy_n(legendre_values(i / std::max(size - 1.0, 1.0)).begin(),
                        max_points,
                        all[size].entries[i]);
        return all;
      }();
      return matrices[n];
    }

    /// A cell with E and H, in the units of the case.
    VtuPatch
    field_patch(const Field &field, const std::uint32_t cell)
    {
      const Space          &space  = field.space();
      const Extents         points = points_of(space.n(cell), space.grid.dim);
      const unsigned int    n      = n_entries(points);
      const Matrix1D *const matrices[3] = {&to_even_points(points[0]),
                                           &to_even_points(points[1]),
                                           &to_even_points(points[2])};
      Block                 room, values;
      std::fill_n(values.begin(), n_components * n + 2, 0);
      kernels::selected().add_transformed(
        field.read(cell, room), space.n(cell), matrices, points, values.data());

      VtuPatch patch = {space.grid.box(space.topology->ids[cell]),
                        points[0] - 1U,
                        std::vector<float>(n_components * n),
                        {}};
      for (unsigned int p = 0; p < n; ++p)
        patch.set_field(p,
                        unpack(&values[n_components * p]),
                        space.grid.model.units.impedance);
      return patch;
    }

  } // namespace

  Extents
  points_of(const Extents &n, const unsigned int dim)
  {
    const unsigned int most = *std::max_element(n.begin(), n.end());
    // In 1D straight lines join the points, so a curve needs more of them.
    Extents points = {1, 1, 1};
    std::fill_n(points.begin(),
                dim,
                most <= 2 ? 2 :
                dim == 1  ? max_points :
                            most);
    return points;
  }

  unsigned int
  n_points_in_frame(const CellLayout  &layout,
                    const Extents     &n,
                    const unsigned int dim)
  {
    // An element on a curved surface has some thirty times the points, and a
    // cell at an edge nine times.
    return layout.is_physical() ?
             n_entries(points_of(n, dim)) *
               (1 + 30 * layout.n_elements + 8 * layout.has_edges()) :
             0;
  }

  void
  for_each_patch(const Field                                          &field,
                 const std::uint32_t                                   cell,
                 const std::function<void(VtuPatch &&, unsigned int)> &visit)
  {
    const Space &space = field.space();
    if (space.layout(cell).has_edges())
      for (VtuPatch &patch : edge_patches(
             field, cell, points_of(space.n(cell), space.grid.dim)[0] - 1))
        visit(std::move(patch), space.topology->materials[cell]);
    else if (space.layout(cell).is_whole())
      visit(field_patch(field, cell), space.topology->materials[cell]);
    for (const StoredElement &element : StoredElements(space, cell))
      for (VtuPatch &patch : field_patches(field, element))
        visit(std::move(patch), element.geometry.material);
  }
} // namespace hpmaxwell
