#pragma once

#include "cut_fixture.h"
#include "stability.h"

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
} // namespace hpmaxwell::tests
