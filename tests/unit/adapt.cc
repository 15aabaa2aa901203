#include <hpmaxwell/adaptivity/adapt.h>

#include <gtest/gtest.h>

#include "adaptivity/transfer/transfer.h"
#include "fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// The squared norm of the difference of two fields in one space.
  double
  distance_square(const Field &a, const Field &b)
  {
    Field difference(a.shared_space());
    for (std::size_t i = 0; i < std::size_t(6) * a.space().n_modes(); ++i)
      difference.data<double>()[i] = a.data<double>()[i] - b.data<double>()[i];
    return difference.norm_square();
  }

  std::vector<Demand>
  random_demands(std::mt19937      &random,
                 const unsigned int dim,
                 const bool         anisotropic)
  {
    std::vector<Demand> demands;
    for (unsigned int i = 0; i < 2; ++i)
      {
        Point at;
        for (unsigned int d = 0; d < dim; ++d)
          at[d] = random() % 1000 / 1000.0;
        Demand &demand =
          demands.emplace_back(Box{at, at}.grown(0.03), random() % 3, 0);
        for (unsigned int d = 0; d < dim; ++d)
          {
            demand.level[d] = anisotropic ? random() % 3 : demand.level[d];
            demand.need[d].fill(random() % 4);
          }
      }
    return demands;
  }

  TEST(Adapt, NoSequenceRaisesTheEnergyAndTheLossIsAsPredicted)
  {
    std::mt19937 random(1);
    unsigned int n_losses = 0, n_refusals = 0;
    for (unsigned int trial = 0; trial < 18; ++trial)
      {
        const unsigned int dim = 1 + trial % 3;
        const Case         on(random_case(random, dim, true),
                      {dim > 1 && trial % 2, dim > 1 && trial % 4 == 0});
        on.refine_at_random(random, 2);
        Field field = random_field(on.random_space(random, 3), random);
        for (unsigned int round = 0; round < 6; ++round)
          {
            AdaptationSettings settings;
            settings.allowance = field.norm_square() * (round < 3 ? 0.02 : 10);
            const Adaptation done =
              adapt(*on.mesh,
                    field,
                    random_demands(random, dim, on.mesh->kind.anisotropic),
                    settings);
            EXPECT_LE(done.after, done.before * (1 + 1e-13)) << trial;
            EXPECT_LE(done.discarded, settings.allowance) << trial;
            EXPECT_NEAR(done.before - done.after,
                        done.discarded,
                        1e-12 * done.before)
              << trial;
            n_losses += done.discarded > 0;
            n_refusals += round < 3 && field.space().statistics().degree == 3;
          }
      }
    EXPECT_GT(n_losses, 50U);
    EXPECT_GT(n_refusals, 30U);
  }

  TEST(Adapt, RefiningThenMergingIsTheIdentity)
  {
    std::mt19937 random(2);
    for (unsigned int trial = 0; trial < 9; ++trial)
      {
        const unsigned int dim = 1 + trial % 3;
        const Case         on(random_case(random, dim, true),
                      {dim > 1 && trial % 2, false});
        const Field start = random_field(on.random_space(random, 6), random);
        on.refine_at_random(random, 1);
        on.refine_at_random(random, 4);
        const Field fine = transfer(start, on.space(6));
        EXPECT_NEAR(fine.norm_square() / start.norm_square(), 1, 1e-13);
        EXPECT_LT(distance_square(transfer(fine, start.shared_space()), start),
                  1e-26 * start.norm_square());
      }
  }

  TEST(Adapt, SolutionTransferGivesTheSame)
  {
    for (unsigned int trial = 0; trial < 9; ++trial)
      {
        std::vector<double> values[2];
        for (const bool stock : {false, true})
          {
            std::mt19937       random(trial);
            const unsigned int dim = 1 + trial % 3;
            const Case         on(random_case(random, dim, true),
                          {dim > 1 && trial % 2, false});
            on.refine_at_random(random, 2);
            Field field = random_field(on.random_space(random, 2), random);
            AdaptationSettings settings;
            settings.use_solution_transfer = stock;
            for (unsigned int round = 0; round < 3; ++round)
              adapt(*on.mesh,
                    field,
                    random_demands(random, dim, on.mesh->kind.anisotropic),
                    settings);
            values[stock].assign(field.data<double>(),
                                 field.data<double>() +
                                   std::size_t(6) * field.space().n_modes());
          }
        ASSERT_EQ(values[0].size(), values[1].size()) << trial;
        for (std::size_t i = 0; i < values[0].size(); ++i)
          ASSERT_NEAR(values[0][i], values[1][i], 1e-12) << trial;
      }
  }

  TEST(Adapt, NeverMergesAcrossMaterials)
  {
    const Case on(
      "set Dimension = 2\nsubsection Mesh\nset Lower corner = 0,0\nset Upper "
      "corner = 1,1\nset Root cells = 1,1\nset Geometry level = 1\nend\n"
      "subsection Object a\nset Shape = sphere\nset Center = 0,0\nset Radius = "
      "0.6\nset Permittivity = 2\nend");
    on.mesh->change({{3, false}});
    Field field(on.space(1));
    adapt(*on.mesh, field, {}, {});
    EXPECT_EQ(field.space().n_cells, 4U);
    EXPECT_EQ(field.space().statistics().degree, 0U);
  }
} // namespace
