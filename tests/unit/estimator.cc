// The jump estimate and the Poynting indicator, on fields whose jumps are
// known.

#include <hpmaxwell/adaptivity/estimator.h>

#include <gtest/gtest.h>

#include "fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// Three cells along x, each @p h long, in a medium of impedance 1/2.
  std::string
  three_cells(const unsigned int dim, const double h)
  {
    const std::string corners = message("set Lower corner = 0",
                                        dim > 1 ? ",0" : "",
                                        "\nset Upper corner = ",
                                        3 * h,
                                        dim > 1 ? ",1" : "",
                                        "\n");
    return message("set Units = natural\nset Dimension = ",
                   dim,
                   "\nsubsection Mesh\nset Root cells = 3",
                   dim > 1 ? ",1\n" : "\n",
                   corners,
                   "end\nsubsection Object all\nset Permittivity = 4\n",
                   corners,
                   "end\n");
  }

  /// A wave that runs along @p direction times x, with Ey = @p amplitudes in
  /// one mode of each cell.
  Field
  steps(const std::shared_ptr<const Space> &space,
        const std::array<double, 3>        &amplitudes,
        const double                        direction,
        const unsigned int                  mode = 0)
  {
    Field field(space);
    for (std::uint32_t c = 0; c < 3; ++c)
      {
        double      *modes = field.data<double>(c) + n_components * mode;
        const double value = amplitudes[space->topology->ids[c].index[0]];
        modes[electric(1)] = value;
        modes[magnetic(2)] = 2 * direction * value;
      }
    return field;
  }

  TEST(Estimate, ThePoyntingIndicatorSeesTheJumpWhereTheWaveEnters)
  {
    for (const double h : {1e-3, 7.0})
      for (const unsigned int p : {0, 3})
        for (const double direction : {1, -1})
          {
            const Case on(three_cells(1, h));
            const auto space = on.space(p);
            Field      field = steps(space, {5 * h, 2 * h, 1 * h}, direction);
            PortStates no_ports;
            const Estimate estimate(MaxwellOperator(space, Flux::upwind),
                                    {field, no_ports},
                                    0);

            // The flux and the energy density both go with the square of Ey.
            const double upstream = direction > 0 ? 5 : 1;
            const double jump = std::abs(upstream * upstream - 2 * 2) / (2 * 5);
            EXPECT_NEAR(estimate(1, 0).poynting_jump, jump, 1e-12);
            EXPECT_NEAR(estimate.indicators(1).smoothness[1],
                        jump * (2 << p),
                        1e-5);
          }
  }

  TEST(Estimate, ThePoyntingIndicatorFallsWithTheOrderOnlyWhereTheFieldIsSmooth)
  {
    // The largest value, for a profile that is projected onto n cells of
    // degree 2.
    const auto largest = [](const std::string &profile, const unsigned int n) {
      const Case on(message("set Units = natural\nset Dimension = 1\n"
                            "subsection Boundary\nset Default = periodic\nend\n"
                            "subsection Mesh\nset Lower corner = 0\n"
                            "set Upper corner = 1\nset Root cells = ",
                            n,
                            "\nend\nsubsection Initial field\nset E = 0;",
                            profile,
                            ";0\nset H = 0;0;",
                            profile,
                            "\nend"));
      const auto space = on.space(2);
      Field      field(space);
      project(on.model.initial_field, 0, field);
      PortStates     no_ports;
      const Estimate estimate(MaxwellOperator(space, Flux::upwind),
                              {field, no_ports},
                              0);
      double         jump = 0;
      for (std::uint32_t c = 0; c < n; ++c)
        jump = std::max(jump, estimate(c, 0).poynting_jump);
      return jump;
    };
    // A third of the way lies at the same place within a cell of either mesh.
    const std::string smooth = "2 + sin(2*pi*x)",
                      kinked = "2 + abs(sin(pi*(x - 1/3)))";
    EXPECT_NEAR(largest(smooth, 16) / largest(smooth, 64), 64, 6.4);
    EXPECT_NEAR(largest(kinked, 16) / largest(kinked, 64), 4, 0.4);
  }

  TEST(Estimate, ThePapersResidualIsTheMeanOverTheSurface)
  {
    const double h = 0.5;
    const Case   on(three_cells(2, h));
    const auto   space   = on.space(1);
    const auto   missing = [&](const std::array<double, 3> &amplitudes,
                             const unsigned int           mode,
                             const Residual               residual) {
      Field      field = steps(space, amplitudes, 1, mode);
      PortStates no_ports;
      return Estimate(MaxwellOperator(space, Flux::upwind),
                      {field, no_ports},
                      0,
                      residual)(1, 0)
        .spectrum[2];
    };

    // A jump of 3 on the face where the wave enters. With eps = 4 the first
    // missing mode holds h (eps + mu / Z^2) 3^2 / (4 (2 p + 3)).
    const double expected = h * 8 * 9 / 20;
    EXPECT_NEAR(missing({5, 2, 2}, 0, Residual::both_laws), expected, 1e-12);
    EXPECT_NEAR(missing({5, 2, 2}, 0, Residual::paper), expected, 1e-12);

    // Mode 2 is linear along the face, so its mean is zero.
    EXPECT_NEAR(missing({5, 2, 2}, 2, Residual::both_laws), expected, 1e-12);
    EXPECT_NEAR(missing({5, 2, 2}, 2, Residual::paper), 0, 1e-12);
  }
} // namespace
