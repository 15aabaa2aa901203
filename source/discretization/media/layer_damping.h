#pragma once

#include "discretization/fe/cell_parts.h"

namespace hpmaxwell
{
  /**
   * Keeps media of negative permittivity stable in the absorbing layer.
   *
   * Their surfaces guide plasmons, some of which are backward waves, and a
   * stretch s that damps forward waves amplifies these. Let the layer stretch
   * x, and let the media vary along y alone. A free field that goes as
   * \f$e^{\lambda t}\f$, with H along z, then has
   * \f[ \int \frac{|\partial_x H|^2}{\lambda s^2 \varepsilon_y}
   *   + \frac{|\partial_y H|^2}{\lambda \varepsilon_x}
   *   + \lambda |H|^2 = 0, \f]
   * and cannot grow if \f$s^2 \varepsilon_y\f$ is passive. So a negative
   * permittivity needs a loss angle of twice the angle of s, and only for the
   * component of E that is normal to its surfaces.
   *
   * The oscillators get that damping, for that component. The currents along a
   * film or a mirror, which decide what it reflects and guides, stay as they
   * are. So does a medium that fills a whole side of the domain, or a half
   * space, since these have no backward waves.
   */
  class LayerDamping
  {
  public:
    /// Whether anything may be damped beyond a @p side of the domain. It goes
    /// by the bounds of the objects, and so needs no mesh.
    static bool
    may_act(const Model &model, unsigned int side);

    /// All processes must call it.
    explicit LayerDamping(const Space &space);

    /// Adds the damping to a stage of a @p part of an own cell. The vectors
    /// start with the cell.
    template <typename Number>
    void
    add_stage(std::uint32_t   cell,
              const CellPart &part,
              const Number   *source,
              Number         *result,
              double          step) const;

    /// The largest damping that it gives an oscillator there.
    double
    highest_rate(std::uint32_t cell, const CellPart &part) const;

  private:
    /// An oscillator that makes a permittivity negative.
    struct Term
    {
      unsigned int state;   ///< Its current, among the states of the medium.
      double       damping; ///< That it has anyway.
      double       top;     ///< The angular frequency where that band ends.
    };

    struct Medium
    {
      std::vector<Term> terms;

      /// By side, the axes along which it ends within that layer, as bits.
      std::array<unsigned int, 6> normals{};
    };

    static std::vector<Term>
    list_terms(const Material &material);

    void
    find_normals();

    /// What a term lacks of its damping, by component of E.
    std::array<double, 3>
    rates(const CellId &id, const Medium &medium, const Term &term) const;

    const Space        &space;
    std::vector<Medium> media; ///< By material.
  };
} // namespace hpmaxwell
