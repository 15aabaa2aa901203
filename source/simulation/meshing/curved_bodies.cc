// The members of CellSizes that deal with curved and slanted surfaces.

#include <hpmaxwell/discretization/grid.h>

#include "cell_sizes.h"
#include "model/geometry/box_width.h"
#include "tuning.h"
#include "wave_resolution.h"

namespace hpmaxwell
{
  namespace
  {
    /// Cut cells are bisected where a body is fewer than three of them wide.
    /// This is that number with a margin of 3%, of which a little is kept when
    /// bisections are counted.
    constexpr double cells_across_body = 3.1, usable_margin = 1.028;
  } // namespace

  /// By axis, the size of the cut cells of an object; infinite unless it is
  /// slanted.
  Point
  CellSizes::size_at_surface(const ObjectForm &object) const
  {
    const double wavenumber =
      std::max(std::abs(fastest_wave(model, 0, band)),
               object.is_metal ?
                 0 :
                 std::abs(fastest_wave(model, object.material, band)));

    // The height of a flat object that is turned a little is no length of its
    // field, but its width is.
    const double least = width_of(object.size, model.dim) / meshing::flattest;

    const double across =
      cells_across_body * (model.dim == 2 ? meshing::refinement_in_2d : 1);

    Point size(HUGE_VAL, HUGE_VAL, HUGE_VAL);
    for (unsigned int d = 0; d < model.dim; ++d)
      if (object.is_slanted[d] && object.size[d] > 0)
        size[d] = std::min(meshing::cut_share * radians / wavenumber,
                           std::max(object.size[d], least) / across);
    return size;
  }

  /// Whether an object is curved all round, and a few cells wide. Root planes
  /// for it would take its small cells through the absorbing layers.
  bool
  CellSizes::is_small_body(const ObjectForm &object) const
  {
    const Point size = size_at_surface(object);
    bool is_small    = may_bisect && model.dim > 1 && model.domain.is_open();
    for (unsigned int d = 0; d < model.dim; ++d)
      is_small = is_small && std::isfinite(size[d]) &&
                 object.bounds.size()[d] > 0 &&
                 object.size[d] < meshing::widest_small_body * size[d];
    return is_small;
  }

  /// Such an edge is graded by bisecting all axes, so its cells should be
  /// cubes.
  void
  CellSizes::add_curved_edges(const ObjectForm &object)
  {
    const Point  across = size_at_surface(object);
    const double size   = std::min({across[0], across[1], across[2]});
    for (unsigned int d = 0; d < model.dim && object.shapes_metal; ++d)
      for (const double plane : object.planes[d])
        sizes[d].request(plane, plane, size / meshing::refinement_at_seams);
  }

  void
  CellSizes::add_curves()
  {
    std::vector<const ObjectForm *> small;
    for (const ObjectForm &object : objects)
      add_curved_edges(object);
    for (const ObjectForm &object : objects)
      if (is_small_body(object))
        small.push_back(&object);
      else
        for (unsigned int d = 0; d < model.dim; ++d)
          if (const double size = size_at_surface(object)[d];
              std::isfinite(size))
            {
              // A wire is left to be bisected, as far as its root cells stay
              // two bisections below those of the waves.
              const double lower = object.bounds.lower[d],
                           upper = object.bounds.upper[d],
                           most  = meshing::cut_share * waves[d](lower, upper);
              sizes[d].request(
                lower,
                upper,
                std::ldexp(size,
                           std::clamp(std::ilogb(most / size) - 2,
                                      0,
                                      int(meshing::levels_left_to_wires))));
            }
    if (small.empty() || n_cells() > Grid::max_roots)
      return;

    // The gaps between planes round the sizes, so several are tried.
    const std::array<SizeFunction, 3> others    = sizes;
    const auto                        work_with = [&](const double coarsening) {
      sizes = others;
      for (const ObjectForm *body : small)
        for (unsigned int d = 0; d < model.dim; ++d)
          sizes[d].request(body->bounds.lower[d],
                           body->bounds.upper[d],
                           coarsening * size_at_surface(*body)[d]);
      return bisect_around(small);
    };
    std::pair<double, double> best(HUGE_VAL, 1);
    for (const double coarsening : {1.0, 1.5, 2.0, 3.0, 4.0, 8.0})
      best = std::min(best, {work_with(coarsening), coarsening});
    work_with(best.second);
  }

  /// Sets the regions that the present sizes need for some @p bodies. Returns
  /// about the work for a unit of time.
  double
  CellSizes::bisect_around(const std::vector<const ObjectForm *> &bodies)
  {
    std::array<std::vector<double>, 3> all;
    double inner = 1, outer = 1, shortest = HUGE_VAL;
    for (unsigned int d = 0; d < model.dim; ++d)
      {
        all[d]                = lines(d);
        const Boundary *sides = &model.domain.sides[2 * d];
        inner *= all[d].size() - 1;
        outer *=
          all[d].size() - 1 + 2 * std::count(sides, sides + 2, Boundary::pml);
        for (std::size_t i = 1; i < all[d].size(); ++i)
          shortest = std::min(shortest, all[d][i] - all[d][i - 1]);
      }

    regions.clear();
    double work = 0, finest = shortest;
    for (const ObjectForm *body : bodies)
      {
        const Point wanted = size_at_surface(*body);
        const Box  &bounds = body->bounds;
        double      excess = 1, least = HUGE_VAL;
        for (unsigned int d = 0; d < model.dim; ++d)
          for (std::size_t i = 1; i < all[d].size(); ++i)
            if (all[d][i] > bounds.lower[d] && all[d][i - 1] < bounds.upper[d])
              {
                const double size = all[d][i] - all[d][i - 1];
                excess            = std::max(excess, size / wanted[d]);
                least             = std::min(least, size);
              }
        const int    level = std::ceil(std::log2(excess / usable_margin));
        const double size  = std::ldexp(least, -level);
        if (level > 0 && !body->is_metal)
          regions.push_back({bounds, unsigned(level)});

        // Cells around it are bisected too, and hanging faces are dear.
        double count = 1;
        for (unsigned int d = 0; d < model.dim; ++d)
          count *= bounds.size()[d] / size + std::min(level, 2) * 2;
        work += (level > 0 ? 1.5 : 1) * count / size;
        finest = std::min(finest, size);
      }

    // A cell of a layer takes twice the work, and local steps gain about the
    // root of what they might.
    return work + (2 * outer - inner) / std::sqrt(finest * shortest);
  }
} // namespace hpmaxwell
