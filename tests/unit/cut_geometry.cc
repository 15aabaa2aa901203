#include "cut_fixture.h"
#include "discretization/coverage/cut_coverage.h"

namespace hpmaxwell::tests
{
  namespace
  {
    const std::string cube =
      "set Units = natural\nsubsection Mesh\nset Lower corner = 0, 0, 0\n"
      "set Upper corner = 1, 1, 1\nset Root cells = 4, 4, 4\nend\n";

    std::string
    object(const std::string &name, const std::string &entries)
    {
      std::string text = "subsection Object " + name + "\nset ";
      for (const char c : entries)
        text += c == '|' ? "\nset " : std::string(1, c);
      return text + "\nend\n";
    }

    /// The area of the walls of elements within their cells.
    double
    wall_area(const CutGeometry &geometry)
    {
      double sum = 0;
      for (const CutFace &face : geometry.faces)
        sum += face.beyond == CutFace::Beyond::wall ? face.area : 0;
      return sum;
    }

    std::uint32_t
    element_at(const CutCase &setup, const Point &point)
    {
      std::uint32_t found = none;
      setup.geometry.for_each_box(setup.grid.span({point, point}),
                                  [&](const std::uint32_t box) {
                                    found =
                                      setup.geometry.element_at(box, point);
                                  });
      return found;
    }
  } // namespace

  TEST(CutGeometry, VolumesAddUp)
  {
    for_random_scenes(
      60, {"pec", "periodic"}, true, [](const CutCase &setup, std::mt19937 &) {
        const Scene        &scene = setup.model.scene;
        std::vector<double> by_objects(scene.materials().size()),
          by_elements = by_objects;
        by_objects[0] = 1;
        for (unsigned int o = 0; o < scene.objects().size(); ++o)
          {
            by_objects[scene.objects()[o].material] +=
              setup.geometry.coverage[o].volume;
            by_objects[0] -= setup.geometry.coverage[o].volume;
          }
        for (const CutElement &element : setup.geometry.elements)
          by_elements[element.material] += element.volume;
        const auto topology = setup.mesh->topology();
        for (std::uint32_t c = 0; c < topology->n_owned; ++c)
          by_elements[topology->materials[c]] +=
            topology->layouts[c].is_whole() ?
              setup.grid.measure(topology->ids[c]) :
              0;

        double lost = 0;
        for (const PieceMerging::LostLayer &layer : setup.geometry.lost)
          lost += layer.volume;
        for (unsigned int m = 0; m < by_objects.size(); ++m)
          if (!scene.materials()[m].metal)
            {
              EXPECT_NEAR(by_elements[m], by_objects[m], 1e-10 + 2 * lost);
            }
      });
  }

  TEST(CutGeometry, FacesEncloseTheirElements)
  {
    for_random_scenes(
      60,
      {"pec", "periodic", "pml"},
      true,
      [](const CutCase &setup, std::mt19937 &) {
        for (const CutElement &element : setup.geometry.elements)
          {
            Point  sum;
            double volume = 0;
            for (const auto &[f, side] : element.faces)
              for (const Facet &triangle : setup.geometry.faces[f].triangles)
                {
                  const Point area = (side ? -1 : 1) /
                                     setup.geometry.scene.depth *
                                     area_vector(triangle),
                              center =
                                1.0 / 3 *
                                  (triangle[0] + triangle[1] + triangle[2]) -
                                side * setup.geometry.faces[f].shift;
                  sum = sum + area;
                  volume += area[0] * (center[0] - element.bounds.lower[0]);
                }
            EXPECT_LT(norm(sum), 1e-7);
            EXPECT_NEAR(volume, element.volume, 1e-8);
          }
      });
  }

  TEST(CutGeometry, EachShapeKeepsItsVolumeAndArea)
  {
    // Facets that keep the volume and turn by an eighth have 1/768 more area.
    const double curved = 1.0 / 768, slant = std::hypot(0.3, 0.5);
    for (const auto &[entries, volume, area, tolerance] :
         std::vector<std::tuple<std::string, double, double, double>>{
           {"Lower corner = -0.2, -0.1, -0.25|Upper corner = 0.2, 0.1, 0.25",
            0.04,
            0.76,
            1e-12},
           {"Shape = prism|Axis = y|From = 0.2|To = -0.1|Points = 0, 0; 0, "
            "0.3; 0.1, 0.3; 0.1, 0.1; 0.3, 0.1; 0.3, 0",
            0.015,
            0.46,
            1e-12},
           {"Shape = sphere|Radius = 0.4",
            4 * pi / 3 * 0.064,
            4 * pi * 0.16,
            curved},
           {"Shape = cylinder|Radius = 0.3|Length = 0.4",
            pi * 0.036,
            pi * 0.42,
            curved},
           {"Shape = revolution|Points = 0, -0.2; 0.3, -0.2; 0, 0.3",
            pi * 0.015,
            pi * 0.3 * (0.3 + slant),
            curved}})
      {
        const CutCase setup(
          cube + object("a",
                        entries + "|Rotation = 10, 25, 40|Translation = 0.51, "
                                  "0.48, 0.5|Material = pec"),
          3);
        EXPECT_NEAR(setup.model.scene.objects()[0].volume.value() / volume,
                    1,
                    1e-12)
          << entries;
        EXPECT_NEAR(setup.geometry.coverage[0].volume / volume,
                    1,
                    std::max(1e-12, tolerance * tolerance * 4))
          << entries;
        EXPECT_NEAR(captured_area(setup.geometry.scene, 0) / area, 1, tolerance)
          << entries;
        EXPECT_NEAR(wall_area(setup.geometry) / area,
                    1,
                    std::max(1e-6, tolerance))
          << entries;
      }
  }

  TEST(CutGeometry, AThinWallHasAnElementOnEitherSide)
  {
    // A sheet, a foil too thin to have two faces, and a plate. Each ends within
    // cells.
    for (const double thickness : {0.0, 1e-9, 0.01})
      {
        const CutCase setup(
          cube +
          object(
            "a",
            message("Lower corner = -0.3, -0.3, 0|Upper corner = 0.3, 0.3, ",
                    thickness,
                    "|Rotation = 20, 30, 0|Translation = 0.5, 0.5, "
                    "0.52|Material = pec")));
        EXPECT_NEAR(wall_area(setup.geometry), 0.72 + 2.4 * thickness, 1e-5);
        const Point normal(std::cos(pi / 9) / 2,
                           -std::sin(pi / 9),
                           std::cos(pi / 9) * std::sqrt(0.75)),
          along(std::sqrt(0.75), 0, -0.5);
        for (const double x : {-0.29, -0.1, 0.05, 0.29})
          {
            const Point on = Point(0.5, 0.5, 0.52 + thickness / 2) + x * along;
            EXPECT_NE(element_at(setup, on + 0.011 * normal),
                      element_at(setup, on - 0.011 * normal))
              << thickness << ' ' << x;
          }
      }
  }

  TEST(CutGeometry, AFlushHoleLeavesNoSkinAndALaterObjectWins)
  {
    const std::string place =
      "|Rotation = 20, 30, 40|Translation = 0.5, 0.5, 0.5";
    for (const double half : {0.0, 0.05})
      {
        const CutCase setup(cube +
                            object("plate",
                                   message("Lower corner = -0.3, -0.3, ",
                                           -half,
                                           "|Upper corner = 0.3, 0.3, ",
                                           half,
                                           "|Material = pec",
                                           place)) +
                            object("hole",
                                   "Lower corner = -0.1, -0.1, -0.05|Upper "
                                   "corner = 0.1, 0.1, 0.05|Permittivity = 1" +
                                     place));
        EXPECT_NEAR(setup.geometry.coverage[0].volume, 0.64 * half, 1e-12);
        EXPECT_NEAR(wall_area(setup.geometry), 0.64 + 6.4 * half, 1e-6);
      }
  }

  TEST(CutGeometry, SurfacesInRootPlanesCutNothing)
  {
    const std::string block = object("block",
                                     "Lower corner = 0.1, 0.2, 0.3|Upper "
                                     "corner = 0.6, 0.7, 0.8|Permittivity = 2"),
                      patch = object("patch",
                                     "Lower corner = 0.2, 0.3, 0.8|Upper "
                                     "corner = 0.5, 0.6, 0.8|Material = pec");
    EXPECT_TRUE(CutCase(cube + block + patch).cut.is_empty());

    // A slanted rim does cut the faces that it lies in.
    const CutCase setup(cube + block +
                        object("trace",
                               "Shape = prism|From = 0.8|To = 0.8|Material = "
                               "pec|Points = 0.1, 0.2; 0.9, 0.3; 0.4, 0.95"));
    EXPECT_FALSE(setup.cut.is_empty());
    EXPECT_NEAR(captured_area(setup.geometry.scene, 1), 0.285, 1e-12);
  }

  TEST(CutGeometry, EnormousShapesServeAsHalfSpaces)
  {
    for (const char *entries :
         {"Lower corner = -1e12, -1e12, -1e12|Upper corner = 1e12, 1e12, 0.4",
          "Shape = sphere|Center = 0.5, 0.5, -9999.6|Radius = 1e4"})
      EXPECT_NEAR(CutCase(cube +
                          object("ground",
                                 entries + std::string("|Permittivity = 4")))
                    .geometry.coverage[0]
                    .volume,
                  0.4,
                  2e-5);
  }

  TEST(CutGeometry, CellsAreBisectedAroundWiresButNotAlongThinWalls)
  {
    const auto level = [](const std::string &entries) {
      return CutCase(cube +
                     object("a",
                            entries + "|Rotation = 20, 30, 40|Translation = "
                                      "0.5, 0.5, 0.5|Material = pec"))
        .geometry.coverage[0]
        .level;
    };
    EXPECT_EQ(level("Shape = cylinder|Radius = 0.06|Length = 0.5"), 3U);
    EXPECT_EQ(level("Lower corner = -2, -2, 0|Upper corner = 2, 2, 0.01"), 0U);
    EXPECT_EQ(
      level("Shape = revolution|Points = 0.44, -2; 0.45, -2; 0.45, 2; 0.44, 2"),
      0U);
  }
} // namespace hpmaxwell::tests
