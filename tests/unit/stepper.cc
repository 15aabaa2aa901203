#include <hpmaxwell/operators/stepper.h>

#include <gtest/gtest.h>

#include "fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// The largest factor by which the squared norm of a random field exceeds its
  /// start, in any of @p n steps; with the upwind flux, its lowest value
  /// before.
  double
  growth(const std::shared_ptr<const Space> &space,
         const Flux                          flux,
         const Stepper::Settings            &settings,
         const unsigned int                  n,
         std::mt19937                       &random)
  {
    Field                 field = random_field(space, random);
    const MaxwellOperator maxwell(space, flux);
    Stepper               stepper(maxwell, field, settings);
    double                start = field.norm_square();
    double                most  = 0;
    for (unsigned int i = 0; i < n && most < 1e20; ++i)
      {
        stepper.advance(0, stepper.step());
        const double now = field.norm_square();
        most             = std::max(most, now / start);
        start = flux == Flux::upwind ? std::clamp(now, 1e-20, start) : start;
      }
    return most;
  }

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
    for (unsigned int trial = 0; trial < 60; ++trial)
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
            EXPECT_LT(growth(space, flux, with(integrator, false), 150, random),
                      1 + 1e-6)
              << trial;
        if (lossless)
          for (const auto &[integrator, limit] :
               {std::pair(Integrator::symplectic_4, 1.5),
                std::pair(Integrator::leapfrog, 4.0)})
            {
              EXPECT_LT(growth(space,
                               Flux::centered,
                               with(integrator, false),
                               150,
                               random),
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
               {Integrator::order_4, Integrator::order_8})
            {
              EXPECT_LT(growth(on.space(degree),
                               Flux::upwind,
                               with(integrator, false),
                               200,
                               random),
                        1 + 1e-6)
                << dim << degree;
              EXPECT_GT(growth(on.space(degree),
                               Flux::upwind,
                               with(integrator, false, 1.8),
                               200,
                               random),
                        1e6)
                << dim << degree;
            }
          EXPECT_LT(growth(on.space(degree),
                           Flux::centered,
                           with(Integrator::symplectic_4, false),
                           200,
                           random),
                    1.5)
            << dim << degree;
        }
  }

  TEST(Stepper, StagesThatShareAPassGiveTheSame)
  {
    Case on(
      "set Units = natural\nsubsection Boundary\nset Default = "
      "periodic\nend\nsubsection Mesh\nset Lower corner = 0,0,0\nset Upper "
      "corner = 1,1,1\nset Root cells = 23,22,21\nend");
    on.communicator.n_threads = 3;
    std::mt19937 random(4);
    on.refine_at_random(random, 20);
    const auto space = on.random_space(random, 5);
    for (const Integrator integrator :
         {Integrator::order_4, Integrator::symplectic_4})
      {
        const MaxwellOperator maxwell(space,
                                      integrator == Integrator::order_4 ?
                                        Flux::upwind :
                                        Flux::centered);
        std::vector<double>   results[2];
        for (const bool share : {false, true})
          {
            random.seed(5);
            Field             field    = random_field(space, random);
            Stepper::Settings settings = with(integrator, false);
            settings.share_passes      = share;
            Stepper stepper(maxwell, field, settings);
            stepper.advance(0, stepper.step());
            results[share].assign(field.data<double>(),
                                  field.data<double>() +
                                    std::size_t(n_components) *
                                      space->n_modes());
          }
        // From this size on, passes are shared.
        EXPECT_GT(results[0].size(), 2100000U);
        EXPECT_TRUE(results[0] == results[1]);
      }
  }

  TEST(Stepper, LocalStepsAreStableForALongTimeOnRandomMeshes)
  {
    std::mt19937 random(3);
    unsigned int n_local = 0;
    for (unsigned int trial = 0; trial < 90; ++trial)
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
            EXPECT_LT(growth(space,
                             Flux::upwind,
                             with(integrator, true),
                             (dim == 1 ? 20000 : 1000) >> (n_clusters - 1),
                             random),
                      1.001)
              << trial << ": " << n_clusters << " order "
              << TimeScheme::of(integrator).order();
          }
      }
    EXPECT_GT(n_local, 60U);
  }
} // namespace
