#include <hpmaxwell/adaptivity/adapt.h>

#include "adaptivity/transfer/transfer.h"
#include "edge_fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    double
    distance(const Field &a, const Field &b)
    {
      Field difference(a.shared_space());
      for (std::uint32_t c = 0; c < a.space().n_cells; ++c)
        difference.copy_cell(c, b, c);
      for (std::size_t i = 0; i < n_components * a.space().n_modes(); ++i)
        difference.data<double>()[i] -= a.data<double>()[i];
      return std::sqrt(difference.norm_square() / a.norm_square());
    }

    /// A sheet from the origin along x, in a square or a slab.
    std::string
    slit(const unsigned int dim)
    {
      const char *const z = dim == 3 ? ", -1" : "", *const top =
                                                      dim == 3 ? ", 1" : "";
      return message(
        "set Dimension = ",
        dim,
        "\nset Units = natural\nsubsection Mesh\nset Lower corner = -1, -1",
        z,
        "\nset Upper corner = 1, 1",
        top,
        "\nset Root cells = 4, 4",
        dim == 3 ? ", 2" : "",
        "\nend\nsubsection Boundary\nset Default = pmc\nend\nsubsection Object "
        "slit\nset Material = pec\nset Lower corner = 0, 0",
        z,
        "\nset Upper corner = 1, 0",
        top,
        "\nend\n");
    }
  } // namespace

  TEST(EdgeOperator, IsSkewPlusAPenalty)
  {
    for_random_edges(
      18,
      {"pec", "pmc", "periodic"},
      [](const CutCase &setup, std::mt19937 &random) {
        const auto space =
          setup.random_space(random, 0, setup.grid.dim == 2 ? 5 : 2);
        Field a = random_shared_field(space, random);
        expect_skew_plus_penalty(std::move(a),
                                 random_shared_field(space, random),
                                 1e-10);
      });
  }

  TEST(EdgeOperator, SharingIsAnOrthogonalProjection)
  {
    for_random_edges(
      6, {"pec", "periodic"}, [](const CutCase &setup, std::mt19937 &random) {
        const auto   space  = setup.random_space(random, 0, 2);
        const Field  other  = random_shared_field(space, random);
        Field        field  = random_field(space, random), again(space);
        const double before = product(field, other),
                     energy = field.norm_square();
        space->edges()->share(field);
        EXPECT_LT(field.norm_square(), energy);
        EXPECT_NEAR(product(field, other), before, 1e-12 * energy);
        for (std::uint32_t c = 0; c < space->n_cells; ++c)
          again.copy_cell(c, field, c);
        space->edges()->share(again);
        EXPECT_LT(distance(field, again), 1e-11);
      });
  }

  TEST(EdgeOperator, NoPlacementIsUnstable)
  {
    for_random_edges(
      16,
      {"pec", "periodic", "pmc"},
      [](const CutCase &setup, std::mt19937 &random) {
        // Cells that are all alike are all at their limit.
        const unsigned int highest = setup.grid.dim == 2 ? 5 : 2;
        for (const auto &space :
             {std::make_shared<const Space>(setup.mesh->topology(),
                                            random() % (highest + 1)),
              setup.random_space(random, 0, highest)})
          expect_stable([&] { return random_shared_field(space, random); },
                        setup.grid.dim == 2 ? 2000 : 120);
      });
  }

  TEST(EdgeOperator, KeepsFourFifthsOfTheStep)
  {
    for (const unsigned int dim : {2, 3})
      for (const Integrator integrator :
           {Integrator::order_4, Integrator::leapfrog})
        {
          const auto step = [&](const std::optional<unsigned int> edge_level) {
            const CutCase setup(slit(dim), 2, {}, edge_level);
            Field field(std::make_shared<Space>(setup.mesh->topology(), 3));
            const MaxwellOperator maxwell(field.shared_space(), Flux::centered);
            Stepper::Settings     settings;
            settings.integrator = integrator;
            return Stepper(maxwell, field, settings).limit().first;
          };
          EXPECT_GT(step(0) / step({}), 0.8);
        }
  }

  TEST(EdgeOperator, DifferentiatesPolynomialsExactly)
  {
    // Tangential E vanishes on the sheet and H on the sides, so that no edge
    // function is called for.
    for (const unsigned int dim : {2, 3})
      {
        std::mt19937  random(dim);
        const CutCase setup(slit(dim), 2, {true, false}, 0);
        Field         field(setup.random_space(random, 2, 4));
        project(formula(setup, "y*x; x^2; y*x^2", "0; 0; 0"), 0, field);
        const auto [error, whole] =
          compare(applied(Flux::centered, field),
                  formula(setup, "0; 0; 0", "-x^2; 2*x*y; -x"),
                  0);
        EXPECT_LT(std::sqrt(std::abs(error) / whole), 1e-5);
      }
  }

  TEST(EdgeOperator, AllKernelsAgreeInBothPrecisions)
  {
    for_random_edges(
      4, {"pml"}, [](const CutCase &setup, std::mt19937 &random) {
        const auto  space = setup.random_space(random, 1, 2);
        const Field field = random_shared_field(space, random);
        Field       single(space, Precision::in_single);
        for (std::uint32_t c = 0; c < space->n_cells; ++c)
          single.copy_cell(c, field, c);
        const MaxwellOperator maxwell(space, Flux::upwind);
        const auto            rate =
          [&](const auto &sweeps, const Field &source, auto zero) {
            using Number = decltype(zero);
            Field        result(space, source.precision());
            const double steps[2] = {1, 1};
            sweeps.update(maxwell.table(Flux::upwind),
                          space->edges()->cells.data(),
                          space->edges()->cells.size(),
                          source.data<Number>(),
                          result.data<Number>(),
                          result.data<Number>(),
                          steps);
            return result;
          };
        const Field expected = rate(kernels::sweeps<double>(), field, 0.0);
        for (const kernels::Kernels *const *set = kernels::available(); *set;
             ++set)
          {
            EXPECT_LT(distance(expected, rate((*set)->in_double, field, 0.0)),
                      1e-12);
            EXPECT_LT(distance(expected, rate((*set)->in_single, single, 0.0F)),
                      1e-4);
          }
      });
  }

  TEST(EdgeOperator, HigherDegreesKeepTheField)
  {
    for_random_edges(
      6, {"pec", "periodic"}, [](const CutCase &setup, std::mt19937 &random) {
        const auto  low   = std::make_shared<Space>(setup.mesh->topology(), 1);
        const Field field = random_shared_field(low, random),
                    high  = transfer(field,
                                    std::make_shared<Space>(low->topology, 3));
        // The mass that keeps two edges apart is a millionth.
        EXPECT_NEAR(high.norm_square() / field.norm_square(), 1, 1e-5);
        EXPECT_LT(distance(field, transfer(high, low)), 1e-2);

        const Box box =
          setup.grid.box(low->topology->ids[low->edges()->cells[0]]);
        const Point at  = box.lower + 0.03 * box.size();
        const Point own = value_at(field, at).value().electric;
        EXPECT_LT(norm(value_at(high, at).value().electric - own),
                  1e-4 * norm(own));
      });
  }

  TEST(EdgeOperator, AdaptingGainsNoEnergy)
  {
    for_random_edges(
      6,
      {"pec", "periodic", "pml"},
      [](const CutCase &setup, std::mt19937 &random) {
        Field field =
          random_shared_field(setup.random_space(random, 1, 1), random);
        const Space &space = field.space();
        const Point  center =
          setup.grid.box(space.topology->ids[space.edges()->cells[0]]).center();
        AdaptationSettings settings;
        settings.use_solution_transfer = random() % 2;
        settings.allowance             = 0;
        const Adaptation finer =
          adapt(*setup.mesh,
                field,
                {Demand(Box{center, center}.grown(0.6), 1, 2)},
                settings);
        EXPECT_LE(finer.after, finer.before * (1 + 1e-12));
        // Small cells lack the functions that reached into them.
        EXPECT_GT(finer.after, 0.99 * finer.before);
        EXPECT_GE(finer.discarded, finer.before - finer.after);

        settings.allowance       = HUGE_VAL;
        const Adaptation coarser = adapt(*setup.mesh, field, {}, settings);
        EXPECT_LT(coarser.after, 0.9 * coarser.before);
      });
  }
} // namespace hpmaxwell::tests
