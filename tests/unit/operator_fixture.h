#pragma once

#include <hpmaxwell/operators/stepper.h>

#include "cut_fixture.h"

namespace hpmaxwell::tests
{
  /// The product that goes with Field::norm_square(), by polarisation.
  inline double
  product(const Field &a, const Field &b)
  {
    const double scale = std::sqrt(a.norm_square() / b.norm_square());
    Field        sum(a.shared_space());
    for (std::size_t i = 0; i < n_components * a.space().n_modes(); ++i)
      sum.data<double>()[i] = a.data<double>()[i] + scale * b.data<double>()[i];
    return (sum.norm_square() - 2 * a.norm_square()) / (2 * scale);
  }

  inline Field
  applied(const Flux flux, Field &field)
  {
    Field result(field.shared_space(), field.precision());
    MaxwellOperator(field.shared_space(), flux).vmult(result, field);
    return result;
  }

  inline FieldFormula
  formula(const CutCase     &setup,
          const std::string &electric,
          const std::string &magnetic)
  {
    Parameters  parameters;
    const Model model(Case::declare(
      parameters,
      message("set Dimension = ",
              setup.grid.dim,
              "\nset Units = natural\nsubsection Mesh\nset Lower corner = 0, 0",
              setup.grid.dim == 3 ? ", 0" : "",
              "\nset Upper corner = 1, 1",
              setup.grid.dim == 3 ? ", 1" : "",
              "\nend\nsubsection Initial field\nset E = ",
              electric,
              "\nset H = ",
              magnetic,
              "\nend\n")));
    return model.initial_field;
  }

  /// The energy of a field after some of the shortest steps, over that before.
  inline double
  growth(Field                    field,
         const Flux               flux,
         const Stepper::Settings &settings,
         const unsigned int       n_steps)
  {
    const double          start = field.norm_square();
    const MaxwellOperator maxwell(field.shared_space(), flux);
    Stepper               stepper(maxwell, field, settings);
    for (double time = 0; time < n_steps * stepper.limit().first;
         time += stepper.step())
      stepper.advance(time, stepper.step());
    return field.norm_square() / start;
  }

  /// Expects the centered operator to be skew on two fields, and the upwind one
  /// to add a symmetric loss.
  inline void
  expect_skew_plus_penalty(Field a, Field b, const double tolerance)
  {
    const Field skew_a = applied(Flux::centered, a),
                skew_b = applied(Flux::centered, b),
                full_a = applied(Flux::upwind, a),
                full_b = applied(Flux::upwind, b);
    const double scale = std::sqrt(a.norm_square() * full_b.norm_square());
    EXPECT_NEAR(product(a, skew_b), -product(b, skew_a), tolerance * scale);
    EXPECT_NEAR(product(a, full_b) - product(a, skew_b),
                product(b, full_a) - product(b, skew_a),
                tolerance * scale);
    EXPECT_LT(product(a, full_a), 0);
  }

  /// Expects each integrator to be stable on the fields that @p make returns.
  inline void
  expect_stable(const std::function<Field()> &make)
  {
    for (const auto &[flux, integrator] :
         {std::pair(Flux::upwind, Integrator::order_4),
          {Flux::upwind, Integrator::order_6},
          {Flux::upwind, Integrator::order_8},
          {Flux::centered, Integrator::leapfrog}})
      {
        Stepper::Settings settings;
        settings.integrator = integrator;
        // The leapfrog scheme keeps an energy that differs on the finest modes.
        EXPECT_LT(growth(make(), flux, settings, 60),
                  flux == Flux::upwind ? 1 : 2);
      }
  }
} // namespace hpmaxwell::tests
