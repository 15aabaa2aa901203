#include "piece_boundaries.h"

#include "basis/eigenvalues.h"
#include "discretization/cut_elements/moments.h"
#include "discretization/fe/cell_work.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr unsigned int degree = 3;

    Surface
    surface_of(const std::vector<Facet> &triangles)
    {
      return [&](const std::function<void(const Facet &)> &visit) {
        std::for_each(triangles.begin(), triangles.end(), visit);
      };
    }

    /// The largest eigenvalue of a Gram matrix against another.
    double
    largest_ratio(const Matrix &above, const Matrix &below)
    {
      const Orthonormal  basis(below, [](unsigned int) { return true; });
      const unsigned int n = above.n_columns;
      return largest_eigenvalue(
        n, [&](const std::vector<double> &x, std::vector<double> &y) {
          double u[max_element_modes] = {}, v[max_element_modes] = {};
          for (unsigned int i = 0; i < n; ++i)
            for (unsigned int m = 0; m <= i; ++m)
              u[m] += basis.coefficients[i][m] * x[i];
          for (unsigned int i = 0; i < n; ++i)
            for (unsigned int m = 0; m < n; ++m)
              v[m] += above[i][m] * u[i];
          for (unsigned int i = 0; i < n; ++i)
            for (unsigned int m = 0; m <= i; ++m)
              y[i] += basis.coefficients[i][m] * v[m];
        });
    }
  } // namespace

  PieceBoundaries::PieceBoundaries(const SurfaceCells &surface)
    : surface(surface)
  {
    for (std::uint32_t c = 0; c < surface.cells.size(); ++c)
      cells.resize(cells.size() + surface.cells[c]->pieces.size(), c);
    parts.resize(cells.size());
  }

  void
  PieceBoundaries::add(const std::uint32_t piece,
                       const Portal       &portal,
                       const unsigned int  side,
                       const Point        &shift,
                       const std::uint32_t beyond)
  {
    parts[piece].push_back({&portal, side, beyond, shift});
  }

  double
  PieceBoundaries::stiffness(const std::vector<std::uint32_t> &pieces,
                             const std::uint32_t               cell) const
  {
    // A whole cell has portals only towards cut ones. So it gives all its
    // faces, and the pieces beside it take back what they cover.
    const Grid        &grid = surface.scene.grid;
    std::vector<Facet> outer, covering;
    for (const std::uint32_t piece : pieces)
      if (!surface.is_cut[cells[piece]])
        for (unsigned int face = 0; face < 2 * grid.dim; ++face)
          append_triangles(face_polygon(surface.cells[cells[piece]]->convex.box,
                                        face),
                           false,
                           {},
                           outer);
      else
        for (const BoundaryPart &part : parts[piece])
          if (const bool is_inner =
                std::count(pieces.begin(), pieces.end(), part.beyond);
              !is_inner || !surface.is_cut[cells[part.beyond]])
            append_triangles(part.portal->polygon,
                             part.side,
                             part.shift,
                             is_inner ? covering : outer);

    const Frame         frame = fit_frame(surface_of(outer), grid.dim, {});
    const TotalDegree  &set   = TotalDegree::of(grid.dim);
    std::vector<double> within(set.size(2 * degree + 1)), around = within;
    for (const std::vector<Facet> *triangles : {&outer, &covering})
      {
        Moments::add_integrals(surface_of(*triangles),
                               frame,
                               Moments::Over::volume,
                               degree,
                               1,
                               within);
        Moments::add_integrals(surface_of(*triangles),
                               frame,
                               Moments::Over::surface,
                               degree,
                               triangles == &outer ? 1 : -1,
                               around);
      }
    const double volume = within[0];
    for (std::vector<double> *integrals : {&within, &around})
      for (double &value : *integrals)
        value /= volume;

    std::array<double, 3> rates{};
    for (unsigned int d = 0; d < grid.dim; ++d)
      rates[d] =
        rate_per_crossing(degree + 1) / grid.size(surface.cells[cell]->id, d);
    std::sort(rates.begin(), rates.end());
    return largest_ratio(set.gram(around, set.size(degree + 1)),
                         set.gram(within, set.size(degree + 1))) /
           (rates[1] + rates[2]);
  }
} // namespace hpmaxwell
