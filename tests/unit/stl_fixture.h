#pragma once

#include <hpmaxwell/model/model_description.h>

#include <cstdint>
#include <cstring>

#include "input_fixture.h"

/// @file
/// STL files for a test, and the scenes that they give.
namespace hpmaxwell::tests
{
  using Facet  = std::array<Point, 3>;
  using Facets = std::vector<Facet>;

  /// The surfaces of @p boxes, with no consistent orientation.
  inline Facets
  surfaces(const std::vector<Box> &boxes)
  {
    Facets facets;
    for (const Box &box : boxes)
      for (unsigned int d = 0; d < 3; ++d)
        for (const double side : {box.lower[d], box.upper[d]})
          {
            Point first = box.lower, last = box.upper;
            first[d] = last[d] = side;
            for (const unsigned int along : {(d + 1) % 3, (d + 2) % 3})
              {
                Point corner  = first;
                corner[along] = last[along];
                facets.push_back({{first, corner, last}});
              }
          }
    return facets;
  }

  inline std::string
  ascii(const Facets &facets)
  {
    std::string text = "solid part\n";
    for (const Facet &facet : facets)
      {
        text += "facet normal 0 0 0\n outer loop\n";
        for (const Point &p : facet)
          text += message("  vertex ", p[0], ' ', p[1], ' ', p[2], '\n');
        text += " endloop\nendfacet\n";
      }
    return text + "endsolid part\n";
  }

  inline std::string
  binary(const Facets &facets, std::string bytes = "")
  {
    const auto append = [&bytes](const auto value) {
      std::uint32_t bits = 0;
      std::memcpy(&bits, &value, sizeof(bits));
      for (unsigned int i = 0; i < 4; ++i)
        bytes += char(bits >> 8 * i);
    };
    bytes.resize(80);
    append(std::uint32_t(facets.size()));
    for (const Facet &facet : facets)
      {
        bytes.append(12, '\0');
        for (const Point &vertex : facet)
          for (const double coordinate : vertex)
            append(float(coordinate));
        bytes.append(2, '\0');
      }
    return bytes;
  }

  /// The volume of the first object, or -1 if it is unknown.
  inline double
  volume(const Scene &scene)
  {
    return scene.objects()[0].volume.value_or(-1);
  }

  class Stl : public TestWithFiles
  {
  protected:
    /// The scene of a file with these @p bytes, and further @p entries.
    Scene
    load(const std::string &bytes, const std::string &entries = "") const
    {
      write("my part.stl", bytes);
      Parameters parameters;
      parameters.read(write(
        "case.prm",
        section("Object part", "Shape = stl|File = my part.stl|" + entries)));
      Scene::declare_parameters(parameters.root());
      parameters.check_names();
      return Scene(SceneDescription(parameters.root(), 3));
    }
  };
} // namespace hpmaxwell::tests
