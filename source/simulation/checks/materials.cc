#include <iomanip>

#include "checks.h"
#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/media/media_terms.h"

namespace hpmaxwell
{
  namespace
  {
    /// A plate of so many skin depths has the resistance of a thick one to 1%.
    constexpr double thick = 3;

    /// A wire's resistance exceeds that of a plane by its skin depth over its
    /// diameter.
    constexpr double wide = 1 / error_limit;

    double
    skin_depth(const Model &model, const Material &metal, const double omega)
    {
      return model.units.speed * metal.skin * std::sqrt(2 / omega) /
             metal.permeability;
    }

    /// By material: whether its metal ends within that depth behind a wall.
    std::vector<double>
    find_thin_walls(const Space &space)
    {
      const Model        &model = space.grid.model;
      std::vector<double> is_thin(model.scene.materials().size());
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        for (const MediaTerms::LossyWall &wall : space.media()->walls[c])
          {
            const auto [middle, normal] = middle_of(space, wall.face);
            const double depth =
              thick * skin_depth(model,
                                 model.scene.materials()[wall.material],
                                 model.scene.media().lowest);

            // Facets lie off the true surface, so count from where it is
            // crossed.
            const double reach =
              depth +
              0.03 * norm(space.grid.box(space.topology->extent(c)).size());
            const Point from = middle - reach * normal,
                        way  = 3 * reach * normal;
            const std::vector<double> crossings =
              model.scene.crossings(from, from + way);
            const auto is_metal = [&](const double t) {
              return model.scene
                .materials()[model.scene.material_at(from + t * way)]
                .metal;
            };
            double metal = 0;
            for (std::size_t i = 0; i < crossings.size(); ++i)
              if (const double end =
                    i + 1 < crossings.size() ? crossings[i + 1] : 1;
                  is_metal((crossings[i] + end) / 2))
                metal += (end - crossings[i]) * norm(way);
            if (metal > 1e-3 * depth && metal < depth && !is_metal(1))
              is_thin[wall.material] = 1;
          }
      space.communicator.sum(is_thin.data(), is_thin.size());
      return is_thin;
    }
  } // namespace

  Warnings
  check_materials(const SolverState &state)
  {
    const Model        &model    = state.input.model;
    const Scene::Media &media    = model.scene.media();
    Warnings            warnings = media.warnings;
    if (media.skin.rates.empty())
      return warnings;

    const std::vector<double> is_thin = find_thin_walls(state.field->space());
    for (const Scene::ObjectInfo &object : model.scene.objects())
      if (const Material &metal = model.scene.materials()[object.material];
          metal.skin > 0 && object.volume != 0.0)
        {
          // Seen along its length, a wire is narrow both ways.
          const Point  size    = object.bounds.size();
          const double depth   = skin_depth(model, metal, media.lowest);
          const bool   is_wire = std::count_if(size.begin(),
                                             size.begin() + model.dim,
                                             [&](const double length) {
                                               return length < wide * depth;
                                             }) > 1;
          if (is_thin[object.material] > 0 || is_wire)
            warnings.push_back(
              message(std::setprecision(3),
                      "Object ",
                      object.name,
                      " has the skin depth ",
                      depth,
                      " at the frequency ",
                      media.lowest / (2 * pi),
                      ", which is not small against its ",
                      is_wire ? "curvature" : "thickness",
                      ", so a surface impedance gives too little loss there. "
                      "Raise the lowest frequency, or give a ",
                      is_wire ? "dielectric the Conductivity." :
                                "flat box a Sheet resistance."));
        }
    return warnings;
  }

  std::vector<std::string>
  describe_materials(const Model &model)
  {
    const Scene::Media      &media = model.scene.media();
    std::vector<std::string> lines;
    for (const Scene::ObjectInfo &object : model.scene.objects())
      if (const Material &material = model.scene.materials()[object.material];
          media.highest > 0 && object.material > 0 &&
          (!material.metal || material.skin > 0))
        {
          std::ostringstream text;
          text << std::setprecision(4) << "Material of " << object.name << ':';
          for (const double omega : {media.lowest, media.highest})
            {
              text << (omega == media.lowest ? " at " : "; at ")
                   << omega / (2 * pi);
              const std::complex<double> permittivity =
                                           model.permittivity(object.material,
                                                              omega),
                                         k = omega / model.units.speed *
                                             std::sqrt(permittivity *
                                                       material.permeability);
              if (material.metal)
                text << " the surface resistance is "
                     << model.units.impedance * material.skin *
                          media.skin(omega).real()
                     << " and the skin depth "
                     << skin_depth(model, material, omega);
              else
                text << " the permittivity is " << permittivity.real() << " - "
                     << std::abs(permittivity.imag()) << "j, the wavelength "
                     << 2 * pi / k.real() << " and the skin depth "
                     << 1 / std::abs(k.imag());
            }
          lines.push_back(text.str());
        }
    return lines;
  }

  void
  refuse_misplaced_films(const Staircase &staircase)
  {
    const Grid &grid   = staircase.grid;
    const Box  &domain = grid.model.domain.box;
    for (const Scene::ObjectInfo &film : grid.model.scene.films())
      {
        const Box part = film.bounds.intersection(domain);
        Span      span = grid.span(part);
        for (unsigned int d = 0; d < grid.dim; ++d)
          if (film.bounds.size()[d] > 0 ?
                part.size()[d] <= 0 :
                film.bounds.lower[d] <= domain.lower[d] ||
                  film.bounds.lower[d] >= domain.upper[d])
            throw InputError(film.place +
                             ": a film must lie inside the domain, and not in "
                             "one of its sides");
          else if (film.bounds.size()[d] == 0)
            {
              // The cells on both sides, whatever the rounding of its plane.
              span.begin[d] -= 64;
              span.end[d] += 64;
            }
        if (const CutCells *cut = staircase.cut_cells())
          cut->geometry->for_each_box(span, [&](const std::uint32_t box) {
            throw InputError(
              message(film.place,
                      ": a film cannot touch the cut cells of a curved or "
                      "slanted surface, as it does near ",
                      grid.box(cut->geometry->ids[box]).center(),
                      ". Move it, use smaller cells, or set Mesh/Surfaces = "
                      "staircase"));
          });
      }
  }
} // namespace hpmaxwell
