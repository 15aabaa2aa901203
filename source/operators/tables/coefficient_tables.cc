#include "coefficient_tables.h"

namespace hpmaxwell
{
  CoefficientTables::CoefficientTables(const Space &space)
    : space(space)
    , model(space.grid.model)
  {
    for (std::vector<kernels::Coupling> &list : couplings)
      list = {{{1, 1}, {0, 0}}};
    for (const Port &port : model.ports)
      if (port.kind == Port::Kind::lumped)
        lumped_ports.emplace_back(port.axis,
                                  RootRange(space.grid, port.rectangle));
  }

  std::uint32_t
  CoefficientTables::medium(const unsigned int index, const CellId &id)
  {
    std::array<double, 7> key = {double(index)};
    for (unsigned int d = 0; d < 3; ++d)
      {
        key[1 + d] = space.grid.stretch(id, d).sigma;
        key[4 + d] = space.grid.stretch(id, d).alpha;
      }
    const auto [place, is_new] = known_media.try_emplace(key, media.size());
    if (is_new)
      {
        const Material  &material = model.scene.materials()[index];
        const double     c        = model.units.speed;
        kernels::Medium &medium   = media.emplace_back();
        medium.inverse[0]         = c / material.permittivity;
        medium.inverse[1]         = c / material.permeability;
        medium.loss               = model.loss_rate(index);
        for (unsigned int d = 0; d < 3; ++d)
          if (const Grid::Stretch &stretch = space.grid.stretch(id, d);
              stretch.sigma > 0)
            {
              medium.stretch[d] = stretch.sigma;
              medium.shift[d]   = stretch.alpha;
              medium.absorbs    = true;
            }
      }
    return place->second;
  }

  FaceFlux
  CoefficientTables::flux(const InnerSide &inner, const OuterSide *outer)
  {
    const int    beyond      = material_beyond(space, inner, outer);
    const double conductance = film_conductance(space, inner, outer);
    if (conductance > 0)
      return film_flux(inner.material, beyond, conductance);

    // The correction depends on the jump alone, so the inner trace takes the
    // negative of the outer one's coupling, which follows it in the list.
    const std::uint32_t plain =
      coupling(inner, beyond, outer ? outer->id : nullptr);
    return {1, plain, 0, plain, plain + 1};
  }

  bool
  CoefficientTables::needs_upwind(const InnerSide &inner,
                                  const int        beyond,
                                  const CellId    *outer) const
  {
    // An open end absorbs only through the penalty.
    if (beyond == open_end)
      return true;

    // An absorbing layer shortens waves until its cells cannot resolve them.
    // The centered flux would send those back.
    if (space.grid.n_absorbing_axes(inner.id) > 0 ||
        (outer && space.grid.n_absorbing_axes(*outer) > 0))
      return true;

    // A lumped port's circuit is solved together with the Riemann problem.
    return std::any_of(lumped_ports.begin(),
                       lumped_ports.end(),
                       [&](const auto &port) {
                         return port.first == inner.face / 2 &&
                                port.second.has_face(inner.id, inner.face);
                       });
  }

  std::uint32_t
  CoefficientTables::coupling(const InnerSide &inner,
                              const int        beyond,
                              const CellId    *outer)
  {
    const bool always_upwind = needs_upwind(inner, beyond, outer);
    const auto [place, is_new] =
      known_couplings.try_emplace({inner.material, beyond, always_upwind},
                                  couplings[0].size());
    if (!is_new)
      return place->second;

    // Between the impedances Z within and Z' beyond, let s = Z' / (Z + Z'). The
    // Riemann problem then corrects the inner traces by
    //   (1 - s) [E] + Z s n x [H]   and   s [H] - (1 - s) / Z n x [E],
    // where [.] is the jump outwards. An electric wall has Z' = 0, and a
    // magnetic one an infinite Z'. The centered flux lacks the second terms.
    const double own = model.scene.materials()[inner.material].impedance();
    const double other =
      beyond >= 0 ? model.scene.materials()[beyond].impedance() : own;
    const double share = beyond == electric_wall ? 0 :
                         beyond == magnetic_wall ? 1 :
                                                   other / (own + other);
    for (const unsigned int centered : {0, 1})
      for (const double sign : {1, -1})
        {
          const double damping = centered && !always_upwind ? 0 : sign;
          couplings[centered].push_back(
            {{sign * (1 - share), sign * share},
             {damping * own * share, damping * (1 - share) / own}});
        }
    return place->second;
  }

  double
  CoefficientTables::admittance(const unsigned int material,
                                const int          beyond) const
  {
    return beyond == magnetic_wall ?
             0 :
             1 / model.scene.materials()[beyond >= 0 ? beyond : material]
                   .impedance();
  }

  FaceFlux
  CoefficientTables::film_flux(const unsigned int material,
                               const int          beyond,
                               const double       conductance)
  {
    // These are the weights of coupling(), written with admittances, for the
    // film and the outer side together. A film dissipates in any case, so the
    // centered flux takes the same.
    const double own   = admittance(material, material),
                 other = admittance(material, beyond),
                 both = other + conductance, sum = own + both;
    const std::uint32_t first  = couplings[0].size();
    const auto [place, is_new] = known_films.try_emplace(
      {material, beyond, conductance},
      FaceFlux{other / both, first, first + 1, first + 2, first + 3});
    if (is_new)
      for (std::vector<kernels::Coupling> &list : couplings)
        list.insert(list.end(),
                    {{{both / sum, own / sum}, {1 / sum, own * both / sum}},
                     {{other / both, 1}, {0, 0}},
                     {{other / sum, own / sum}, {1 / sum, own * other / sum}},
                     {{-both / sum, -own / sum},
                      {-1 / sum, -own * both / sum}}});
    return place->second;
  }
} // namespace hpmaxwell
