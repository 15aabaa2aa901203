#pragma once

#include <hpmaxwell/discretization/cut_cells.h>

#include <gtest/gtest.h>

#include <iomanip>
#include <utility>

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_geometry/edges.h"
#include "fixture.h"

namespace hpmaxwell::tests
{
  /// A model with cut cells, and a mesh that follows them. With an edge level
  /// it has edge functions too.
  struct CutCase
  {
    explicit CutCase(const std::string                &text,
                     const unsigned int                degree     = 2,
                     const Mesh::Kind                  kind       = {},
                     const std::optional<unsigned int> edge_level = {})
      : model(Case::declare(parameters, text))
      , grid(parameters.root(), model)
      , cut(grid,
            communicator,
            {degree,
             {},
             HUGE_VAL,
             0,
             edge_level.value_or(0),
             Staircase::read_level(parameters.root())})
      , geometry(*cut.cut)
    {
      if (edge_level)
        cut.add_edge_functions(communicator, *edge_level);
      mesh = Mesh::create(cut, communicator, kind);
      for (bool changed = true; std::exchange(changed, false);)
        {
          std::vector<Mesh::Flag> flags;
          for (const CellId &id : mesh->cells())
            changed |= flags
                         .emplace_back(
                           Mesh::Flag{std::uint8_t(cut.needed_cuts(id)), false})
                         .cut;
          mesh->change(flags);
        }
    }

    /// Degrees between two bounds, on a mesh with some cells bisected, cut ones
    /// too.
    std::shared_ptr<const Space>
    random_space(std::mt19937      &random,
                 const unsigned int lowest,
                 const unsigned int highest) const
    {
      std::vector<Mesh::Flag> flags(mesh->cells().size());
      for (Mesh::Flag &flag : flags)
        flag.cut =
          random() % 12 == 0 ? 1 + random() % ((1U << model.dim) - 1) : 0;
      mesh->change(flags);
      std::vector<Extents> extents(mesh->cells().size(), {1, 1, 1});
      for (Extents &n : extents)
        for (unsigned int d = 0; d < model.dim; ++d)
          n[d] = 1 + lowest + random() % (highest - lowest + 1);
      return std::make_shared<Space>(mesh->topology(), extents);
    }

    Parameters            parameters;
    Communicator          communicator;
    Model                 model;
    Grid                  grid;
    CutCells              cut;
    const CutGeometry    &geometry;
    std::unique_ptr<Mesh> mesh;
  };

  /// Draws objects in the unit cube, half of whose numbers lie on or just
  /// beside the planes and diagonals of a grid of four cells.
  class RandomScene
  {
  public:
    RandomScene(std::mt19937 &random, const unsigned int dim)
      : random(random)
      , dim(dim)
    {
    }

    /// The domain, with @p sides on all of them.
    std::string
    domain(const std::string &sides,
           const std::string &more = "set Geometry level = 0") const
    {
      return message(
        "set Dimension = ",
        dim,
        "\nset Units = natural\nsubsection Mesh\nset Lower corner = ",
        same(0),
        "\nset Upper corner = ",
        same(1),
        "\nset Root cells = ",
        same(4),
        "\n",
        more,
        "\nend\nsubsection Boundary\nset Default = ",
        sides,
        "\nend\n");
    }

    /// One object. Unless it @p may_be_metal, it is a solid dielectric.
    std::string
    object(const bool may_be_metal)
    {
      const unsigned int shape    = random() % (dim == 3 ? 5 : 3);
      const bool         is_metal = may_be_metal && random() % 2,
                 is_sheet         = is_metal && random() % 2;
      const std::string thickness = text(is_sheet     ? 0 :
                                         random() % 3 ? number(0.2, 0.5) :
                                                        0.02);
      std::string       entries;
      if (shape == 0)
        entries = "Shape = sphere\nset Radius = " + text(number(0.2, 0.45));
      else if (shape == 1)
        entries = "Lower corner = 0, " + same(-0.25, dim - 1) +
                  "\nset Upper corner = " + thickness + ", " +
                  list(dim - 1, 0.1, 0.5);
      else if (shape == 2)
        entries = "Shape = prism\nset Points = -0.25, -0.25; " +
                  list(2, 0, 0.01) + "; 0.3, -0.25; " + list(2, 0.2, 0.5) +
                  "; -0.25, 0.25\nset From = 0\nset To = " + thickness;
      else if (shape == 3)
        entries = "Shape = cylinder\nset Radius = " + text(number(0.2, 0.4)) +
                  "\nset Length = " + text(number(0.2, 1.5));
      else
        entries = message("Shape = revolution\nset Points = 0.1, -0.25; ",
                          list(2, 0.2, 0.4),
                          "; 0, 0.5\nset Closed = ",
                          is_sheet ? "false" : "true");

      std::string angles;
      for (unsigned int d = 0; d < (dim == 3 ? 3 : 1); ++d)
        angles += (d ? ", " : "") +
                  text(random() % 2 ? uniform(0, 360) :
                                      45 * (random() % 8) + 100 * offset());
      return message("subsection Object o",
                     count++,
                     "\nset ",
                     entries,
                     "\nset Rotation = ",
                     angles,
                     "\nset Translation = ",
                     list(dim, 0.2, 0.8),
                     "\nset ",
                     is_metal ? "Material = pec" :
                                "Permittivity = " +
                                  text(random() % 3 ? uniform(1, 9) : 1),
                     "\nend\n");
    }

  private:
    static std::string
    text(const double value)
    {
      return message(std::setprecision(17), value);
    }

    std::string
    same(const double value, const unsigned int n = 0) const
    {
      std::string all = text(value);
      for (unsigned int d = 1; d < (n ? n : dim); ++d)
        all += ", " + text(value);
      return all;
    }

    double
    uniform(const double low, const double high)
    {
      return low + (high - low) * (random() / 4294967296.0);
    }

    /// Zero, or a power of ten from 1e-14 to 1e-3 with either sign.
    double
    offset()
    {
      const int power = random() % 16;
      return power < 3 || power > 14 ?
               0 :
               (random() % 2 ? 1 : -1) * std::pow(10.0, -power);
    }

    double
    number(const double low, const double high)
    {
      const double value   = uniform(low, high),
                   on_grid = std::round(4 * value) / 4;
      return random() % 2 && low <= on_grid && on_grid <= high ?
               on_grid + offset() :
               value;
    }

    std::string
    list(const unsigned int n, const double low, const double high)
    {
      std::string all;
      for (unsigned int i = 0; i < n; ++i)
        all += (i ? ", " : "") + text(number(low, high));
      return all;
    }

    std::mt19937      &random;
    const unsigned int dim;
    unsigned int       count = 0;
  };

  /// HPMAXWELL_SCENES asks for that many times as many random scenes.
  inline unsigned int
  n_scenes(const unsigned int usual)
  {
    const char *const factor = std::getenv("HPMAXWELL_SCENES");
    return usual * (factor ? std::stoi(factor) : 1);
  }

  /// Runs @p test on a number of seeded scenes of up to three objects, in two
  /// and three dimensions in turn.
  template <typename Test>
  void
  for_random_scenes(const unsigned int              n,
                    const std::vector<std::string> &sides,
                    const bool                      with_metal,
                    const Test                     &test)
  {
    for (unsigned int seed = 0; seed < n_scenes(n); ++seed)
      {
        std::mt19937 random(seed);
        RandomScene  scene(random, 2 + seed % 2);
        std::string  text = scene.domain(sides[seed / 2 % sides.size()]);
        for (unsigned int o = random() % 3; o < 3; ++o)
          text += scene.object(with_metal);
        SCOPED_TRACE(message("seed ", seed, "\n", text));
        test(CutCase(text, 1, {seed % 5 == 0, false}), random);
      }
  }
} // namespace hpmaxwell::tests
