#include <hpmaxwell/adaptivity/adapt.h>
#include <hpmaxwell/operators/stepper.h>

#include "operator_fixture.h"

namespace hpmaxwell::tests
{
  TEST(CutOperator, IsSkewPlusAPenalty)
  {
    for_random_scenes(30,
                      {"pec", "pmc", "periodic"},
                      true,
                      [](const CutCase &setup, std::mt19937 &random) {
                        const auto space = setup.random_space(random, 0, 3);
                        Field      a     = random_field(space, random);
                        expect_skew_plus_penalty(std::move(a),
                                                 random_field(space, random),
                                                 1e-12);
                      });
  }

  TEST(CutOperator, AConstantFieldStays)
  {
    for (const bool with_metal : {false, true})
      for_random_scenes(
        16,
        {with_metal ? "pec" : "periodic"},
        with_metal,
        [&](const CutCase &setup, std::mt19937 &random) {
          Field field(setup.random_space(random, 0, 3));
          project(formula(setup,
                          with_metal ? "0; 0; 0" : "3; -1; 2",
                          "1; 2; -2"),
                  0,
                  field);
          // Faces that are flat to 2e-7 of the domain count as flat, and rates
          // are about 100.
          EXPECT_LT(std::sqrt(applied(Flux::upwind, field).norm_square() /
                              field.norm_square()),
                    1e-4);
        });
  }

  TEST(CutOperator, DifferentiatesPolynomialsExactly)
  {
    // Tangential E vanishes on the sides, and Faraday's law takes the weak
    // form.
    for_random_scenes(
      10, {"pec"}, false, [](const CutCase &setup, std::mt19937 &random) {
        Field field(setup.random_space(random, 4, 4));
        project(formula(setup, "0; 0; x*(1-x)*y*(1-y)", "0; 0; 0"), 0, field);
        const auto [error, whole] = compare(
          applied(Flux::upwind, field),
          formula(setup, "0; 0; 0", "-x*(1-x)*(1-2*y); (1-2*x)*y*(1-y); 0"),
          0);
        EXPECT_LT(std::sqrt(error / whole), 1e-4);
      });
  }

  TEST(CutOperator, NoPlacementIsUnstable)
  {
    for_random_scenes(
      24,
      {"pec", "periodic", "pmc"},
      true,
      [](const CutCase &setup, std::mt19937 &random) {
        const auto space =
          setup.random_space(random, 0, setup.grid.dim == 2 ? 5 : 2);
        expect_stable([&] { return random_field(space, random); },
                      setup.grid.dim == 2 ? 2000 : 120);
      });
  }

  TEST(CutOperator, NoPlacementOfABodyShortensTheStep)
  {
    for (unsigned int seed = 0; seed < 40; ++seed)
      {
        // Bodies some cells thick, whose surfaces pass on or just beside the
        // grid.
        std::mt19937       random(seed);
        const unsigned int dim    = 2 + seed % 2;
        const auto         offset = [&] {
          return (random() % 2 ? 1 : -1) *
                 std::pow(10.0, -double(random() % 120) / 10 - 1.5);
        };
        const auto list = [&](const double x) {
          return dim == 2 ? message(x, ", ", x) : message(x, ", ", x, ", ", x);
        };
        const std::string text =
          message(std::setprecision(17),
                  "set Dimension = ",
                  dim,
                  "\nsubsection Mesh\nset Lower corner = ",
                  list(-4),
                  "\nset Upper corner = ",
                  list(4),
                  "\nend\nsubsection Object body\nset ",
                  seed % 4 < 2 ?
                    message(std::setprecision(17),
                            "Shape = sphere\nset Radius = ",
                            std::sqrt(4 + random() % 6) + offset()) :
                    message(std::setprecision(17),
                            "Lower corner = ",
                            list(-1.7 - 0.3 * (random() % 2)),
                            "\nset Upper corner = ",
                            list(2),
                            "\nset Rotation = ",
                            dim == 3 ? "1e-2, 0, " : "",
                            45 * (random() % 2) + 1e-2 + 100 * offset()),
                  "\nset ",
                  seed % 8 < 4 ? "Material = pec" : "Permittivity = 1.1",
                  "\nend\n");
        const double      least = 0.7;
        const CutCase     setup(text, 1);
        const Space       space(setup.mesh->topology(), 3);
        const TimeScheme &scheme = TimeScheme::of(Integrator::order_4);
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          if (space.layout(c).is_cut())
            {
              std::array<double, 3> whole{};
              for (unsigned int d = 0; d < dim; ++d)
                whole[d] = 20 * setup.model.units.speed /
                           setup.grid.size(space.topology->extent(c), d);
              EXPECT_GT(scheme.stable_step(space.rates(c), 0) /
                          scheme.stable_step(whole, 0),
                        least)
                << text;
            }
      }
  }

  TEST(CutOperator, AllKernelsAgreeInBothPrecisions)
  {
    for_random_scenes(
      4, {"pml"}, true, [](const CutCase &setup, std::mt19937 &random) {
        const auto space = setup.random_space(random, 1, 3);
        Field      field = random_field(space, random),
              single(space, Precision::in_single);
        const Field                expected = applied(Flux::upwind, field);
        const MaxwellOperator      maxwell(space, Flux::upwind);
        std::vector<std::uint32_t> cells;
        for (std::uint32_t c = 0; c < space->n_cells; ++c)
          if (single.copy_cell(c, field, c); space->layout(c).is_cut())
            cells.push_back(c);

        for (const kernels::Kernels *const *set = kernels::available(); *set;
             ++set)
          {
            const auto check = [&](const auto  &sweeps,
                                   const Field &source,
                                   auto         zero,
                                   const double tolerance) {
              using Number = decltype(zero);
              Field        result(space, source.precision());
              const double steps[2] = {1, 1};
              sweeps.update_cut(maxwell.table(Flux::upwind),
                                cells.data(),
                                cells.size(),
                                source.data<Number>(),
                                result.data<Number>(),
                                result.data<Number>(),
                                steps);
              double largest = 0, difference = 0;
              for (const std::uint32_t c : cells)
                for (unsigned int i = 0; i < n_components * space->n_modes(c);
                     ++i)
                  {
                    largest =
                      std::max(largest, std::abs(expected.data<double>(c)[i]));
                    difference =
                      std::max(difference,
                               std::abs(result.data<Number>(c)[i] -
                                        expected.data<double>(c)[i]));
                  }
              EXPECT_LE(difference, tolerance * largest) << (*set)->name;
            };
            check((*set)->in_double, field, 0.0, 1e-13);
            check((*set)->in_single, single, 0.0F, 1e-5);
          }
      });
  }

  TEST(CutOperator, AdaptingKeepsWhatItDoesNotDiscard)
  {
    for_random_scenes(
      8,
      {"pec", "periodic"},
      true,
      [](const CutCase &setup, std::mt19937 &random) {
        Field field = random_field(setup.random_space(random, 1, 2), random);
        AdaptationSettings settings;
        settings.use_solution_transfer = random() % 2;
        settings.allowance             = 0;
        const Point center(0.4, 0.55, setup.grid.dim == 3 ? 0.45 : 0);
        const auto  before = value_at(field, center);

        const Adaptation finer =
          adapt(*setup.mesh,
                field,
                {Demand(Box{center, center}.grown(0.05), 2, 3)},
                settings);
        EXPECT_NEAR(finer.after / finer.before, 1, 1e-12);
        if (before)
          {
            EXPECT_LT(norm(value_at(field, center)->electric -
                           before->electric),
                      1e-10);
          }
        settings.allowance       = HUGE_VAL;
        const Adaptation coarser = adapt(*setup.mesh, field, {}, settings);
        EXPECT_GT(coarser.discarded, 0.1 * coarser.before);
        EXPECT_NEAR((coarser.after + coarser.discarded) / coarser.before,
                    1,
                    1e-10);
      });
  }
} // namespace hpmaxwell::tests
