#include <gtest/gtest.h>

#include "fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    /// Four cells in the domain, and six that absorb.
    const std::string open_square = R"(
      set Dimension = 2
      set Units     = natural
      subsection Mesh
        set Lower corner = 0, 0
        set Upper corner = 1, 1
        set Root cells   = 2, 2
      end
      subsection Boundary
        set X upper = pml
      end
      subsection Exact field
        set E = 0; 0; 3
      end)";
  } // namespace

  TEST(Space, RefusesModesThatTheKernelsCannotHold)
  {
    const Case on(open_square);
    const auto topology = on.mesh->topology();
    EXPECT_EQ(on.grid.n_roots(), 10U);
    EXPECT_EQ(Space(topology, max_degree).n(0), (Extents{8, 8, 1}));
    EXPECT_THROW(Space(topology, max_degree + 1), InputError);
    for (const Extents &n : {Extents{9, 2, 1}, {2, 0, 1}, {2, 2, 2}})
      EXPECT_THROW(Space(topology, std::vector<Extents>(10, n)), InputError);
    EXPECT_THROW(Space(topology, std::vector<Extents>(9, {2, 2, 1})),
                 InputError);
  }

  TEST(Field, CopiesCellsBetweenPrecisions)
  {
    const Case   on(open_square);
    std::mt19937 random(1);
    const Field  from = random_field(on.space(2), random);
    Field        to(from.shared_space(), Precision::in_single);
    for (std::uint32_t c = 0; c < from.space().n_cells; ++c)
      to.copy_cell(c, from, c);
    for (unsigned int i = 0; i < n_components * from.space().n_modes(); ++i)
      ASSERT_EQ(to.data<float>()[i], float(from.data<double>()[i]));
  }

  TEST(Field, ProjectingLeavesNothingOfTheEarlierField)
  {
    const Case   on(open_square);
    std::mt19937 random(1);
    Field        field = random_field(on.space(2), random);
    project(on.model.exact_field, 0, field);
    for (std::uint32_t c = 0; c < field.space().n_cells; ++c)
      EXPECT_NEAR(field.density(c),
                  field.space().is_physical(c) ? 9 : 0,
                  1e-13);

    project(on.model.initial_field, 0, field);
    EXPECT_EQ(field.norm_square(), 0);
  }
} // namespace hpmaxwell::tests
