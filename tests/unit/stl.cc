// STL files: the solids and sheets in them, and what is said about damage.

#include <limits>
#include <random>

#include "stl_fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;
  using Numbers = std::vector<double>;
  const Box unit_cube{{0, 0, 0}, {1, 1, 1}};

  /// The surface |x| + |y| + |z| = 2.
  Facets
  octahedron()
  {
    Facets facets;
    for (const double x : {-2, 2})
      for (const double y : {-2, 2})
        for (const double z : {-2, 2})
          facets.push_back({{{x, 0, 0}, {0, y, 0}, {0, 0, z}}});
    return facets;
  }

  /// A binary file that announces another number of triangles.
  std::string
  with_count(std::string bytes, const char count)
  {
    bytes[80] = count;
    return bytes;
  }

  std::string
  replaced(std::string text, const std::string &from, const std::string &to)
  {
    for (std::size_t i = text.find(from); i != std::string::npos;
         i             = text.find(from, i + to.size()))
      text.replace(i, from.size(), to);
    return text;
  }

} // namespace



TEST_F(Stl, EverySavedFormGivesTheSameSolid)
{
  const Facets      facets = surfaces({{{0, -7.9, 0}, {15.8, 0.1, 2}}});
  const std::string text   = ascii(facets);
  std::string       upper_case, little_endian, big_endian;
  for (const char c : text)
    {
      upper_case += char(std::toupper(c));
      little_endian += {c, '\0'};
      big_endian += {'\0', c};
    }

  for (const std::string &bytes :
       {text,
        upper_case,
        "\xEF\xBB\xBF" + text,
        "\xFF\xFE" + little_endian,
        "\xFE\xFF" + big_endian,
        replaced(text, "\n", "\r\n\r\n"),
        replaced(text, "\n", "\r"),
        replaced(text, " ", "\t"),
        replaced(text, "part", "Geh\xE4use vertex 2"),
        replaced(text, "15.8", "+1.580000E+001"),
        replaced(text, " 0.1 ", " .1 "),
        replaced(text, " 2\n", " 2.\n"),
        ascii({facets.begin(), facets.begin() + 5}) +
          ascii({facets.begin() + 5, facets.end()}),
        binary(facets),
        binary(facets, "solid part"),
        binary(facets, "\xFF\xFE"),
        binary(facets) + "\r\n",
        binary(facets, "solid part") + "endsolid " + std::string(99, 'a'),
        binary(facets) + std::string(340, '\0'),
        binary(facets) + std::string(100, '\xFF'),
        with_count(binary(facets), 0),
        with_count(binary(facets, "solid part"), 0)})
    {
      SCOPED_TRACE(bytes);
      const Scene scene = load(bytes);
      EXPECT_NEAR(volume(scene), 252.8, 1e-11);
      EXPECT_EQ(scene.planes(0), (Numbers{0, 15.8}));
      EXPECT_EQ(scene.planes(1), (Numbers{-7.9, 0.1}));
      EXPECT_TRUE(scene.materials()[scene.material_at({1, -1, 1})].metal);
      EXPECT_FALSE(scene.cuts({{0, -7.9, 0}, {15.8, 0.1, 2}}));
    }
}



TEST_F(Stl, ContainsAndCutsWhatTheExactSolidDoes)
{
  const Scene scene =
    load(binary(octahedron()), "Permittivity = 2|Material = dielectric");
  EXPECT_NEAR(volume(scene), 32. / 3, 1e-13);
  EXPECT_TRUE(scene.planes(0).empty());

  // Rays from these points pass through the edges and vertices.
  const double h = 0.3;
  for (int i = -8; i <= 8; ++i)
    for (int j = -8; j <= 8; ++j)
      for (int k = -8; k <= 8; ++k)
        {
          const Point p       = h * Point(i, j, k);
          double      nearest = 0, middle = 0;
          for (const double x : p)
            {
              nearest += std::max(std::abs(x) - h / 2, 0.);
              middle += std::abs(x);
            }
          ASSERT_EQ(scene.object_contains(0, p), middle < 2) << p;
          ASSERT_EQ(scene.cuts(Box{p, p}.grown(h / 2)),
                    nearest < 2 && 2 < middle + 1.5 * h)
            << p;
        }
}



TEST_F(Stl, IsScaledThenRotatedThenTranslated)
{
  const Scene scene =
    load(ascii(surfaces({{{0, 0, 0}, {1, 2, 3}}})),
         "Scale = 10|Rotation = 0, 0, 90|Translation = 1, 2, 3");
  EXPECT_NEAR(volume(scene), 6000, 1e-10);
  EXPECT_EQ(scene.planes(0), (Numbers{-19, 1}));
  EXPECT_EQ(scene.planes(1), (Numbers{2, 12}));
  EXPECT_EQ(scene.planes(2), (Numbers{3, 33}));
}



TEST_F(Stl, AShellWithinAnotherIsACavity)
{
  const Scene scene =
    load(binary(surfaces({unit_cube.grown(2), unit_cube.grown(1), unit_cube})));
  EXPECT_NEAR(volume(scene), 125 - 27 + 1, 1e-12);
  EXPECT_TRUE(scene.object_contains(0, {-1.5, 0.5, 0.5}));
  EXPECT_FALSE(scene.object_contains(0, {-0.5, 0.5, 0.5}));
  EXPECT_TRUE(scene.object_contains(0, {0.5, 0.5, 0.5}));
}



TEST_F(Stl, BodiesThatOverlapOrTouchAreUnited)
{
  const Scene overlapping =
    load(binary(surfaces({unit_cube, {{0.5, 0.5, 0.5}, {2, 2, 2}}})));
  EXPECT_FALSE(overlapping.objects()[0].volume.has_value());
  for (const double x : {0.25, 0.75, 1.5})
    EXPECT_TRUE(overlapping.object_contains(0, {x, x, x}));

  const Scene touching =
    load(binary(surfaces({unit_cube, {{1, 0, 0}, {3, 1, 1}}})));
  EXPECT_NEAR(volume(touching), 3, 1e-13);
  for (const double x : {0.5, 2.})
    EXPECT_TRUE(touching.object_contains(0, {x, 0.5, 0.5}));
}



TEST_F(Stl, RoundingRepeatsAndNeedlesOpenNoGap)
{
  Facets       facets = surfaces({unit_cube, unit_cube});
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> noise(-1e-7, 1e-7);
  for (Facet &facet : facets)
    for (Point &vertex : facet)
      for (double &coordinate : vertex)
        coordinate += noise(generator);
  facets.push_back({{{0, 0, 0}, {1, 1, 1}, {1, 1, 1}}});
  EXPECT_NEAR(volume(load(binary(facets))), 1, 1e-14);
}



TEST_F(Stl, AnOpenSurfaceIsAMetalSheet)
{
  Facets cup = surfaces({unit_cube});
  cup.resize(10);
  const Scene scene = load(ascii(cup));
  const Point center(0.5, 0.5, 0.5);
  EXPECT_EQ(volume(scene), 0);
  EXPECT_EQ(scene.material_at(center), 0U);
  EXPECT_FALSE(scene.blocks(center, {0.5, 0.5, 2}));
  for (const Point &outside :
       {Point(0.5, 0.5, -1), Point(2, 2, 0.5), Point(-1, -1, -1)})
    EXPECT_TRUE(scene.blocks(center, outside)) << outside;
  EXPECT_TRUE(fails_with("not closed",
                         [&] { load(ascii(cup), "Material = dielectric"); }));
}



TEST_F(Stl, ADoubleSidedFinIsKept)
{
  Facets facets = surfaces({unit_cube});
  facets.insert(facets.end(), 2, {{{1, 0, 0}, {1, 1, 0}, {3, 0.5, 0}}});
  EXPECT_TRUE(load(binary(facets)).blocks({2, 0.5, -1}, {2, 0.5, 1}));
}



TEST_F(Stl, DamageIsRefusedWithTheCause)
{
  const std::string text = ascii(octahedron()), bytes = binary(octahedron());
  Facets            infinite = octahedron();
  infinite[2][1][0]          = std::numeric_limits<double>::infinity();

  const Refusals cases = {
    {"", "no triangles"},
    {ascii({}), "no triangles"},
    {binary({}), "no triangles"},
    {binary({Facet()}), "coinciding vertices"},
    {binary(infinite), "triangle 3 has a vertex that is not finite"},
    {bytes.substr(0, 400), "should have 484 bytes, not 400"},
    {with_count(bytes, 6), "counts 6 triangles, but seems to hold 8"},
    {with_count(bytes, 0).substr(0, 400), "ends in the middle of one"},
    {with_count(bytes, 0).substr(0, 434), "do not close; is it truncated?"},
    {replaced(text, "endsolid part", ""), "truncated"},
    {replaced(text, "-2", "-2,5"), "my part.stl: line 4: '-2,5' is not"},
    {replaced(text, "-2", "nan"), "not a finite number"},
    {replaced(text, "-2", "+-2"), "not a finite number"},
    {replaced(text, "-2", "1e60"), "not finite"},
    {replaced(text, "-2 0 0", "-2 0"), "three coordinates"},
    {replaced(text, "endloop", "vertex 1 1 1"), "line 7: expected 'endloop'"},
    {replaced(text, "e", std::string("e\0", 2)), "with a byte-order mark"},
    {"ISO-10303-21;\n", "case.prm:3: Object part/File: "},
    {"v 0 0 0\n", "line 1: expected 'solid' but found 'v'"}};
  expect_refusals([&](auto &content) { load(content); }, cases);
}



TEST_F(Stl, NoTruncatedFileIsAccepted)
{
  const Facets facets = {octahedron()[0], octahedron()[1]};
  for (const std::string &whole :
       {binary(facets, "solid part"),
        with_count(binary(octahedron()), 0),
        replaced(ascii(facets), "endsolid part\n", "endsolid")})
    for (std::size_t size = 0; size < whole.size(); ++size)
      EXPECT_THROW(load(whole.substr(0, size)), InputError) << size;
}
