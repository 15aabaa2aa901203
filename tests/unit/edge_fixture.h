#pragma once

#include "discretization/edge_functions/edge_space.h"
#include "operator_fixture.h"

namespace hpmaxwell::tests
{
  /// Boxes and sheets between the lines of a grid of four cells, whose sizes
  /// differ by up to the factor @p spread.
  inline std::string
  random_boxes(std::mt19937      &random,
               const unsigned int dim,
               const std::string &sides,
               const double       spread)
  {
    std::string text = message(
      "set Dimension = ",
      dim,
      "\nset Units = natural\nsubsection Mesh\nset Geometry level = 0\n");
    std::array<std::array<double, 5>, 3> lines{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        text += message("set ", "XYZ"[d], " lines = 0");
        for (unsigned int i = 1; i < 5; ++i)
          text +=
            message(", ",
                    lines[d][i] =
                      lines[d][i - 1] +
                      std::round(100 * std::pow(spread, random() % 3 / 2.0)) /
                        100);
        text += "\n";
      }
    text += "end\nsubsection Boundary\nset Default = " + sides + "\nend\n";

    for (unsigned int o = 0; o < 4; ++o)
      {
        const unsigned int flat = o > 0 && random() % 2 ? random() % dim : 3;
        std::string        lower, upper;
        for (unsigned int d = 0; d < dim; ++d)
          {
            const unsigned int first = random() % 4,
                               last  = d == flat ?
                                         first :
                                         first + 1 + random() % (4 - first);
            lower += message(d ? ", " : "", lines[d][first]);
            upper += message(d ? ", " : "", lines[d][last]);
          }
        const bool is_metal = flat < 3 || o == 1 || (o > 0 && random() % 2);
        text +=
          message("subsection Object o",
                  o,
                  "\nset Lower corner = ",
                  lower,
                  "\nset Upper corner = ",
                  upper,
                  "\nset ",
                  is_metal     ? "Material = pec" :
                  random() % 4 ? message("Permittivity = ", 1 + random() % 12) :
                                 "Permeability = 3",
                  "\nend\n");
      }
    return text;
  }

  /// Random numbers, which the cells at each edge share.
  inline Field
  random_shared_field(const std::shared_ptr<const Space> &space,
                      std::mt19937                       &random)
  {
    Field field = random_field(space, random);
    space->edges()->share(field);
    return field;
  }

  /// Calls @p check with @p n such scenes that have edges, in two and three
  /// dimensions. Some have a ball as well, whose cut cells adjoin these.
  template <typename Check>
  void
  for_random_edges(const unsigned int              n,
                   const std::vector<std::string> &sides,
                   const Check                    &check)
  {
    for (unsigned int seed = 0, found = 0; found < n_scenes(n); ++seed)
      {
        std::mt19937       random(seed);
        const unsigned int dim      = 2 + found % 2;
        const bool         has_ball = found % 5 == 4;
        std::string        text     = random_boxes(random,
                                        dim,
                                        sides[found / 2 % sides.size()],
                                        has_ball  ? 1 :
                                                   found % 3 ? 3 :
                                                               30);
        if (has_ball)
          text += message("subsection Object ball\nset Shape = sphere\nset "
                          "Radius = 0.9\nset Center = 1.2, 1.4",
                          dim == 3 ? ", 1.1" : "",
                          "\nset Permittivity = 2\nend\n");
        const CutCase setup(text, 2, {found % 4 < 2, false}, random() % 2);
        if (!setup.cut.edges())
          continue;
        SCOPED_TRACE(message("seed ", seed, "\n", text));
        check(setup, random);
        ++found;
      }
  }
} // namespace hpmaxwell::tests
