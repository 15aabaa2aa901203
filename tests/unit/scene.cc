// Shapes, their placement and the scene's queries, against exact answers.

#include <hpmaxwell/model/scene.h>

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "scene_fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;
  using Numbers = std::vector<double>;

  const char *const horn = "Shape=horn; Guide size=2,1; Aperture size=6,4;"
                           "Depth=5; Guide length=3";

  /// A cube with the edge length @p size.
  Box
  cube(const Point &center, const double size)
  {
    return Box{center, center}.grown(size / 2);
  }

  Point
  random_point(const Box &region, std::mt19937 &generator)
  {
    std::uniform_real_distribution<double> fraction;
    Point                                  point = region.lower;
    for (unsigned int d = 0; d < 3; ++d)
      point[d] += fraction(generator) * region.size()[d];
    return point;
  }

  /// The number of points k h, with all |k_i| <= n, that can be reached from
  /// the origin in steps of h along the axes that metal does not block.
  std::size_t
  n_reachable(const Scene &scene, const int n, const double h)
  {
    std::set<Point> reached = {Point()};
    for (std::vector<Point> front = {Point()}; !front.empty();)
      {
        const Point from = front.back();
        front.pop_back();
        for (unsigned int face = 0; face < 6; ++face)
          {
            Point to = from;
            to[face / 2] += face % 2 == 0 ? -1 : 1;
            if (std::abs(to[face / 2]) <= n && reached.count(to) == 0 &&
                !scene.blocks(h * from, h * to))
              {
                reached.insert(to);
                front.push_back(to);
              }
          }
      }
    return reached.size();
  }

  /// Solids in general position, with their volumes.
  std::vector<std::pair<std::string, double>>
  solids()
  {
    const std::string placed =
      "Material=pec; Rotation=20,35,50; Translation=0.1,0.2,-0.3";
    return {{box("-1,-0.5,-0.75", "1,0.5,0.75", placed), 3},
            {"Shape=sphere; Radius=1.2;" + placed, 4 * pi / 3 * 1.728},
            {"Shape=cylinder; Radius=0.7; Length=2; Axis=1,2,3;" + placed,
             0.98 * pi}};
  }
} // namespace

TEST(Scene, IsVacuumWithoutObjects)
{
  const Scene scene = make_scene({});
  ASSERT_EQ(scene.materials().size(), 1U);
  EXPECT_EQ(scene.materials()[0].speed(), 1);
  EXPECT_EQ(scene.material_at({1, 2, 3}), 0U);
  EXPECT_FALSE(scene.cuts(cube({}, 1)));
  EXPECT_FALSE(scene.blocks({}, {1, 0, 0}));
  EXPECT_TRUE(scene.planes(0).empty());
}

TEST(Scene, SolidsFillTheirVolumeWithinTheirBounds)
{
  std::mt19937 generator(1);
  for (const auto &[entries, volume] : solids())
    {
      const Scene              scene  = make_scene({entries});
      const Scene::ObjectInfo &object = scene.objects()[0];
      EXPECT_NEAR(object.volume.value_or(0), volume, 1e-13) << entries;

      const Box          region   = object.bounds.grown(0.1);
      const Point        size     = region.size();
      const unsigned int n        = 200000;
      double             n_inside = 0;
      for (unsigned int i = 0; i < n; ++i)
        n_inside += scene.material_at(random_point(region, generator));
      EXPECT_NEAR(n_inside / n * size[0] * size[1] * size[2] / volume, 1, 0.02)
        << entries;
    }
}

TEST(Scene, CutsCrossingsAndContainmentAgree)
{
  std::mt19937 generator(2);
  for (const auto &solid : solids())
    {
      SCOPED_TRACE(solid.first);
      const Scene  scene = make_scene({solid.first});
      unsigned int n_cut = 0, n_mixed = 0;
      for (unsigned int i = 0; i < 3000; ++i)
        {
          const Box   cell = cube(random_point(cube({}, 3.5), generator), 0.2);
          const Point center   = cell.center();
          bool        is_mixed = false;
          for (unsigned int k = 0; k < 100; ++k)
            if (const Point p = random_point(cell, generator);
                scene.object_contains(0, p) != scene.object_contains(0, center))
              {
                is_mixed = true;
                ASSERT_TRUE(scene.object_crosses(0, p, center));
              }
          ASSERT_TRUE(!is_mixed || scene.cuts(cell)) << center;
          ASSERT_TRUE(!is_mixed || scene.touches_metal(cell)) << center;
          n_mixed += is_mixed;
          n_cut += scene.cuts(cell);
        }
      EXPECT_GT(n_mixed, 100U);
      EXPECT_LT(n_cut, 1.5 * n_mixed);
    }
}

TEST(Scene, LowerDimensionsTakeSections)
{
  const Scene disc =
    make_scene({"Shape=sphere; Center=1,0; Radius=2; Permittivity=4"}, 2);
  EXPECT_DOUBLE_EQ(disc.objects()[0].volume.value_or(0), 4 * pi);
  EXPECT_EQ(disc.material_at({2.4, 1.4}), 1U);
  EXPECT_EQ(disc.material_at({2.5, 1.4}), 0U);
  EXPECT_TRUE(disc.cuts({{2, 1}, {3, 2}}));
  EXPECT_FALSE(disc.cuts({{0, 0}, {1, 1}}));

  const Scene bar =
    make_scene({box("-2,0", "2,0", "Material=pec;Rotation=45")}, 2);
  EXPECT_TRUE(bar.blocks({1, 0.9}, {1, 1.1}));
  EXPECT_FALSE(bar.blocks({1, -0.9}, {1, -1.1}));
  EXPECT_FALSE(bar.blocks({1.5, 1.4}, {1.5, 1.6}));

  const Scene line =
    make_scene({box("1", "3", "Permittivity=4"), box("5", "5")}, 1);
  EXPECT_EQ(line.objects()[0].volume, 2);
  EXPECT_EQ(line.planes(0), (Numbers{1, 3, 5}));
  EXPECT_TRUE(line.planes(1).empty());
  EXPECT_FALSE(line.blocks({0}, {4}));
  EXPECT_TRUE(line.blocks({4}, {6}));
}

TEST(Scene, RotatesAboutXThenYThenZAndThenTranslates)
{
  // x stays, goes to -z and stays; y goes to z, x and y; z goes to -y and x.
  const Scene scene = make_scene({box(
    "0,0,0", "2,4,6", "Material=pec; Rotation=90,90,90; Translation=10,0,0")});
  EXPECT_EQ(scene.planes(0), (Numbers{8, 14}));
  EXPECT_EQ(scene.planes(1), (Numbers{0, 4}));
  EXPECT_EQ(scene.planes(2), (Numbers{2, 4}));

  const Scene rod = make_scene(
    {box("-2,-0.1,-0.1", "2,0.1,0.1", "Material=pec; Rotation=0,0,30")});
  EXPECT_TRUE(rod.object_contains(0, {std::sqrt(0.75), 0.5, 0}));
  EXPECT_FALSE(rod.object_contains(0, {std::sqrt(0.75), -0.5, 0}));
  EXPECT_TRUE(rod.planes(0).empty());
  EXPECT_EQ(rod.planes(2), (Numbers{-0.1, 0.1}));

  const Scene post = make_scene(
    {"Shape=cylinder; Radius=1; Length=6; Rotation=0,90,0; Material=pec"});
  EXPECT_EQ(post.planes(0), (Numbers{-3, 3}));
  EXPECT_TRUE(post.planes(2).empty());
}

TEST(Scene, FacesInTheFacesOfACellDoNotCutIt)
{
  const Scene scene = make_scene({box("0,0,0", "0.3,1,1")});
  EXPECT_FALSE(scene.cuts({{0, 0, 0}, {0.1 + 0.2, 1, 1}}));
  EXPECT_FALSE(scene.cuts({{0.3, 0, 0}, {1, 1, 1}}));
  EXPECT_TRUE(scene.cuts({{0, 0, 0}, {0.300001, 1, 1}}));
  EXPECT_TRUE(scene.cuts(cube({}, 10)));
  EXPECT_TRUE(scene.touches_metal({{0.3, 0, 0}, {1, 1, 1}}));
  EXPECT_FALSE(scene.touches_metal({{0.31, 0, 0}, {1, 1, 1}}));
}

TEST(Scene, AHalfSpaceMayBeAnEnormousBox)
{
  const Scene scene = make_scene({box("-1e30,-1e30,-1e30", "1e30,1e30,0.25")});
  EXPECT_EQ(scene.material_at({0, 0, 0.2499}), 1U);
  EXPECT_EQ(scene.material_at({0, 0, 0.2501}), 0U);
  EXPECT_TRUE(scene.cuts(cube({}, 1)));
  EXPECT_FALSE(scene.cuts(cube({}, 0.5)));
}

TEST(Scene, TheLaterObjectWins)
{
  const std::string glass = "Permittivity=4; Permeability=9; Conductivity=2";
  const Scene       scene = make_scene({"Shape=sphere; Radius=1; Material=pec",
                                        box("0,-2,-2", "2,2,2", glass),
                                        box("5,5,5", "6,6,6", glass)});
  ASSERT_EQ(scene.materials().size(), 3U);
  EXPECT_TRUE(scene.materials()[scene.material_at({-0.5, 0, 0})].metal);
  const Material &material = scene.materials()[scene.material_at({0.5, 0, 0})];
  EXPECT_DOUBLE_EQ(material.speed(), 1. / 6);
  EXPECT_DOUBLE_EQ(material.impedance(), 1.5);
  EXPECT_EQ(material.conductivity, 2);

  EXPECT_TRUE(scene.object_contains(0, {0.5, 0, 0}));
  EXPECT_TRUE(scene.cuts(cube({-1, 0, 0}, 0.5)));
  EXPECT_FALSE(scene.cuts(cube({1, 0, 0}, 0.5)));
  EXPECT_FALSE(scene.blocks({0.5, -1.5, 0}, {0.5, 1.5, 0}));
  EXPECT_TRUE(scene.blocks({-0.5, -1.5, 0}, {-0.5, 1.5, 0}));
  EXPECT_EQ(scene.objects()[1].name, "o1");
  EXPECT_EQ(scene.objects()[1].place, "input:6: Object o1");
}

TEST(Scene, AHoleFlushWithAPlateIsOpen)
{
  const Scene scene = make_scene(
    {box("-2,-2,0.1", "2,2,0.3"),
     "Shape=cylinder; Center=0,0,0.2; Radius=1; Length=0.2; Permittivity=1"});
  EXPECT_EQ(scene.material_at({0, 0, 0.2}), 0U);
  EXPECT_FALSE(scene.blocks({0.5, 0, -1}, {0.5, 0, 1}));
  EXPECT_TRUE(scene.blocks({1.5, 0, -1}, {1.5, 0, 1}));
  EXPECT_TRUE(scene.touches_metal(cube({1, 0, 0.2}, 0.1)));
  EXPECT_EQ(scene.planes(2).size(), 2U);
}

TEST(Scene, ASheetBlocksButFillsNothing)
{
  const Scene scene = make_scene({box("0,0,1", "2,3,1")});
  EXPECT_EQ(scene.objects()[0].volume, 0);
  EXPECT_EQ(scene.material_at({1, 1, 1}), 0U);
  EXPECT_TRUE(scene.blocks({1, 1, 0.5}, {1, 1, 1.5}));
  EXPECT_FALSE(scene.blocks({2.1, 1, 0.5}, {2.1, 1, 1.5}));
  EXPECT_EQ(scene.planes(1), (Numbers{0, 3}));
  EXPECT_EQ(scene.planes(2), (Numbers{1}));

  // Only a rim within a cell's face calls for bisection.
  EXPECT_FALSE(scene.cuts({{1, 0, 0}, {2, 1, 1}}));
  EXPECT_TRUE(scene.cuts({{1.5, 0, 0}, {2.5, 1, 1}}));
  EXPECT_TRUE(scene.cuts({{1, 0, 0.5}, {2, 1, 1.5}}));
}

TEST(Scene, OnlyADielectricOnBothSidesRemovesASheet)
{
  const Scene scene = make_scene({box("0,0,0", "4,4,0"),
                                  box("0,0,-1", "4,4,0", "Permittivity=2"),
                                  box("1,1,-1", "2,2,1", "Permittivity=1")});
  EXPECT_TRUE(scene.blocks({3, 3, -0.5}, {3, 3, 0.5}));
  EXPECT_FALSE(scene.blocks({1.5, 1.5, -0.5}, {1.5, 1.5, 0.5}));
}

TEST(Scene, AThinSlantedWallDoesNotLeak)
{
  std::mt19937 generator(3);
  for (unsigned int i = 0; i < 20; ++i)
    {
      const Point angles = random_point(cube({}, 360), generator);
      const int   a = int(angles[0]), b = int(angles[1]);
      const Scene scene = make_scene({box(
        "-99,-99,0",
        i % 2 == 0 ? "99,99,0" : "99,99,1e-7",
        message(
          "Material=pec;Translation=.3,.4,.1;Rotation=", a, ',', b, ",0"))});

      const double alpha = a * pi / 180, beta = b * pi / 180;
      const Point  normal(std::cos(alpha) * std::sin(beta),
                         -std::sin(alpha),
                         std::cos(alpha) * std::cos(beta));
      const auto   is_above = [&normal](const Point &point) {
        return dot(normal, point - Point(0.3, 0.4, 0.1)) > 0;
      };
      std::size_t n_on_this_side = 0;
      for (int x = -4; x <= 4; ++x)
        for (int y = -4; y <= 4; ++y)
          for (int z = -4; z <= 4; ++z)
            n_on_this_side += is_above(Point(x, y, z)) == is_above({});
      EXPECT_EQ(n_reachable(scene, 4, 1), n_on_this_side) << angles;
    }
}

TEST(Scene, AWallThroughGridPointsDoesNotLeak)
{
  // The wall x + y = 1 holds 8 columns of 9 points; 45 columns lie below it.
  const std::size_t n =
    n_reachable(make_scene(
                  {box("0.5,-99,-99",
                       "0.5,99,99",
                       "Material=pec; Rotation=0,0,45; Translation=0,0.5,0")}),
                4,
                1);
  EXPECT_TRUE(n == 45 * 9 || n == 53 * 9) << n;
}

TEST(Scene, AThinShellDoesNotLeakInAnyUnit)
{
  // 81 grid points lie within a radius of 2.5 steps.
  for (const double h : {1e-9, 1., 1e6})
    EXPECT_EQ(
      n_reachable(make_scene(
                    {message("Shape=sphere;Material=pec;Radius=", 2.501 * h),
                     message("Shape=sphere;Permittivity=1;Radius=", 2.5 * h)}),
                  4,
                  h),
      81U);
}

TEST(Scene, AHornIsOpenAtItsEndsOnly)
{
  const Scene scene = make_scene({horn});
  EXPECT_EQ(scene.objects()[0].volume, 0);
  EXPECT_EQ(scene.objects()[0].bounds.lower, Point(-3, -2, -3));
  EXPECT_EQ(scene.objects()[0].bounds.upper, Point(3, 2, 5));
  EXPECT_EQ(scene.planes(0), (Numbers{-3, -1, 1, 3}));
  EXPECT_EQ(scene.planes(1), (Numbers{-2, -0.5, 0.5, 2}));
  EXPECT_EQ(scene.planes(2), (Numbers{-3, 0, 5}));
  EXPECT_FALSE(scene.blocks({0, 0, -9}, {0, 0, 9}));
  EXPECT_FALSE(scene.cuts({{-1, -0.5, -2}, {1, 0.5, -1}}));
  EXPECT_TRUE(scene.cuts(cube({2, 0, 2.5}, 0.1)));

  const auto is_inside = [](const Point &p) {
    const double flare = std::max(p[2], 0.) / 5;
    return std::abs(p[0]) < 1 + 2 * flare && std::abs(p[1]) < 0.5 + 1.5 * flare;
  };
  std::mt19937 generator(4);
  for (unsigned int i = 0; i < 5000; ++i)
    {
      const Point p = random_point({{-4, -3, -3}, {4, 3, 5}}, generator);
      ASSERT_EQ(scene.blocks(p, {0, 0, p[2]}), !is_inside(p)) << p;
      ASSERT_EQ(scene.blocks({0, 0, p[2]}, p), !is_inside(p)) << p;
    }

  // Straight through an edge that two sheets share.
  EXPECT_TRUE(scene.blocks({0, 0, -1}, {2, 1, -1}));
  EXPECT_TRUE(scene.blocks({0, 0, 0}, {2, 0, 0}));

  const Scene turned =
    make_scene({message(horn, ";Throat=1,0,0;Rotation=0,90,0")});
  EXPECT_EQ(turned.planes(0), (Numbers{-2, 1, 6}));
}

TEST(Scene, ACornerReflectorHasThreeSheetsAtRightAngles)
{
  const Scene scene =
    make_scene({"Shape=corner reflector; Apex=1,2,3; Edge length=2"});
  const Point  apex(1, 2, 3);
  const double r2 = std::sqrt(2), r3 = std::sqrt(3), r6 = std::sqrt(6);
  const std::array<Point, 3> edges = {{{0, 2 / r6, -1 / r3},
                                       {1 / r2, -1 / r6, -1 / r3},
                                       {-1 / r2, -1 / r6, -1 / r3}}};
  for (unsigned int i = 0; i < 3; ++i)
    for (const double s : {0.01, 0.99, 1.01})
      {
        const Point p = apex + s * (edges[(i + 1) % 3] + edges[(i + 2) % 3]);
        EXPECT_EQ(scene.blocks(p - 1e-3 * edges[i], p + 1e-3 * edges[i]),
                  s < 1);
      }
  EXPECT_FALSE(scene.blocks({1, 2, -5}, {1, 2, 2.99}));
  EXPECT_TRUE(scene.blocks({1, 2, -5}, {1, 2, 3.01}));

  const Scene up =
    make_scene({"Shape=corner reflector; Edge length=2; Axis=0,5,0"});
  EXPECT_NEAR(up.objects()[0].bounds.upper[1], 2 / r3, 1e-14);
  EXPECT_NEAR(up.objects()[0].bounds.upper[2], 4 / r6, 1e-14);
}
