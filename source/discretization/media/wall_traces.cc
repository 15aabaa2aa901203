#include "wall_traces.h"

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_samples.h"
#include "discretization/edge_functions/edge_space.h"

namespace hpmaxwell
{
  namespace
  {
    /// From the @p n modes of a cell to those of a @p window along an axis.
    /// Where that is flat, the first row has the values.
    Matrix1D
    restriction(const Window      &window,
                const unsigned int axis,
                const unsigned int n)
    {
      const GaussRule &rule = gauss_rule(n);
      Matrix1D         matrix;
      for (unsigned int q = 0; q < n; ++q)
        {
          const auto values = legendre_values(
            window.gaps[axis][0] + window.length(axis) * rule.points[q]);
          for (unsigned int i = 0; i < n * n; ++i)
            if (i < n || window.length(axis) > 0)
              matrix.entries[i / n][i % n] +=
                rule.to_modes.entries[i / n][q] * values[i % n];
        }
      return matrix;
    }

    struct WindowMoments : EdgeMoments
    {
      WindowMoments(const EdgeBasis &basis,
                    const Window    &window,
                    const Extents   &n)
        : EdgeMoments(
            EdgeSamples(basis, window, singular_ends(basis)).take_moments(n))
      {
      }
    };
  } // namespace

  WallTrace::WallTrace(const Space &space, const WallFace &wall)
  {
    if (wall.element == none)
      add_cell(space, wall);
    else
      add_element(space, wall);
  }

  void
  WallTrace::add(const Entry &entry, const double mass)
  {
    entries.push_back(entry);
    lifts.push_back({entry.row, entry.number, entry.value / mass});
  }

  void
  WallTrace::add_cell(const Space &space, const WallFace &wall)
  {
    const CellId      &id   = space.topology->ids[wall.cell];
    const Extents     &n    = space.n(wall.cell);
    const unsigned int axis = wall.face / 2;
    const Window       window(space.grid.box(id), wall.rectangle);
    Extents            on_wall = n;
    on_wall[axis]              = 1;
    double   area              = 1;
    Matrix1D matrices[3];
    for (unsigned int d = 0; d < 3; ++d)
      {
        matrices[d] = restriction(window, d, n[d]);
        area *= d == axis ? 1 : window.length(d) * space.grid.size(id, d);
      }

    // A row is one tangential component of one mode of the wall. Its entries
    // are products of the 1D restrictions. The root of the area makes the rows'
    // squares add up to the integral.
    const double root = std::sqrt(area),
                 mass = space.grid.measure(id) *
                        space.topology->material(wall.cell).permeability;
    n_rows = 2 * n_entries(on_wall);
    for (unsigned int row = 0; row < n_rows; row += 2)
      for (unsigned int mode = 0; mode < n_entries(n); ++mode)
        {
          double value = 1;
          for (unsigned int d = 0, i = row / 2, j = mode; d < 3;
               i /= on_wall[d], j /= n[d], ++d)
            value *= matrices[d].entries[i % on_wall[d]][j % n[d]];
          for (unsigned int k = 0; k < 2 && std::abs(value) > 1e-12; ++k)
            add({row + k,
                 n_components * mode + magnetic(axes_across(axis)[k]),
                 root * value},
                mass);
        }
    if (space.layout(wall.cell).has_edges())
      add_edges(space, wall, on_wall, root);
  }

  /// Adds the edge functions' part of the trace. At the edge of a sheet their
  /// square has no finite integral over the wall, so their projection onto the
  /// wall's polynomials stands in for them.
  void
  WallTrace::add_edges(const Space    &space,
                       const WallFace &wall,
                       const Extents  &n,
                       const double    root)
  {
    const CellId    &id    = space.topology->ids[wall.cell];
    const EdgeBasis &basis = *edge_basis(space, wall.cell);
    const Window     window(space.grid.box(id), wall.rectangle);
    const auto       moments = space.edges()->edges.cache.get<WindowMoments>(
      key_of({&basis, nullptr}, {window, {}}, n), basis, window, n);
    const unsigned int first =
      n_components * space.layout(wall.cell).edge_offset(space.n(wall.cell));
    const double mass =
      space.grid.measure(id) * space.topology->material(wall.cell).permeability;
    for (std::uint32_t row = 0; row < n_rows; ++row)
      {
        std::vector<double> unit(std::size_t(n_components) * n_entries(n)),
          loads(basis.n_numbers), solution = loads;
        unit[n_components * (row / 2) +
             magnetic(axes_across(wall.face / 2)[row % 2])] = 1;
        moments->add_to_loads(unit.data(), 1, loads.data());
        basis.add_solution(loads.data(), solution.data());
        for (std::uint32_t i = 1; i < basis.n_numbers; i += 2)
          {
            if (std::abs(loads[i]) > 1e-12)
              entries.push_back({row, first + i, root * loads[i]});
            if (std::abs(solution[i]) > 1e-12)
              lifts.push_back({row, first + i, root * solution[i] / mass});
          }
      }
  }

  /// The rows are the three components of n x H.
  void
  WallTrace::add_element(const Space &space, const WallFace &wall)
  {
    const CutFace &face = space.topology->cut.faces[wall.cut_face];
    if (face.is_negligible)
      return;
    const StoredElement element(space, wall.element);
    const FaceBasis    &basis =
      *space.topology->geometry.bases->face(wall.cut_face);
    const unsigned int size = basis.traces[0].n_rows[element.degree];
    const double mass = element.geometry.volume * element.material.permeability;
    n_rows            = 3 * size;
    for (unsigned int mode = 0; mode < element.size; ++mode)
      {
        // The trace of the mode, and the normal times that.
        std::vector<Point> unit(element.size), trace(size), normals(size);
        unit[mode] = {1, 1, 1};
        multiply_add(basis.traces[0],
                     size,
                     element.size,
                     false,
                     unit.data(),
                     trace.data());
        for (unsigned int d = 0; d < space.grid.dim; ++d)
          {
            std::vector<Point> product(size);
            if (!face.is_planar)
              multiply_add(basis.normals[d],
                           size,
                           size,
                           false,
                           trace.data(),
                           product.data());
            for (unsigned int k = 0; k < size; ++k)
              normals[k][d] =
                face.is_planar ? face.normal[d] * trace[k][0] : product[k][0];
          }
        for (std::uint32_t row = 0; row < n_rows; ++row)
          for (unsigned int d = 0; d < 3; ++d)
            if (const double value =
                  cross(normals[row / 3],
                        Point(d == 0, d == 1, d == 2))[row % 3];
                std::abs(value) > 1e-12)
              add({row,
                   n_components * (element.first + mode) + magnetic(d),
                   std::sqrt(face.area) * value},
                  mass);
      }
  }
} // namespace hpmaxwell
