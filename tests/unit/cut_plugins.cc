// Shapes and monitors that were written before cut cells, and for them.

#include <hpmaxwell/model/shape.h>
#include <hpmaxwell/simulation/simulation.h>

#include "cut_fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    /// The triangle x, y > 0, x + y < 0.9, without facets.
    class Corner : public Shape
    {
    public:
      static void
      declare_parameters(const Section &)
      {
      }

      Corner(const Section &, unsigned int) {}

      Box
      bounds() const override
      {
        return {{}, {0.9, 0.9}};
      }

      std::optional<double>
      volume() const override
      {
        return 0.405;
      }

      bool
      contains(const Point &p) const override
      {
        return p[0] + p[1] < 0.9;
      }

      std::vector<double>
      crossings(const Point &from, const Point &to) const override
      {
        if (contains(from) == contains(to))
          return {};
        return {(0.9 - from[0] - from[1]) /
                (to[0] + to[1] - from[0] - from[1])};
      }

      bool
      surface_meets(const Box &box) const override
      {
        return contains(box.lower) != contains(box.upper);
      }

      std::vector<double>
      planes(unsigned int) const override
      {
        return {};
      }
    };

    /// The same with them.
    class FacetedCorner : public Corner
    {
    public:
      using Corner::Corner;

      std::optional<std::vector<Facet>>
      facets(const Faceting &) const override
      {
        const Point a, b(0.9, 0), c(0, 0.9);
        return {{{a, b}, {b, c}, {c, a}}};
      }
    };

    const bool registered =
      ShapeRegistry::add<Corner>("test corner") &&
      ShapeRegistry::add<FacetedCorner>("faceted test corner");

    std::string
    square_with(const std::string &shape)
    {
      return "set Dimension = 2\nset Units = natural\nsubsection Mesh\nset "
             "Lower corner = 0, 0\nset Upper corner = 1, 1\nend\n"
             "subsection Object a\nset Shape = " +
             shape +
             "\nset Permittivity = 2\nend\n"
             "subsection Initial field\nset E = 0; 0; x*(1 - x)*y*(1 - y)\nset "
             "H = x + y > 0.9; 0; 0\nend\n";
    }
  } // namespace

  TEST(CutPlugins, AShapeWithoutFacetsKeepsItsStaircaseAndSaysSo)
  {
    for (const std::string shape : {"test corner", "faceted test corner"})
      {
        std::string folder = testing::TempDir() + "hpmaxwell-XXXXXX";
        ASSERT_NE(mkdtemp(folder.data()), nullptr);
        Parameters parameters;
        parameters.read_text(square_with(shape));
        parameters.set("Solver/End time = 1e-6");
        parameters.set("Output/Directory = " + folder);
        std::ostringstream log;
        const Summary      summary =
          Simulation(parameters, Communicator(), log).run();
        std::filesystem::remove_all(folder);

        const bool has_facets = shape[0] == 'f';
        EXPECT_EQ(log.str().find("Surfaces cut") != std::string::npos,
                  has_facets);
        EXPECT_EQ(std::count_if(summary.warnings.begin(),
                                summary.warnings.end(),
                                [](const std::string &text) {
                                  return text.find(
                                           "Object a gives no facets") !=
                                         std::string::npos;
                                }),
                  !has_facets);
      }
  }

  TEST(CutPlugins, ReadingACellGivesTheSideThatWasLocated)
  {
    // The one cell has to store the elements on both sides.
    const CutCase setup(square_with("faceted test corner") +
                        "subsection Mesh\nset Root cells = 1, 1\n"
                        "set Geometry level = 0\nend\n");
    Field         field(std::make_shared<Space>(setup.mesh->topology(), 4));
    project(setup.model.initial_field, 0, field);
    const auto read = [&](const std::uint32_t cell, const Point &point) {
      Block room;
      return evaluate(field.read(cell, room),
                      field.space().n(cell),
                      setup.grid.box(field.space().topology->ids[cell]),
                      point)
        .magnetic[0];
    };
    std::map<std::uint32_t, std::array<std::optional<Point>, 2>> sides;
    for (unsigned int i = 0; i < 1600; ++i)
      {
        const Point point(0.013 + 0.025 * (i % 40), 0.021 + 0.025 * (i / 40));
        const bool  is_outside = point[0] + point[1] > 0.9;
        EXPECT_NEAR(value_at(field, point).value().magnetic[0],
                    is_outside,
                    1e-9);
        const std::uint32_t cell = locate(field.space(), point).value();
        EXPECT_NEAR(read(cell, point), is_outside, 1e-8);
        sides[cell][is_outside] = point;
      }

    // Cells that were located beforehand do not tell which side is meant.
    unsigned int n_refused = 0;
    for (const auto &[cell, points] : sides)
      if (points[0] && points[1])
        {
          EXPECT_EQ(locate(field.space(), *points[0]),
                    locate(field.space(), *points[1]));
          EXPECT_THROW(read(cell, *points[0]), RunError);
          ++n_refused;
        }
    EXPECT_GT(n_refused, 0U);
  }
} // namespace hpmaxwell::tests
