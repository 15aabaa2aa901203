#include "adaptivity/transfer/solution_transfer.h"

#include <gtest/gtest.h>
#include <sys/resource.h>

#include "../unit/fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    using Flags = std::vector<Mesh::Flag>;

    /// The projection of a block of @p from onto a cell, by the 1D matrices.
    Block
    projected(const Field       &from,
              const CellId      &id,
              const Extents     &n,
              const unsigned int block)
    {
      Block           result{}, room;
      const Topology &topology = *from.space().topology;
      topology.index.for_each(id.span(), [&](const std::uint32_t c) {
        const Matrix1D *matrices[3];
        for (unsigned int d = 0; d < 3; ++d)
          matrices[d] = projection(topology.ids[c].interval(d), id.interval(d));
        kernels::selected().add_transformed(from.read(c, room, block),
                                            from.space().n(c),
                                            matrices,
                                            n,
                                            result.data());
      });
      return result;
    }

    void
    expect_projection(const Field &from,
                      const Field &to,
                      const double tolerance)
    {
      const Space &space = to.space();
      Block        room;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        for (unsigned int b = 0; b * n_entries(space.n(c)) < space.n_modes(c);
             ++b)
          {
            const Block expected =
              projected(from, space.topology->ids[c], space.n(c), b);
            const double *found = to.read(c, room, b);
            for (unsigned int i = 0; i < n_components * n_entries(space.n(c));
                 ++i)
              ASSERT_NEAR(found[i], expected[i], tolerance)
                << "cell " << c << ", block " << b;
          }
    }

    /// Cuts about one cell in eight, and merges most others if asked to.
    Flags
    random_flags(const Mesh &mesh, std::mt19937 &random, const bool merge)
    {
      Flags flags(mesh.cells().size());
      for (Mesh::Flag &flag : flags)
        if (random() % (merge ? 50 : 8) == 0)
          flag.cut = 1 + random() % ((1U << mesh.geometry.grid.dim) - 1);
        else
          flag.merge = merge;
      return flags;
    }

    std::vector<Extents>
    random_extents(const Mesh &mesh, std::mt19937 &random)
    {
      std::vector<Extents> extents(mesh.cells().size(), {1, 1, 1});
      for (Extents &n : extents)
        for (unsigned int d = 0; d < mesh.geometry.grid.dim; ++d)
          n[d] = 1 + random() % 3;
      return extents;
    }

    /// Cuts, changes degrees or merges, as @p step says, and checks the result.
    Field
    adapt(Mesh         &mesh,
          const Field  &field,
          std::mt19937 &random,
          unsigned int  step)
    {
      const std::vector<Extents> extents = random_extents(mesh, random);
      Field                      result =
        step % 3 == 1 ?
                               change_degrees_with_solution_transfer(mesh, field, extents) :
                               change_with_solution_transfer(
            mesh, random_flags(mesh, random, step % 3 == 2), field);
      const Space &before = field.space(), &after = result.space();
      EXPECT_EQ(after.topology, mesh.topology());
      EXPECT_EQ(result.precision(), field.precision());
      for (std::uint32_t c = 0; c < after.n_cells; ++c)
        {
          Extents n{};
          before.topology->index.for_each(mesh.cells()[c].span(),
                                          [&](const std::uint32_t old) {
                                            for (unsigned int d = 0; d < 3; ++d)
                                              n[d] = std::max(n[d],
                                                              before.n(old)[d]);
                                          });
          EXPECT_EQ(after.n(c), step % 3 == 1 && n[0] ? extents[c] : n);
        }
      expect_projection(field,
                        result,
                        field.precision() == Precision::in_double ? 1e-13 :
                                                                    1e-6);
      return result;
    }

    const std::string absorbing = R"(
      set Dimension = 2
      subsection Mesh
        set Lower corner = 0, 0
        set Upper corner = 1, 1
        set Root cells = 2, 2
      end
      subsection Boundary
        set X upper = pml
        set Y lower = pml
      end)";
  } // namespace

  TEST(StockTransfer, ProjectsAndNeverRaisesTheEnergy)
  {
    for (unsigned int dim = 1; dim <= 3; ++dim)
      for (unsigned int seed = 0; seed < 4; ++seed)
        {
          SCOPED_TRACE(message(dim, "D, seed ", seed));
          std::mt19937 random(seed);
          const Case   c(random_case(random, dim, true),
                       {seed % 2 == 1, seed > 1});
          Field        field = random_field(c.random_space(random, 2), random);
          for (const unsigned int step : {0, 0, 1, 2, 2})
            {
              const double before = field.norm_square();
              field               = adapt(*c.mesh, field, random, step);
              EXPECT_LE(field.norm_square(), before * (1 + 1e-14));
              if (step == 0)
                {
                  EXPECT_GE(field.norm_square(), before * (1 - 1e-14));
                }
            }
        }
  }

  TEST(StockTransfer, RefiningThenMergingIsTheIdentity)
  {
    for (unsigned int dim = 1; dim <= 3; ++dim)
      for (std::uint8_t cut = 1; cut >> dim == 0; ++cut)
        {
          std::mt19937 random(cut);
          const Case   c(random_case(random, dim, true), {true, false});
          const Field  start = random_field(c.random_space(random, 3), random);
          const Field  fine  = change_with_solution_transfer(
            *c.mesh, Flags(start.space().n_cells, {cut, false}), start);
          const Field end = change_with_solution_transfer(
            *c.mesh, Flags(fine.space().n_cells, {0, true}), fine);
          ASSERT_GT(fine.space().n_modes(), start.space().n_modes());
          ASSERT_EQ(end.space().n_modes(), start.space().n_modes());
          for (unsigned int i = 0; i < n_components * end.space().n_modes();
               ++i)
            ASSERT_NEAR(end.data<double>()[i], start.data<double>()[i], 1e-13);
        }
  }

  TEST(StockTransfer, CarriesAbsorbingBlocksInSinglePrecision)
  {
    std::mt19937 random(1);
    const Case   c(absorbing);
    Field        field(c.random_space(random, 2), Precision::in_single);
    std::generate_n(field.data<float>(),
                    n_components * field.space().n_modes(),
                    [&] { return random() % 1000 / 1000.0; });
    for (unsigned int step = 0; step < 3; ++step)
      field = adapt(*c.mesh, field, random, step);
  }

  TEST(StockTransfer, DoesNotMergeMetalWithVacuum)
  {
    std::mt19937 random(1);
    const Case   c(R"(
      set Dimension = 2
      subsection Mesh
        set Lower corner = 0, 0
        set Upper corner = 2, 1
        set Root cells = 2, 1
        set Geometry level = 1
      end
      subsection Object ball
        set Shape = sphere
        set Center = 0.3, 0.3
        set Radius = 0.2
        set Material = pec
      end)");
    c.mesh->change(Flags(2, {3, false}));
    const Field fine = random_field(c.space(1), random);
    const Field coarse =
      change_with_solution_transfer(*c.mesh, Flags(8, {0, true}), fine);
    EXPECT_EQ(coarse.space().n_cells, 5U);
    expect_projection(fine, coarse, 1e-13);
    EXPECT_THROW(change_with_solution_transfer(*c.mesh, Flags(5), fine),
                 InputError);
  }

  TEST(StockTransfer, ManyDegreesTakeLittleMemory)
  {
    std::mt19937         random(1);
    const Case           c(R"(
      set Dimension = 3
      subsection Mesh
        set Lower corner = 0, 0, 0
        set Upper corner = 1, 1, 1
        set Root cells = 7, 7, 7
      end)");
    std::vector<Extents> extents;
    for (const CellId &id : c.mesh->cells())
      extents.push_back({std::uint8_t(id.index[0] + 1),
                         std::uint8_t(id.index[1] + 1),
                         std::uint8_t(id.index[2] + 1)});
    const Field field =
      random_field(std::make_shared<Space>(c.mesh->topology(), extents),
                   random);
    Flags flags(extents.size());
    flags[100].cut = 7;

    const auto peak_kilobytes = [] {
      rusage usage{};
      getrusage(RUSAGE_SELF, &usage);
      return usage.ru_maxrss;
    };
    const auto  before = peak_kilobytes();
    const Field result = change_with_solution_transfer(*c.mesh, flags, field);
    EXPECT_LT(peak_kilobytes() - before, 200000);
    EXPECT_EQ(result.space().n_modes(),
              field.space().n_modes() + 7 * n_entries(extents[100]));
    expect_projection(field, result, 1e-13);
  }

  TEST(Distributed, StockTransferProjects)
  {
    const Communicator world(MPI_COMM_WORLD, 1);
    if (world.size == 1)
      GTEST_SKIP() << "needs mpirun";
    for (unsigned int seed = 0; seed < 5; ++seed)
      {
        std::mt19937 random(seed);
        const Case   c(seed ? random_case(random, 2 + seed % 2, true) :
                            absorbing);
        const auto   mesh = Mesh::create(c.staircase, world, {});
        random.seed(seed + 100 * world.rank);
        Field field =
          random_field(std::make_shared<Space>(mesh->topology(),
                                               random_extents(*mesh, random)),
                       random);
        for (const unsigned int step : {0, 0, 1, 2, 2})
          {
            const double before = field.norm_square();
            field               = adapt(*mesh, field, random, step);
            EXPECT_LE(field.norm_square(), before * (1 + 1e-14));
          }
      }
  }

  TEST(Distributed, MeshEqualsThatOfOneProcess)
  {
    const Communicator world(MPI_COMM_WORLD, 1);
    if (world.size == 1)
      GTEST_SKIP() << "needs mpirun";
    for (unsigned int seed = 0; seed < 6; ++seed)
      {
        SCOPED_TRACE(message("seed ", seed));
        std::mt19937 random(seed);
        const Case   c(random_case(random, 2 + seed % 2, true));
        const auto   shared = Mesh::create(c.staircase, world, {});
        for (unsigned int step = 0; step < 4; ++step)
          {
            for (Mesh *mesh : {c.mesh.get(), shared.get()})
              {
                Flags flags;
                for (const CellId &id : mesh->cells())
                  {
                    std::mt19937 by_place(id.index[0] + 50 * id.index[1] +
                                          2500 * id.index[2] + step);
                    flags.push_back(
                      {by_place() % (4 << 2 * step) == 0, step == 3});
                  }
                mesh->change(flags);
                mesh->repartition(
                  std::vector<unsigned int>(mesh->cells().size(), 1));
              }
            const auto all = c.mesh->topology(), part = shared->topology();
            EXPECT_EQ(world.sum(part->n_owned), all->n_owned)
              << "step " << step;
            const auto across = [](const Topology &t, std::uint32_t cell) {
              std::vector<CellId> ids = {t.ids[cell]};
              for (unsigned int face = 0; face < 2 * t.grid.dim; ++face)
                for (const Topology::Neighbor &other : t.neighbors(cell, face))
                  ids.push_back(t.ids[other.cell]);
              return ids;
            };
            unsigned int different = 0;
            for (std::uint32_t cell = 0; cell < part->n_owned; ++cell)
              all->index.for_each(part->ids[cell].span(),
                                  [&](std::uint32_t same) {
                                    different +=
                                      across(*part, cell) != across(*all, same);
                                  });
            EXPECT_EQ(different, 0U) << "step " << step;
          }
      }
  }
} // namespace hpmaxwell::tests
