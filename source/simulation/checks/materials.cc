#include <hpmaxwell/model/shape.h>

#include <iomanip>

#include "checks.h"
#include "discretization/media/media_terms.h"
#include "simulation/accuracy/lossy_sheets.h"
#include "simulation/energy/film_losses.h"

namespace hpmaxwell
{
  namespace
  {
    /// A wire's resistance exceeds that of a plane by its skin depth over its
    /// diameter.
    constexpr double wide = 1 / error_limit;

    /// By material: whether it has a thin wall.
    std::vector<double>
    find_thin_walls(const Space &space)
    {
      std::vector<double> is_thin(space.grid.model.scene.materials().size());
      for (const auto &walls : space.media()->walls)
        for (const MediaTerms::LossyWall &wall : walls)
          is_thin[wall.material] += wall.is_thin;
      space.communicator.sum(is_thin.data(), is_thin.size());
      return is_thin;
    }

    /// Films that lie on no face with a field.
    Warnings
    check_films(const SolverState &state)
    {
      const Scene        &scene = state.input.model.scene;
      std::vector<double> n_faces(scene.materials().size());
      for (const FilmLosses::Face &face :
           FilmLosses(state.field->space(),
                      state.maxwell->table(state.input.solver.flux))
             .faces)
        ++n_faces[face.material];
      state.input.communicator.sum(n_faces.data(), n_faces.size());

      Warnings warnings;
      for (const Scene::ObjectInfo &film : scene.films())
        if (n_faces[film.material] == 0)
          warnings.push_back(
            "Object " + film.name +
            " has no effect, since later objects replace all of this film, or "
            "it lies on metal or in a pec side, which shorts it. Move it, or "
            "change the order of the objects.");
      return warnings;
    }
  } // namespace

  Warnings
  check_materials(const SolverState &state)
  {
    const Model        &model    = state.input.model;
    const Scene::Media &media    = model.scene.media();
    Warnings            warnings = media.warnings;
    if (!model.scene.films().empty())
      for (std::string &text : check_films(state))
        warnings.push_back(std::move(text));
    if (media.skin.rates.empty())
      return warnings;

    const std::vector<double> is_thin = find_thin_walls(state.field->space());
    for (const Scene::ObjectInfo &object : model.scene.objects())
      if (const Material &metal = model.scene.materials()[object.material];
          metal.skin > 0 && object.volume != 0.0)
        {
          // Seen along its length, a wire is narrow both ways.
          const Point  size    = object.bounds.size();
          const double depth   = media.skin_depth(metal);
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
                     << media.skin_depth(material, omega);
              else
                text << " the permittivity is " << permittivity.real() << " - "
                     << std::abs(permittivity.imag()) << "j, the wavelength "
                     << 2 * pi / k.real() << " and the skin depth "
                     << 1 / std::abs(k.imag());
            }
          lines.push_back(text.str());
        }

    for (const std::string &name : LossySheets(model).names)
      lines.push_back(
        "Object " + name +
        " is a sheet, so the loss at its edge grows with the "
        "resolution. Give it its thickness if that loss matters.");
    return lines;
  }

  void
  refuse_misplaced_films(const Geometry &geometry)
  {
    const Domain &domain = geometry.grid.model.domain;
    for (const Scene::ObjectInfo &film : geometry.grid.model.scene.films())
      for (unsigned int d = 0; d < domain.dim; ++d)
        if (const double common =
              film.bounds.intersection(domain.box).size()[d];
            film.bounds.size()[d] > 0 ? common <= 0 :
                                        common < -domain.uncertainty(d))
          throw InputError(film.place + ": lies outside the domain");
  }
} // namespace hpmaxwell
