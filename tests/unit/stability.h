#pragma once

#include <hpmaxwell/operators/stepper.h>

#include <gtest/gtest.h>

namespace hpmaxwell::tests
{
  /// Whether a case has absorbing layers or ports. These hold energy that the
  /// norm of a field leaves out, and give some of it back.
  inline bool
  is_open(const Model &model)
  {
    const auto &sides = model.domain.sides;
    return !model.ports.empty() || std::count(sides.begin(),
                                              sides.begin() + 2 * model.dim,
                                              Boundary::pml) > 0;
  }

  /**
   * The largest factor by which the squared norm of a field, in absorbing
   * layers too, exceeds its lowest earlier value within @p n_steps of the
   * shortest steps. The upwind flux removes much of a random field at once, so
   * its start would hide a mode that grows slowly.
   *
   * A symplectic scheme keeps a nearby energy, about which the norm swings. So
   * with the centered flux the comparison is with the start.
   */
  inline double
  growth(Field                    field,
         const Flux               flux,
         const Stepper::Settings &settings,
         const unsigned int       n_steps)
  {
    const Space &space       = field.space();
    const auto   norm_square = [&] {
      double sum = 0;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        sum += field.norm_square(c);
      return sum;
    };

    const MaxwellOperator maxwell(field.shared_space(), flux);
    Stepper               stepper(maxwell, field, settings);
    const unsigned int    per_step = 1U << (stepper.n_clusters() - 1);
    double                lowest = norm_square(), most = 0;
    for (unsigned int i = 0; i < n_steps && most < 1e20; i += per_step)
      {
        stepper.advance(0, stepper.step());
        const double now = norm_square();
        if (!std::isfinite(now))
          return HUGE_VAL;
        most = std::max(most, now / lowest);
        if (flux == Flux::upwind)
          lowest = std::clamp(now, 1e-20, lowest);
      }
    return most;
  }

  /// The growth() that a stable run stays below.
  inline double
  stable_growth(const Model &model, const Flux flux)
  {
    return flux == Flux::centered ? 2 : is_open(model) ? 1.05 : 1.001;
  }

  /// Expects each integrator that suits the case to be stable on the fields
  /// that @p make returns, for as long as @p n_steps ordinary steps take.
  inline void
  expect_stable(const std::function<Field()> &make, const unsigned int n_steps)
  {
    for (const Integrator integrator : {Integrator::order_4,
                                        Integrator::order_6,
                                        Integrator::order_8,
                                        Integrator::leapfrog})
      {
        const TimeScheme &scheme = TimeScheme::of(integrator);
        const Flux flux  = scheme.is_symplectic ? Flux::centered : Flux::upwind;
        Field      field = make();
        const Model &model = field.space().grid.model;
        if (scheme.is_symplectic && is_open(model))
          continue;
        Stepper::Settings settings;
        settings.integrator = integrator;
        EXPECT_LT(
          growth(std::move(field), flux, settings, n_steps / scheme.counts_as),
          stable_growth(model, flux))
          << scheme.name;
      }
  }
} // namespace hpmaxwell::tests
