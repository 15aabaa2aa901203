#include <hpmaxwell/discretization/deal_ii_version.h>
#include <hpmaxwell/discretization/dofs.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/lapack_full_matrix.h>

#include <deal.II/numerics/solution_transfer.h>

#include <gtest/gtest.h>

#include "../unit/fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    using Vector = dealii::Vector<double>;

    /// Refines or merges the unit interval as a program without a Mesh would.
    Vector
    transfer_on_interval(const unsigned int         degree,
                         const std::vector<double> &modes,
                         const bool                 merge)
    {
      dealii::Triangulation<1> tria;
      dealii::GridGenerator::hyper_cube(tria);
      tria.refine_global(merge);
      const FE_Legendre<1>  element(degree);
      dealii::DoFHandler<1> handler(tria);
      handler.distribute_dofs(element);
      for (const auto &cell : tria.active_cell_iterators())
        merge ? cell->set_coarsen_flag() : cell->set_refine_flag();

      const std::vector<Vector> before = {Vector(modes.begin(), modes.end())};
      dealii::SolutionTransfer<1, Vector> transfer(handler);
      tria.prepare_coarsening_and_refinement();
      transfer.prepare_for_coarsening_and_refinement(before);
      tria.execute_coarsening_and_refinement();
      handler.distribute_dofs(element);
      std::vector<Vector> after = {Vector(handler.n_dofs())};
      deal_ii_version::interpolate(transfer, before, after);
      return after[0];
    }

    void
    expect_four_digits(const Vector &found, const std::vector<double> &printed)
    {
      ASSERT_EQ(found.size(), printed.size());
      for (unsigned int i = 0; i < found.size(); ++i)
        EXPECT_NEAR(found[i], printed[i], 1e-4) << "entry " << i;
    }
  } // namespace

  TEST(Element, RefiningGivesTheFirstTableOfThePaper)
  {
    // The paper prints -0.1563 for the left child's sixth entry.
    const Vector children =
      transfer_on_interval(6, {1., 1., 1., 1., 1., 1., 1.}, false);
    // clang-format off
    expect_four_digits(children,
      {0.2574, -0.1355, -0.2606, -0.1446, 0.4276, -0.1556, 0.0156,
       1.7426,  1.5631,  1.6819,  2.0399, 1.0494,  0.2181, 0.0156});
    // clang-format on
    EXPECT_NEAR(children.norm_sqr(), 14, 1e-13);
  }

  TEST(Element, MergingGivesTheSecondTableOfThePaper)
  {
    const Vector parent =
      transfer_on_interval(3, {1., .2, -.1, -.01, .9, -.2, -.01, .01}, true);
    expect_four_digits(parent, {0.9500, -0.0433, -0.2073, 0.0498});
    EXPECT_NEAR(parent.norm_sqr(), 0.9498, 1e-4);
  }

  TEST(Element, MergingHasTheEigenvaluesOneHalfAndZero)
  {
    for (unsigned int n = 1; n <= max_degree + 1; ++n)
      {
        const FE_Legendre<1>             element(n - 1);
        dealii::LAPACKFullMatrix<double> merge(n, 2 * n), square(2 * n);
        for (unsigned int child = 0; child < 2; ++child)
          merge.fill(element.get_restriction_matrix(child), 0, child * n);
        merge.Tmmult(square, merge);
        square.compute_eigenvalues();
        std::vector<double> values;
        for (unsigned int i = 0; i < 2 * n; ++i)
          values.push_back(std::abs(square.eigenvalue(i)));
        std::sort(values.begin(), values.end());
        for (unsigned int i = 0; i < 2 * n; ++i)
          EXPECT_NEAR(values[i], i < n ? 0 : 0.5, 1e-14);
      }
  }

  TEST(Element, ProlongationKeepsTheFunctionInEveryCut)
  {
    using Geometry = dealii::GeometryInfo<3>;
    const FE_Legendre<3>   element({2, 1, 3});
    const dealii::Point<3> point(0.3, 0.85, 0.6);
    for (std::uint8_t axes = 1; axes < 8; ++axes)
      {
        const dealii::RefinementCase<3> cut(axes);
        for (unsigned int child = 0; child < Geometry::n_children(cut); ++child)
          for (unsigned int j = 0; j < element.n_dofs_per_cell(); ++j)
            {
              const auto &matrix = element.get_prolongation_matrix(child, cut);
              double      value  = 0;
              for (unsigned int i = 0; i < matrix.m(); ++i)
                value += matrix(i, j) * element.shape_value(i, point);
              ASSERT_NEAR(
                value,
                element.shape_value(
                  j, Geometry::child_to_cell_coordinates(point, child, cut)),
                1e-13);
            }
      }
    EXPECT_TRUE(element.prolongation_is_implemented());
    EXPECT_TRUE(element.restriction_is_implemented());
  }

  TEST(Element, TheSmallestEnclosingElementIsDominated)
  {
    const dealii::hp::FECollection<2> elements(FE_Legendre<2>(4),
                                               FE_Legendre<2>({3, 1}),
                                               FE_Legendre<2>({0, 2}),
                                               FE_Legendre<2>({3, 2}));
    EXPECT_EQ(elements.find_dominated_fe_extended({1, 2}), 3U);
    EXPECT_EQ(elements.find_dominated_fe_extended({0, 2}), 0U);
    EXPECT_EQ(elements[1].get_name(), "FE_Legendre<2>(3,1)");
    EXPECT_THROW(FE_Legendre<2>(max_degree + 1), InputError);
  }

  TEST(FieldDoFs, VectorsDescribeTheSameFunctionAsTheField)
  {
    std::mt19937 random(1);
    const Case   c(random_case(random, 3, true), {true, false});
    c.refine_at_random(random, 4);
    const Field field = random_field(c.random_space(random, 2), random);
    auto       &mesh  = dynamic_cast<MeshOf<3> &>(*c.mesh);
    {
      const FieldDoFs<3> dofs(mesh, field.space());
      const auto         vectors = dofs.to_vectors<Vector>(field);
      EXPECT_EQ(dofs.dof_handler().n_dofs(), field.space().n_modes());

      const dealii::Point<3> unit(0.2, 0.7, 0.9);
      Block                  room;
      for (const auto &cell : dofs.dof_handler().active_cell_iterators())
        if (const std::uint32_t n = mesh.number(*cell);
            field.space().n_modes(n))
          {
            Vector modes(cell->get_fe().n_dofs_per_cell());
            cell->get_dof_values(vectors[magnetic(1)], modes);
            double value = 0;
            for (unsigned int i = 0; i < modes.size(); ++i)
              value += modes[i] * cell->get_fe().shape_value(i, unit);
            EXPECT_EQ(dofs.extents()[n], field.space().n(n));
            EXPECT_NEAR(value,
                        evaluate(field.read(n, room),
                                 field.space().n(n),
                                 {{0, 0, 0}, {1, 1, 1}},
                                 {unit[0], unit[1], unit[2]})
                          .magnetic[1],
                        1e-12);
          }
    }
    c.refine_at_random(random, 1);
    EXPECT_THROW(FieldDoFs<3>(mesh, field.space()), InputError);
  }
} // namespace hpmaxwell::tests
