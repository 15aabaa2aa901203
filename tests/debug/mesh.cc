#include <hpmaxwell/discretization/mesh_of.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <gtest/gtest.h>

#include "../unit/fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    const Mesh::Kind kinds[] = {{false, false},
                                {true, false},
                                {false, true},
                                {true, true}};

    /// Uneven root cells, one to three along an axis. @p periodic has bits.
    std::string
    vacuum(const unsigned int dim,
           const unsigned int periodic,
           const unsigned int variant = 0)
    {
      const char *const lines[] = {"-1, 0.3, 1", "0, 2", "0, 0.1, 0.5, 0.7"};
      std::string       text    = message("set Dimension = ", dim, "\n");
      for (unsigned int d = 0; d < dim; ++d)
        {
          const char axis = "XYZ"[d];
          text += message("subsection Mesh\nset ", axis, " lines = ");
          text += message(lines[(d + variant) % 3], "\nend\n");
          for (const char *side : {" lower", " upper"})
            if (periodic >> d & 1)
              text += message("subsection Boundary\nset ",
                              axis,
                              side,
                              " = periodic\nend\n");
        }
      return text;
    }

    template <int dim>
    void
    expect_equal_boxes_in(const Case &c)
    {
      auto &mesh = dynamic_cast<MeshOf<dim> &>(*c.mesh);
      ASSERT_EQ(mesh.cells().size(), mesh.triangulation().n_active_cells());
      for (const auto &cell : mesh.triangulation().active_cell_iterators())
        {
          const Box box = c.grid.box(mesh.cells()[mesh.number(*cell)]);
          for (unsigned int d = 0; d < dim; ++d)
            {
              ASSERT_NEAR(cell->vertex(0)[d], box.lower[d], 1e-14);
              ASSERT_NEAR(cell->vertex((1 << dim) - 1)[d], box.upper[d], 1e-14);
            }
        }
    }

    void
    expect_equal_boxes(const Case &c)
    {
      (c.model.dim == 1 ? expect_equal_boxes_in<1> :
       c.model.dim == 2 ? expect_equal_boxes_in<2> :
                          expect_equal_boxes_in<3>)(c);
    }

    /// Compares the neighbours with those found by trying every pair of cells.
    void
    expect_all_neighbors(const Case &c)
    {
      const auto        topology = c.mesh->topology();
      std::vector<Span> spans;
      for (const CellId &id : topology->ids)
        spans.push_back(id.span());
      for (std::uint32_t cell = 0; cell < spans.size(); ++cell)
        for (unsigned int face = 0; face < 2 * c.model.dim; ++face)
          {
            const unsigned int d = face / 2;
            const auto period    = std::int64_t(c.grid.n_roots(d)) << max_level;
            Span       slab      = spans[cell];
            slab.begin[d]        = face % 2 ? slab.end[d] : slab.begin[d] - 1;
            if (c.model.domain.is_periodic(d))
              slab.begin[d] = (slab.begin[d] + period) % period;
            slab.end[d] = slab.begin[d] + 1;

            std::vector<std::uint32_t> expected, found;
            for (std::uint32_t other = 0; other < spans.size(); ++other)
              if (spans[other].overlaps(slab))
                expected.push_back(other);
            for (const auto &neighbor : topology->neighbors(cell, face))
              found.push_back(neighbor.cell);
            std::sort(found.begin(), found.end());
            ASSERT_EQ(found, expected) << "cell " << cell << ", face " << face;
          }
    }

    /// Cuts a few cells, and asks most others to merge if @p merge is set.
    std::vector<Mesh::Flag>
    random_flags(const Case &c, std::mt19937 &random, const bool merge)
    {
      std::vector<Mesh::Flag> flags(c.mesh->cells().size());
      for (Mesh::Flag &flag : flags)
        flag.merge = merge && random() % 12 != 0;
      for (unsigned int i = 0; i < (merge ? 1 : 3); ++i)
        flags[random() % flags.size()] = {
          std::uint8_t(1 + random() % ((1U << c.model.dim) - 1)), false};
      return flags;
    }

    /// The seeds to try. HPMAXWELL_SEEDS asks for a longer search.
    unsigned int
    n_seeds()
    {
      const char *const wanted = std::getenv("HPMAXWELL_SEEDS");
      return wanted ? std::stoul(wanted) : 3;
    }
  } // namespace

  TEST(Mesh, ChildrenOfEveryCutLieWhereTheirIdsSay)
  {
    for (unsigned int dim = 1; dim <= 3; ++dim)
      for (std::uint8_t cut = 1; cut >> dim == 0; ++cut)
        {
          SCOPED_TRACE(message(dim, "D, cut ", int(cut)));
          const Case                c(vacuum(dim, 0), {true, false});
          const std::vector<CellId> roots = c.mesh->cells();
          c.mesh->change(std::vector<Mesh::Flag>(roots.size(), {cut, false}));
          expect_equal_boxes(c);
          expect_all_neighbors(c);
          for (std::uint32_t cell = 0; cell < c.mesh->cells().size(); ++cell)
            ASSERT_EQ(c.mesh->family(cell), cut);

          c.mesh->change(
            std::vector<Mesh::Flag>(c.mesh->cells().size(), {0, true}));
          EXPECT_EQ(c.mesh->cells(), roots);
        }
  }

  TEST(Mesh, RandomChangesKeepBoxesAndNeighbors)
  {
    for (unsigned int dim = 1; dim <= 3; ++dim)
      for (unsigned int k = 0; k < 4; ++k)
        for (unsigned int seed = 0; seed < n_seeds(); ++seed)
          {
            SCOPED_TRACE(message(dim, "D, kind ", k, ", seed ", seed));
            std::mt19937 random(seed);
            const Case   c(vacuum(dim, seed ? random() : 7, seed), kinds[k]);
            for (unsigned int step = 0; step < 6; ++step)
              {
                c.mesh->change(random_flags(c, random, step % 3 == 2));
                expect_equal_boxes(c);
                expect_all_neighbors(c);
                if (dim > 1 && k == 0)
                  {
                    EXPECT_LE(c.space(0)->statistics().level_difference, 1U);
                  }
                ASSERT_FALSE(HasFailure()) << "step " << step;
              }
          }
  }

  TEST(Mesh, NeighborsOfOneLevelButTwoSizesMergeInTurn)
  {
    // Across x, a cell that is cut along y faces one that is cut along x.
    const Case c(vacuum(3, 0), {true, false});
    for (const unsigned int thin : {0, 1})
      {
        const std::vector<CellId> roots = c.mesh->cells();
        std::vector<Mesh::Flag>   flags;
        for (const CellId &id : roots)
          flags.push_back(
            {std::uint8_t(id.root(0) == thin ? 0b010 : 0b001), false});
        c.mesh->change(flags);
        c.mesh->change(
          std::vector<Mesh::Flag>(c.mesh->cells().size(), {7, false}));
        for (unsigned int step = 0; step < 3; ++step)
          {
            c.mesh->change(
              std::vector<Mesh::Flag>(c.mesh->cells().size(), {0, true}));
            expect_equal_boxes(c);
            expect_all_neighbors(c);
          }
        EXPECT_EQ(c.mesh->cells(), roots);
      }
  }

  TEST(Mesh, DetachedRootsDifferByAnyLevel)
  {
    for (unsigned int dim = 1; dim <= 3; ++dim)
      for (const bool anisotropic : {false, true})
        {
          const Case c(vacuum(dim, 7), {anisotropic, true});
          for (unsigned int level = 0; level < 7; ++level)
            {
              std::vector<Mesh::Flag> flags(c.mesh->cells().size());
              flags[0].cut = (1U << dim) - 1;
              c.mesh->change(flags);
            }
          expect_all_neighbors(c);
          EXPECT_EQ(c.space(0)->statistics().level_difference, 7U);
        }
  }

  TEST(Mesh, ALoadedMeshGoesOnLikeTheSavedOne)
  {
    for (unsigned int dim = 1; dim <= 3; ++dim)
      for (const bool detached : {false, true})
        {
          std::mt19937 random(dim);
          const Case   saved(vacuum(dim, 1), {true, detached}),
            loaded(vacuum(dim, 1), {true, detached});
          for (unsigned int step = 0; step < 3; ++step)
            saved.mesh->change(random_flags(saved, random, step == 2));
          loaded.mesh->load(saved.mesh->save());
          for (const bool merge : {false, true, true})
            {
              ASSERT_EQ(loaded.mesh->cells(), saved.mesh->cells());
              expect_equal_boxes(loaded);
              expect_all_neighbors(loaded);
              const auto flags = random_flags(saved, random, merge);
              saved.mesh->change(flags);
              loaded.mesh->change(flags);
            }
        }
  }
} // namespace hpmaxwell::tests
