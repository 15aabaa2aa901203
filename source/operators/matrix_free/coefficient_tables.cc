#include "coefficient_tables.h"

namespace hpmaxwell
{
  CoefficientTables::CoefficientTables(const Grid &grid)
    : grid(grid)
    , model(grid.model)
    , has_upwind_layers(grid.layout().version > 1)
  {
    for (std::vector<kernels::Coupling> &list : couplings)
      list = {{{1, 1}, {0, 0}}};
  }

  std::uint32_t
  CoefficientTables::medium(const unsigned int index, const CellId &id)
  {
    std::array<double, 7> key = {double(index)};
    for (unsigned int d = 0; d < 3; ++d)
      {
        key[1 + d] = grid.stretch(id, d).sigma;
        key[4 + d] = grid.stretch(id, d).alpha;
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
          if (key[1 + d] > 0)
            {
              medium.stretch[d]     = key[1 + d];
              medium.shift          = grid.frequency_shift();
              medium.extra_shift[d] = key[4 + d] - medium.shift;
            }
      }
    return place->second;
  }

  std::uint32_t
  CoefficientTables::coupling(const unsigned int material,
                              const int          beyond,
                              const bool         need_upwind)
  {
    // An absorbing layer shortens waves until its cells cannot resolve them.
    // The centered flux would send those back.
    const bool always_upwind =
      beyond == open || (need_upwind && has_upwind_layers);
    const auto [place, is_new] =
      known_couplings.try_emplace({material, beyond, always_upwind},
                                  couplings[0].size());
    if (is_new)
      {
        // The share of the other side in the sum of impedances.
        const double own = model.scene.materials()[material].impedance();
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

  const CoefficientTables::FilmCoupling &
  CoefficientTables::film_coupling(const unsigned int material,
                                   const int          beyond,
                                   const double       conductance)
  {
    const double own   = admittance(material, material),
                 other = admittance(material, beyond),
                 both = other + conductance, sum = own + both;
    const std::uint32_t first  = couplings[0].size();
    const auto [place, is_new] = known_films.try_emplace(
      {material, beyond, conductance},
      FilmCoupling{other / both, first, first + 1, first + 2});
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
