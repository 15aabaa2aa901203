#pragma once

#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /**
   * By how much the results of a case change, to first order, when a thin
   * layer is added or taken away. Each function gives the relative change for a
   * unit of thickness, at the worst frequency of the band. Times a thickness,
   * it is what Domain::geometry_tolerance bounds.
   */
  class Sensitivity
  {
  public:
    /// @p model must outlive it.
    explicit Sensitivity(const Model &model);

    /// The largest wavenumber |k| in a material, and at least that of vacuum. A
    /// face that moves by d shifts phases by k d.
    double
    wavenumber(unsigned int material) const;

    /**
     * For a layer of one medium in place of another.
     *
     * A layer of thickness d reflects k d |e1 / e2 - 1| / 2 of a wave whose E
     * is tangential, where e1 and e2 are the complex permittivities. If E is
     * normal, the two change places. So the larger ratio counts, and that of
     * the permeabilities too. A near field varies over a @p length, whose
     * inverse then stands for k.
     */
    double
    of_layer(unsigned int medium, unsigned int other, double length) const;

    /**
     * For closing a gap between two conductors, whose faces overlap by a
     * @p depth at least.
     *
     * The gap is a capacitor, with the reactance Z0 d / (k A) for an area A. In
     * a circuit of 50 ohms, a short in its place changes S by 4 d / (k A). A
     * line of a smaller height than the depth, given as @p length, feels more.
     * The gap is also a resonator, whose lines have a relative width of about
     * d / depth. These count twenty times, since they are strong however
     * narrow.
     */
    double
    of_gap(double depth, double length) const;

  private:
    const Model        &model;
    std::vector<double> omegas; ///< Angular frequencies across the band.
  };
} // namespace hpmaxwell
