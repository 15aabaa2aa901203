#pragma once

#include <hpmaxwell/kernels/table.h>

#include <map>

#include "discretization/mesh/root_range.h"
#include "face_neighbors.h"

namespace hpmaxwell
{
  /**
   * The numerical flux between two sides of a face, as indices of
   * kernels::Coupling.
   *
   * A film is in parallel with the outer side, but brings no E of its own. So
   * the face sees a medium with the sum of the two admittances, whose E is that
   * of the outer side times `transmission`. Without a film that is one.
   */
  struct FaceFlux
  {
    /// The outer side's share in the sum of its admittance and the film's.
    double transmission;

    /// The flux towards that medium, for a face that has it everywhere.
    std::uint32_t of_face;

    /// For the terms of the outer trace on such a face. It multiplies their E
    /// by the transmission.
    std::uint32_t of_term;

    /// For a face whose Subfaces differ: what the outer trace adds to the flux
    /// correction, which is both of the above in one.
    std::uint32_t of_outer_trace;

    /// What the inner trace adds to the same.
    std::uint32_t of_inner_trace;
  };

  /// The distinct media and fluxes of an OperatorTable. Each is computed when
  /// it is first asked for, and cells that are alike share its index.
  class CoefficientTables
  {
  public:
    /// The @p space must outlive it.
    explicit CoefficientTables(const Space &space);

    /// The index in `media` of a material in a cell, which may belong to an
    /// absorbing layer.
    std::uint32_t
    medium(unsigned int material, const CellId &id);

    /// The flux between two sides, with the films that lie between them. A null
    /// @p outer stands for the side of the domain.
    FaceFlux
    flux(const InnerSide &inner, const OuterSide *outer);

    /// The index of the flux towards a material or a FaceClosure, with no film.
    /// The box of what lies @p beyond is @p outer, if it has one.
    std::uint32_t
    coupling(const InnerSide &inner, int beyond, const CellId *outer = nullptr);

    /// The admittance of what lies @p beyond a material, relative to vacuum.
    double
    admittance(unsigned int material, int beyond) const;

    std::vector<kernels::Medium> media;

    /// For the upwind and for the centered flux. Entry 0 is the identity.
    std::vector<kernels::Coupling> couplings[2];

  private:
    /// Whether a face takes the upwind flux even if the case's is centered.
    bool
    needs_upwind(const InnerSide &inner, int beyond, const CellId *outer) const;

    /// The flux across films whose @p conductance is not zero.
    FaceFlux
    film_flux(unsigned int material, int beyond, double conductance);

    const Space &space;
    const Model &model;

    /// The normal and the rectangle of each lumped port.
    std::vector<std::pair<unsigned int, RootRange>> lumped_ports;

    std::map<std::array<double, 7>, std::uint32_t>      known_media;
    std::map<std::tuple<int, int, bool>, std::uint32_t> known_couplings;
    std::map<std::tuple<int, int, double>, FaceFlux>    known_films;
  };
} // namespace hpmaxwell
