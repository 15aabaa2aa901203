#include "operators/system/system_matrices.h"

#include <mutex>

#include "edge_fixture.h"

namespace hpmaxwell::tests
{
  TEST(SystemMatrices, AreTheOperatorWithCutCellsAndEdgeFunctions)
  {
    // The fifth scene has a ball.
    for_random_edges(
      5, {"pec", "periodic"}, [](const CutCase &setup, std::mt19937 &random) {
        const auto space =
          setup.random_space(random, 0, setup.grid.dim == 2 ? 2 : 0);
        const Flux           flux = Flux(random() % 2);
        const SystemMatrices matrices(
          std::make_shared<MaxwellOperator>(space, flux));

        Eigen::VectorXd u(matrices.places.size()), v(u.size());
        for (Eigen::VectorXd *vector : {&u, &v})
          for (double &entry : *vector)
            entry = random() / 2147483648.0 - 1;
        Field       field = matrices.field(u);
        const Field other = matrices.field(v);
        EXPECT_NEAR(u.dot(matrices.mass() * u) / field.norm_square(), 1, 1e-10);

        // This is v^T K u.
        double     sum = 0;
        std::mutex mutex;
        matrices.probe([&](const std::size_t                  from,
                           const SystemMatrices::BlockColumn &parts) {
          const std::lock_guard lock(mutex);
          for (const auto &[to, part] : parts)
            sum += v.segment(matrices.blocks[to].first, part.rows())
                     .dot(part *
                          u.segment(matrices.blocks[from].first, part.cols()));
        });
        const Field rate = applied(flux, field);
        EXPECT_NEAR(sum,
                    product(other, rate),
                    1e-10 *
                      std::sqrt(other.norm_square() * rate.norm_square()));
      });
  }
} // namespace hpmaxwell::tests
