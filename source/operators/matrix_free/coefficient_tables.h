#pragma once

#include <hpmaxwell/discretization/grid.h>
#include <hpmaxwell/kernels/table.h>

#include <map>

namespace hpmaxwell
{
  /// The distinct media and fluxes that an OperatorTable refers to.
  class CoefficientTables
  {
  public:
    explicit CoefficientTables(const Grid &grid);

    /// What lies beyond a face, unless it is one of the scene's materials.
    enum Beyond : int
    {
      electric_wall = -1,
      magnetic_wall = -2,
      open          = -3
    };

    /// The index of a material in a cell.
    std::uint32_t
    medium(unsigned int material, const CellId &id);

    /// The index of the flux from a material. Coupling 0 is the identity, and
    /// each other one is followed by its negative. The face may @p need_upwind,
    /// in an absorbing layer or on a lumped port.
    std::uint32_t
    coupling(unsigned int material, int beyond, bool need_upwind);

    /// The same across a @p film. It applies to the exterior trace, and the
    /// next to the own.
    std::uint32_t
    film_coupling(unsigned int material,
                  unsigned int beyond,
                  unsigned int film);

    std::vector<kernels::Medium>   media;
    std::vector<kernels::Coupling> couplings[2]; ///< Upwind and centered.

  private:
    const Grid  &grid;
    const Model &model;
    const bool   has_upwind_layers;

    std::map<std::array<double, 7>, std::uint32_t>       known_media;
    std::map<std::tuple<int, int, bool>, std::uint32_t>  known_couplings;
    std::map<std::array<unsigned int, 3>, std::uint32_t> known_films;
  };
} // namespace hpmaxwell
