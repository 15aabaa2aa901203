#include <hpmaxwell/operators/assembled_operator.h>
#include <hpmaxwell/operators/stepper.h>

#include <gtest/gtest.h>

#include "fixture.h"
#include "operators/sources/excitation.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// Calls @p check with random anisotropic hp meshes.
  template <typename Check>
  void
  on_random_meshes(const bool lossless, const Check &check)
  {
    std::mt19937 random(lossless);
    for (unsigned int trial = 0; trial < 24; ++trial)
      {
        SCOPED_TRACE(trial);
        const unsigned int dim = 1 + trial % 3;
        const Case         on(random_case(random, dim, lossless),
                      {dim > 1 && trial % 4 > 0, dim > 1 && trial % 2});
        for (unsigned int pass = 0; pass < (dim < 3 ? 4 : 2); ++pass)
          on.refine_at_random(random, dim < 3 ? 3 : 5);
        check(on, on.random_space(random, dim < 3 ? 7 : 3), random);
      }
  }

  TEST(MaxwellOperator, EqualsTheAssembledOne)
  {
    on_random_meshes(
      false,
      [](const Case                         &on,
         const std::shared_ptr<const Space> &space,
         std::mt19937                       &random) {
        for (const Flux flux : {Flux::upwind, Flux::centered})
          {
            Field       u = random_field(space, random), difference(space);
            const Field tabulated = applied(flux, u);
            const AssembledOperator matrix(*on.mesh, space, flux);
            for (std::size_t i = 0;
                 i < std::size_t(n_components) * space->n_modes();
                 ++i)
              difference.data<double>()[i] =
                matrix.rate(u.data<double>(), i) - tabulated.data<double>()[i];
            EXPECT_LT(std::sqrt(difference.norm_square() /
                                tabulated.norm_square()),
                      1e-12);
          }
      });
  }

  /// How far a kernel's `L u` lies from @p exact, relative to the largest
  /// entry.
  template <typename Number>
  double
  kernel_error(const kernels::Sweeps<Number> &sweeps,
               const MaxwellOperator         &maxwell,
               const Field                   &u,
               const std::vector<double>     &exact)
  {
    std::vector<std::uint32_t> cells;
    for (std::uint32_t c = 0; c < u.space().n_cells; ++c)
      if (u.space().n_modes(c) > 0)
        cells.push_back(c);
    std::vector<Number> source(exact.size() + n_components), result = source;
    std::copy_n(u.data<double>(), exact.size(), source.begin());
    const double steps[2] = {1, 1};
    sweeps.update(maxwell.table(maxwell.flux),
                  cells.data(),
                  cells.size(),
                  source.data(),
                  result.data(),
                  result.data(),
                  steps);

    double error = 0, largest = 0;
    for (std::size_t i = 0; i < exact.size(); ++i)
      {
        error   = std::max(error, std::abs(result[i] - exact[i]));
        largest = std::max(largest, std::abs(exact[i]));
      }
    return error / largest;
  }

  TEST(MaxwellOperator,
       EveryInstructionSetOfThisProcessorIsRightInBothPrecisions)
  {
    std::mt19937 random(7);
    for (unsigned int dim = 1; dim <= 3; ++dim)
      {
        const Case on(random_case(random, dim, false), {dim > 1, false});
        for (unsigned int pass = 0; pass < 4 - dim; ++pass)
          on.refine_at_random(random, 3);
        const auto          space = on.random_space(random, dim < 3 ? 7 : 4);
        const Field         u     = random_field(space, random);
        std::vector<double> exact(std::size_t(n_components) * space->n_modes());
        const AssembledOperator matrix(*on.mesh, space, Flux::upwind);
        for (std::size_t i = 0; i < exact.size(); ++i)
          exact[i] = matrix.rate(u.data<double>(), i);

        const MaxwellOperator maxwell(space, Flux::upwind);
        for (const auto *set = kernels::available(); *set; ++set)
          {
            EXPECT_LT(kernel_error((*set)->in_double, maxwell, u, exact), 1e-12)
              << (*set)->name;
            EXPECT_LT(kernel_error((*set)->in_single, maxwell, u, exact), 1e-5)
              << (*set)->name;
          }
      }
  }

  TEST(MaxwellOperator, CenteredIsSkewAndUpwindDissipative)
  {
    on_random_meshes(
      true,
      [](const Case &,
         const std::shared_ptr<const Space> &space,
         std::mt19937                       &random) {
        Field u = random_field(space, random), v = random_field(space, random);
        const Field lu     = applied(Flux::centered, u),
                    lv     = applied(Flux::centered, v);
        const double scale = std::sqrt(lu.norm_square() * v.norm_square());
        EXPECT_LT(std::abs(energy_product(lu, v) + energy_product(u, lv)),
                  1e-13 * scale);
        EXPECT_LT(energy_product(applied(Flux::upwind, u), u), -0.01 * scale);
      });
  }

  TEST(MaxwellOperator, GivesTheRateAtWhichAStepperMovesFieldAndPorts)
  {
    const Case on(
      "set Dimension = 2\nset Units = natural\nsubsection Mesh\n"
      "set Lower corner = 0,0\nset Upper corner = 2,1\nset Root cells = 4,2\n"
      "end\nsubsection Boundary\nset X upper = pml\nend\n"
      "subsection Object block\nset Lower corner = 1,0\n"
      "set Upper corner = 1.5,0.5\nset Lorentz = 1, 0.7, 0.1\nend\n"
      "subsection Port a\nset Direction = +x\nset Mode = TE10\n"
      "set Lower corner = 0,0\nset Upper corner = 0,1\nset Excite = true\n"
      "set Frequency range = 0.6,0.9\nend");
    const auto            space = on.space(2);
    Excitation            excitation(on.model, &on.model.ports[0], 100);
    const MaxwellOperator maxwell(space, Flux::upwind, &excitation);
    Field                 field(space), rate(space);
    PortStates            ports = maxwell.ports_at_rest(), port_rates;
    Stepper               stepper(maxwell, {field, ports}, Stepper::Settings());

    // Go on to the middle of the pulse.
    double time = 0;
    while (time < on.model.ports[0].waveform->duration() / 2)
      {
        stepper.advance(time, stepper.step());
        time += stepper.step();
      }

    const auto numbers = [&](const SystemState &state) {
      const double       *first = state.field.data<double>();
      std::vector<double> all(first, first + n_components * space->n_modes());
      for (const std::complex<double> &x : state.ports[0])
        all.insert(all.end(), {x.real(), x.imag()});
      return all;
    };
    const double step   = 1e-5;
    const auto   before = numbers({field, ports});
    stepper.advance(time, step);
    maxwell.apply({rate, port_rates}, {field, ports}, time + step);
    stepper.advance(time + step, step);
    const auto after = numbers({field, ports}),
               rates = numbers({rate, port_rates});
    EXPECT_GT(std::abs(port_rates[0].back()), 1e-2);
    for (std::size_t i = 0; i < rates.size(); ++i)
      ASSERT_NEAR((after[i] - before[i]) / (2 * step),
                  rates[i],
                  1e-7 * (1 + std::abs(rates[i])))
        << i;
  }

  TEST(MaxwellOperator, DampingJumpsOnlyTakesEnergy)
  {
    on_random_meshes(true,
                     [](const Case &,
                        const std::shared_ptr<const Space> &space,
                        std::mt19937                       &random) {
                       Field                 u = random_field(space, random);
                       const MaxwellOperator centered(space, Flux::centered);
                       PortStates            no_ports;
                       for (unsigned int i = 0; i < 30; ++i)
                         {
                           const double before = u.norm_square();
                           centered.damp_jumps({u, no_ports}, 0);
                           EXPECT_LT(u.norm_square(), before);
                         }
                     });
  }
} // namespace
