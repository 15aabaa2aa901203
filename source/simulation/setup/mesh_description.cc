#include "mesh_description.h"

#include <hpmaxwell/basis/legendre.h>
#include <hpmaxwell/discretization/staircase.h>

#include "simulation/meshing/tuning.h"

namespace hpmaxwell
{
  namespace
  {
    std::vector<unsigned int>
    read_degrees_between_lines(const Section     &mesh,
                               const Domain      &domain,
                               const unsigned int axis)
    {
      const std::string entry = message("XYZ"[axis], " degrees");
      if (!mesh.is_given(entry))
        return {};
      const std::vector<double> numbers = mesh.numbers(entry);
      if (!mesh.is_given("Degree") ||
          numbers.size() + 1 != domain.lines[axis].size())
        mesh.fail(
          entry,
          message("needs a Degree, and one number for each gap between "
                  "the ",
                  "XYZ"[axis],
                  " lines. Leave it out to give all cells that Degree"));

      const unsigned int highest =
        mesh.per_axis("Degree", domain.dim, 0, max_degree, true)[axis];
      std::vector<unsigned int> degrees;
      for (const double number : numbers)
        if (number >= 0 && number <= highest && number == std::floor(number))
          degrees.push_back(number);
        else
          mesh.fail(
            entry,
            message("needs whole numbers from 0 to the Degree, which is ",
                    highest));
      return degrees;
    }

    RefinementDescription
    read_refinement(const Section &region, const unsigned int dim)
    {
      RefinementDescription refinement{
        region.name(),
        region.place(),
        region.box(dim),
        region.per_axis("Level", dim, 0, 20, true),
        {}};
      if (region.is_given("Degree"))
        refinement.degrees =
          region.per_axis("Degree", dim, 0, max_degree, true);
      return refinement;
    }
  } // namespace

  void
  MeshDescription::declare_parameters(const Section &root)
  {
    const Section mesh = root.subsection("Mesh");
    Grid::declare_parameters(root);
    mesh.declare(
      "Surfaces",
      "cut",
      "cut: cells are cut along curved and slanted surfaces, at full order. "
      "staircase: they are filled "
      "whole, which is of first order.");
    mesh.declare(
      "Edge functions",
      "true",
      "Whether the cells at a metal edge get its singular field as further "
      "functions. A staircase has none.");
    mesh.declare(
      "Edge level",
      "",
      "How often cells are bisected where no function fits: at vertices, and "
      "along metal edges in cut cells. If empty, once, or in cut cells as an "
      "adaptive run's tolerance needs, or as an Accuracy does; not at all "
      "without Edge functions.");
    mesh.declare(
      "Geometry tolerance",
      "",
      "The relative change of the results that is accepted to remove slivers: "
      "by moving faces that nearly coincide, and by leaving out thin layers. "
      "If empty, a quarter of the accuracy. With 0 the geometry runs as it is "
      "drawn, however short the time step.");
    Staircase::declare_parameters(root);
    mesh.declare(
      "Degree",
      "",
      message("The polynomial degree, from 0 to ",
              max_degree,
              ": one number, or one for each axis. If empty, it is chosen for "
              "the band; without one, or for adaptivity to start from, it is ",
              meshing::usual_degree,
              '.'));
    for (const char axis : {'X', 'Y', 'Z'})
      mesh.declare(message(axis, " degrees"),
                   "",
                   "For each gap between the listed lines of this axis: the "
                   "degree along it, at most Degree. Thin cells need less.");
    mesh.declare(
      "Lower degrees in PML",
      "",
      "Whether the degrees fall with the depth in an absorbing layer. "
      "If empty, true unless Degree is given.");
    mesh.declare("Hanging nodes",
                 "one level",
                 "one level, or any level: how far the levels of neighbours in "
                 "different root cells may differ.");
    for (const Section &region : root.named_subsections("Refinement"))
      {
        region.declare_box("the region");
        region.declare("Level",
                       "0",
                       "How often the cells that overlap its interior are "
                       "bisected at least: one number, or one for each axis.");
        region.declare(
          "Degree",
          "",
          "Their degree, likewise. Adaptivity goes below neither.");
      }
  }

  MeshDescription::MeshDescription(const Section &root, const Domain &domain)
    : grid(root, domain.dim)
    , geometry_level(Staircase::read_level(root))
  {
    const Section mesh = root.subsection("Mesh");
    place              = mesh.place();
    if (mesh.is_given("Degree"))
      degrees = mesh.per_axis("Degree", domain.dim, 0, max_degree, true);
    for (unsigned int d = 0; d < 3; ++d)
      degrees_between_lines[d] = read_degrees_between_lines(mesh, domain, d);
    if (mesh.is_given("Lower degrees in PML"))
      lowers_degrees_in_layers = mesh.flag("Lower degrees in PML");

    cuts_cells         = mesh.choice("Surfaces", {"cut", "staircase"}) == 0;
    has_edge_functions = mesh.flag("Edge functions");
    allows_any_level =
      mesh.choice("Hanging nodes", {"one level", "any level"}) == 1;
    if (mesh.is_given("Edge level"))
      edge_level = mesh.integer("Edge level", 0, 12);
    if (mesh.is_given("Geometry tolerance"))
      geometry_tolerance = mesh.non_negative("Geometry tolerance");
    if (geometry_tolerance > 0.1)
      mesh.fail("Geometry tolerance",
                "is a relative change of the results, and no length. It "
                "must not exceed 0.1");

    for (const Section &region : root.named_subsections("Refinement"))
      refinements.push_back(read_refinement(region, domain.dim));

    const bool lists_lines =
      !std::all_of(domain.lines.begin(),
                   domain.lines.end(),
                   std::mem_fn(&std::vector<double>::empty));
    is_stated = grid.root_cells || lists_lines || degrees || geometry_level ||
                edge_level || !refinements.empty();
  }
} // namespace hpmaxwell
