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

    /**
     * The flux across a film. The film is in parallel with the other side, but
     * brings no E of its own. So the face sees a medium with the sum of the two
     * admittances, whose E is that of the other side times `transmission`.
     */
    struct FilmCoupling
    {
      double        transmission; ///< The other side's share of that sum.
      std::uint32_t of_face;      ///< The flux towards that medium.
      std::uint32_t of_term;      ///< Multiplies E by the transmission.

      /// For a part of a face: both in one. The next applies to the own trace.
      std::uint32_t of_part;
    };

    /// That for a film of some @p conductance, with no wall @p beyond it but a
    /// magnetic one.
    const FilmCoupling &
    film_coupling(unsigned int material, int beyond, double conductance);

    /// The admittance of what lies @p beyond a material, relative to vacuum.
    double
    admittance(unsigned int material, int beyond) const;

    std::vector<kernels::Medium>   media;
    std::vector<kernels::Coupling> couplings[2]; ///< Upwind and centered.

  private:
    const Grid  &grid;
    const Model &model;
    const bool   has_upwind_layers;

    std::map<std::array<double, 7>, std::uint32_t>       known_media;
    std::map<std::tuple<int, int, bool>, std::uint32_t>  known_couplings;
    std::map<std::tuple<int, int, double>, FilmCoupling> known_films;
  };
} // namespace hpmaxwell
