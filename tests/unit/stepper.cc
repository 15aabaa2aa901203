#include <hpmaxwell/operators/stepper.h>

#include <gtest/gtest.h>

#include "fixture.h"
#include "stability.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// The kernels take forty times as long under the sanitizers, which look for
  /// faults that a few trials show as well.
#ifdef __SANITIZE_ADDRESS__
  constexpr unsigned int stride = 11;
#else
  constexpr unsigned int stride = 1;
#endif

  Stepper::Settings
  with(const Integrator integrator,
       const bool       local_steps,
       const double     factor = 1)
  {
    Stepper::Settings settings;
    settings.integrator  = integrator;
    settings.local_steps = local_steps;
    settings.step_factor = factor;
    return settings;
  }

  /// Bisects the cells at a point again and again.
  void
  grade(const Case &on, const Point &point, const unsigned int levels)
  {
    for (unsigned int level = 0; level < levels; ++level)
      {
        std::vector<Mesh::Flag> flags;
        for (const CellId &id : on.mesh->cells())
          flags.push_back({std::uint8_t(on.grid.box(id).contains(point) ?
                                          (1U << on.model.dim) - 1 :
                                          0),
                           false});
        on.mesh->change(flags);
      }
  }

  TEST(Stepper, ChosenStepIsStableOnRandomMeshes)
  {
    std::mt19937 random(1);
    for (unsigned int trial = 0; trial < 60; trial += stride)
      {
        const unsigned int dim      = 1 + trial % 3;
        const bool         lossless = trial % 2;
        const Case         on(random_case(random, dim, lossless),
                      {dim > 1, dim > 1 && trial % 4 < 2});
        for (unsigned int pass = 0; pass < trial % 4; ++pass)
          on.refine_at_random(random, 4);
        const auto space = trial % 5 ?
                             on.random_space(random, dim < 3 ? 7 : 3) :
                             on.space(trial / 5 % (dim < 3 ? 8 : 3));
        for (const Integrator integrator :
             {Integrator::order_4, Integrator::order_8})
          for (const Flux flux : {Flux::upwind, Flux::centered})
            EXPECT_LT(growth(random_field(space, random),
                             flux,
                             with(integrator, false),
                             150),
                      1 + 1e-6)
              << trial;
        EXPECT_LT(growth(random_field(space, random),
                         Flux::upwind,
                         with(Integrator::order_6, true),
                         40),
                  1 + 1e-6)
          << trial;
        if (lossless)
          for (const auto &[integrator, limit] :
               {std::pair(Integrator::symplectic_4, 1.5),
                std::pair(Integrator::leapfrog, 4.0)})
            {
              EXPECT_LT(growth(random_field(space, random),
                               Flux::centered,
                               with(integrator, false),
                               150),
                        limit)
                << trial;
            }
      }
  }

  TEST(Stepper, ChosenStepIsStableAndNearTheLimitOnUniformMeshes)
  {
    std::mt19937      random(2);
    const char *const meshes[] = {
      "0\nset Upper corner = 1\nset Root cells = 8",
      "0,0\nset Upper corner = 1,1\nset Root cells = 4,4",
      "0,0,0\nset Upper corner = 1,1,1\nset Root cells = 2,2,2"};
    for (unsigned int dim = 1; dim <= 3; ++dim)
      for (unsigned int degree = 0; degree <= max_degree; ++degree)
        {
          const Case on(
            message("set Dimension = ",
                    dim,
                    "\nset Units = natural\nsubsection Boundary\nset Default = "
                    "periodic\nend\nsubsection Mesh\nset Lower corner = ",
                    meshes[dim - 1],
                    "\nend"));
          for (const Integrator integrator :
               {Integrator::order_4, Integrator::order_6, Integrator::order_8})
            {
              EXPECT_LT(growth(random_field(on.space(degree), random),
                               Flux::upwind,
                               with(integrator, false),
                               200),
                        1 + 1e-6)
                << dim << degree;
              EXPECT_GT(growth(random_field(on.space(degree), random),
                               Flux::upwind,
                               with(integrator, false, 1.8),
                               200),
                        1e6)
                << dim << degree;
            }
          EXPECT_LT(growth(random_field(on.space(degree), random),
                           Flux::centered,
                           with(Integrator::symplectic_4, false),
                           200),
                    1.5)
            << dim << degree;
        }
  }

  TEST(Stepper, StagesThatShareAPassGiveTheSame)
  {
    // Both kinds of cell share the tiles.
    Case on("set Units = natural\nsubsection Boundary\nset Default = periodic\n"
            "set Z lower = pml\nset Z upper = pec\nend\nsubsection Mesh\n"
            "set Lower corner = 0,0,0\nset Upper corner = 1,1,1\n"
            "set Root cells = 23,22,18\nend");
    on.communicator.n_threads = 3;
    std::mt19937 random(4);
    on.refine_at_random(random, 20);
    const auto space = on.random_space(random, 5);
    for (const Integrator integrator :
         {Integrator::order_4, Integrator::order_6, Integrator::symplectic_4})
      {
        const MaxwellOperator maxwell(space,
                                      TimeScheme::of(integrator).is_symplectic ?
                                        Flux::centered :
                                        Flux::upwind);
        std::vector<double>   results[2];
        for (const bool share : {false, true})
          {
            random.seed(5);
            Field             field    = random_field(space, random);
            Stepper::Settings settings = with(integrator, false);
            settings.share_passes      = share;
            Stepper stepper(maxwell, field, settings);
            ASSERT_EQ(stepper.shares_passes(), share);
            stepper.advance(0, stepper.step());
            results[share].assign(field.data<double>(),
                                  field.data<double>() +
                                    std::size_t(n_components) *
                                      space->n_modes());
          }
        EXPECT_TRUE(results[0] == results[1]);
      }
  }

  TEST(Stepper, LocalStepsAreStableForALongTimeOnRandomMeshes)
  {
    std::mt19937 random(3);
    unsigned int n_local = 0;
    for (unsigned int trial = 0; trial < 90; trial += stride)
      {
        const unsigned int dim = trial % 9 == 8 ? 3 : 1 + trial % 2;
        const Case         on(random_case(random, dim, true),
                      {dim > 1 && trial % 4 == 1, dim > 1 && trial % 3 == 1});
        for (unsigned int pass = 0; pass < 4 - dim; ++pass)
          on.refine_at_random(random, 1);
        grade(on,
              {0.9, dim > 1 ? 0.11 : 0, dim > 2 ? 0.13 : 0},
              1 + trial % (dim == 1 ? 7 : 4));
        const auto space = trial % 5 ?
                             on.random_space(random, dim < 3 ? 5 : 2) :
                             on.space(trial / 5 % 3);
        for (const Integrator integrator :
             {Integrator::order_4, Integrator::order_8})
          {
            Field                 field(space);
            const MaxwellOperator maxwell(space, Flux::upwind);
            const unsigned int    n_clusters =
              Stepper(maxwell, field, with(integrator, true)).n_clusters();
            n_local += n_clusters > 2;
            EXPECT_LT(growth(random_field(space, random),
                             Flux::upwind,
                             with(integrator, true),
                             dim == 1 ? 20000 : 1000),
                      1.001)
              << trial << ": " << n_clusters << " order "
              << TimeScheme::of(integrator).order;
          }
      }
    EXPECT_GT(n_local, 60U / stride);
  }

  /// A port, a guide of random width, and a block in an open end.
  std::string
  random_open_guide(std::mt19937 &random)
  {
    const double width = 0.6 + 0.1 * (random() % 5);
    return message("set Dimension = 2\nset Units = natural\nsubsection Mesh\n"
                   "set Lower corner = 0,0\nset Upper corner = 2,1.5\nset Root "
                   "cells = 4,3\nend\n"
                   "subsection Boundary\nset X upper = pml\nset Y upper = "
                   "pml\nset PML cells = ",
                   2 + random() % 2,
                   "\nend\nsubsection Object wall\nset Material = pec\nset "
                   "Lower corner = 0,",
                   width,
                   "\nset Upper corner = 1,1.5\nend\n"
                   "subsection Object block\nset Lower corner = 1.5,0\nset "
                   "Upper corner = 2,",
                   width,
                   "\nset Permittivity = ",
                   1 + random() % 4,
                   "\nend\nsubsection Port a\nset Direction = +x\nset Mode = ",
                   random() % 2 ? "TE10" : "TM10",
                   "\nset Lower corner = 0,0\nset Upper corner = 0,",
                   width,
                   "\nend");
  }

  TEST(Stepper, StepsAreStableForALongTimeWithLayersAndPorts)
  {
    std::mt19937 random(5);
    for (unsigned int trial = 0; trial < 14; trial += stride)
      {
        const Case on(random_open_guide(random),
                      {trial % 4 == 1, trial % 4 == 2});
        on.refine_at_random(random, 8);
        // The small cells lie at the port, at the layer's face, or within it.
        grade(on,
              {std::array{1e-3, 1.999, 2.3}[trial % 3], 0.23},
              trial < 12 ? 3 + trial % 2 : 0);
        const auto space = on.random_space(random, 3);

        Field field = random_field(space, random);
        // No run puts a field into the layers but through their faces.
        for (std::uint32_t c = 0; c < space->n_cells; ++c)
          if (!space->is_physical(c))
            std::fill_n(field.data<double>(c),
                        n_components * space->n_modes(c),
                        0);
        const MaxwellOperator maxwell(space, Flux::upwind);
        Stepper               stepper(maxwell,
                        field,
                        with(trial >= 12 ? Integrator::order_6 :
                             trial % 5   ? Integrator::order_4 :
                                           Integrator::order_8,
                             true));
        ASSERT_EQ(stepper.n_clusters() > 1, trial < 12) << trial;

        // Static fields stay, and the layers' own fields first settle. From
        // then on nothing may grow, in the layers either.
        double largest[3] = {};
        for (double time = 0; time < 90; time += stepper.step())
          {
            stepper.advance(time, stepper.step());
            double sum = 0;
            for (std::uint32_t c = 0; c < space->n_cells; ++c)
              sum += field.norm_square(c);
            ASSERT_TRUE(std::isfinite(sum)) << trial;
            largest[int(time / 30)] = std::max(largest[int(time / 30)], sum);
          }
        EXPECT_LT(largest[2], 1.05 * largest[1]) << trial;
      }
  }
} // namespace
