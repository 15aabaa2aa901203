// The description of cut elements that a checkpoint keeps.

#include "discretization/cut_geometry/cut_record.h"

#include <hpmaxwell/discretization/sampling.h>

#include "cut_fixture.h"
#include "discretization/parallel/cell_batch.h"

namespace hpmaxwell::tests
{
  namespace
  {
    /// The numbers of @p field on the geometry that @p record describes, in a
    /// program whose own choices would all be other ones.
    struct Resumed
    {
      Resumed(const CutCase     &setup,
              const Field       &field,
              const std::string &record)
        : cut(setup.grid, setup.communicator, {5, {}, HUGE_VAL, 2, 3}, record)
        , mesh(Mesh::create(cut, setup.communicator, setup.mesh->kind))
      {
        for (bool changed = true; std::exchange(changed, false);)
          {
            std::vector<Mesh::Flag> flags;
            for (const CellId &id : mesh->cells())
              {
                flags.push_back({std::uint8_t(cut.needed_cuts(id)), false});
                changed = changed || flags.back().cut != 0;
              }
            mesh->change(flags);
          }
        std::vector<CellBatch> batches(1);
        for (std::uint32_t c = 0; c < field.space().n_cells; ++c)
          batches[0].add(field, c);
        loaded.emplace(redistribute(*mesh, batches, Precision::in_double));
      }

      CutCells              cut;
      std::unique_ptr<Mesh> mesh;
      std::optional<Field>  loaded;
    };

    Field
    noise_on(const CutCase &setup, std::mt19937 &random)
    {
      Field field(std::make_shared<Space>(setup.mesh->topology(), 1));
      std::generate_n(field.data<double>(),
                      n_components * field.space().n_modes(),
                      [&] { return random() / 4294967296.0 - 0.5; });
      return field;
    }

    /// The largest difference of two fields at random points.
    double
    difference(const Field &a, const Field &b, std::mt19937 &random)
    {
      double largest = 0;
      for (unsigned int i = 0; i < 300; ++i)
        {
          Point point;
          for (unsigned int d = 0; d < a.space().grid.dim; ++d)
            point[d] = random() / 4294967296.0;
          const FieldValue x = value_at(a, point).value_or(FieldValue()),
                           y = value_at(b, point).value_or(FieldValue());
          largest            = std::max(largest, norm(x.electric - y.electric));
        }
      return largest;
    }

    /// A slit in a slanted wall, whose mouths get small cells, and a disc.
    const char *const slit_and_disc =
      "set Dimension = 2\nset Units = natural\n"
      "subsection Mesh\nset Lower corner = 0, 0\nset Upper corner = 1, 1\n"
      "set Root cells = 3, 3\nend\n"
      "subsection Object wall\nset Lower corner = 0.4, -1\n"
      "set Upper corner = 0.5, 2\nset Rotation = 10\nset Material = pec\nend\n"
      "subsection Object slit\nset Lower corner = -1, 0.5\n"
      "set Upper corner = 2, 0.505\nset Rotation = 20\nset Permittivity = "
      "1\nend\n"
      "subsection Object disc\nset Shape = sphere\nset Center = 0.8, 0.3\n"
      "set Radius = 0.15\nset Permittivity = 3\nend\n";
  } // namespace

  TEST(CutRecord, KeepsTheFieldWhateverTheRulesWouldChoose)
  {
    const auto test = [](const CutCase &setup, std::mt19937 &random) {
      const Field   field = noise_on(setup, random);
      const Resumed resumed(setup, field, setup.cut.save());
      EXPECT_LT(difference(field, resumed.loaded.value(), random), 1e-7);
      EXPECT_EQ(resumed.cut.save(), setup.cut.save());
    };
    for_random_scenes(8, {"pec", "periodic"}, true, test);

    std::mt19937  random(1);
    const CutCase setup(slit_and_disc);
    ASSERT_EQ(setup.geometry.gaps.size(), 1U);
    ASSERT_TRUE(setup.geometry.gaps[0].is_kept);
    test(setup, random);
  }

  TEST(CutRecord, SetsTheElementsAndTheirFrames)
  {
    std::mt19937  random(1);
    const CutCase setup(slit_and_disc);
    const Field   field = noise_on(setup, random);

    // With the axes of each frame exchanged, the numbers mean another field.
    CutRecord record = CutRecord::load(setup.cut.save());
    for (auto &[id, cell] : record.cells)
      for (Frame &frame : cell.frames)
        std::swap(frame.axes[0], frame.axes[1]);
    EXPECT_GT(difference(field,
                         Resumed(setup, field, record.save()).loaded.value(),
                         random),
              0.1);

    // A version that joins no pieces at all.
    std::size_t n_pieces = 0;
    for (auto &[id, cell] : record.cells)
      {
        cell.frames.clear();
        for (std::uint32_t p = 0; p < cell.pieces.size(); ++p, ++n_pieces)
          std::tie(cell.pieces[p].host_cell, cell.pieces[p].host_piece) =
            std::pair(id, p);
      }
    ASSERT_GT(n_pieces, setup.geometry.elements.size());
    EXPECT_EQ(CutCells(setup.grid, setup.communicator, {}, record.save())
                .cut->elements.size(),
              n_pieces);

    // A part that has changed.
    for (auto &[id, cell] : record.cells)
      for (CutRecord::Piece &piece : cell.pieces)
        piece.volume *= 1.01;
    EXPECT_THROW(CutCells(setup.grid, setup.communicator, {}, record.save()),
                 InputError);
  }
} // namespace hpmaxwell::tests
