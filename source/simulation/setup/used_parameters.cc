#include "used_parameters.h"

#include "case.h"
#include "model/text/strings.h"
#include "output/files/files.h"

namespace hpmaxwell
{
  namespace
  {
    /// Numbers with all their digits, so that they read back exactly.
    template <typename Iterator>
    std::string
    listed(Iterator first, const Iterator last, const char *separator = ", ")
    {
      std::string text;
      for (; first != last; ++first)
        text += (text.empty() ? "" : separator) + exact_text(double(*first));
      return text;
    }

    /// The first @p dim of some numbers by axis.
    template <typename Numbers>
    std::string
    by_axis(const Numbers &numbers, const unsigned int dim)
    {
      return listed(numbers.begin(), numbers.begin() + dim);
    }

    void
    set_box(Parameters        &used,
            const std::string &section,
            const Box         &box,
            const unsigned int dim)
    {
      used.set(section + "/Lower corner=" + by_axis(box.lower, dim));
      used.set(section + "/Upper corner=" + by_axis(box.upper, dim));
    }

    /// The objects and ports that cleaning and widening have changed.
    void
    set_geometry(Parameters &used, const Case &input)
    {
      const ModelDescription &given = input.given.model,
                             &last  = input.description.model;
      const unsigned int dim        = input.model.dim;
      for (std::size_t o = 0; o < last.scene.objects.size(); ++o)
        {
          const ObjectDescription &object = last.scene.objects[o];
          if (object.rotation != given.scene.objects[o].rotation)
            used.set(rotation_assignment(object.name, object.rotation, dim));
          if (object.bounds)
            used.set("Object " + object.name +
                     "/Bounds=" + by_axis(object.bounds->lower, dim) + "; " +
                     by_axis(object.bounds->upper, dim));
        }
      for (std::size_t p = 0; p < last.ports.size(); ++p)
        if (const Box &rectangle = last.ports[p].rectangle;
            rectangle.lower != given.ports[p].rectangle.lower ||
            rectangle.upper != given.ports[p].rectangle.upper)
          set_box(used, "Port " + last.ports[p].name, rectangle, dim);

      // Cut cells leave out layers by it. The entry takes no more than 0.1.
      used.set(
        "Mesh/Geometry tolerance=" +
        exact_text(std::min(input.model.domain.geometry_tolerance, 0.1)));
    }

    /// The root lines within the domain, and the degrees between them.
    void
    set_root_cells(Parameters &used, const Case &input)
    {
      const Grid     &grid = input.grid;
      const MeshPlan &plan = input.plan;
      set_box(used, "Mesh", input.model.domain.box, grid.dim);
      used.set("Mesh/Root cells=");
      used.set("Mesh/Frozen=true");
      used.set("Mesh/Degree=" + by_axis(plan.degrees, grid.dim));
      for (unsigned int d = 0; d < grid.dim; ++d)
        {
          const std::uint32_t begin = grid.n_layers(2 * d),
                              end = grid.n_roots(d) - grid.n_layers(2 * d + 1);
          const auto lines        = grid.lines(d).begin();
          used.set(message("Mesh/",
                           "XYZ"[d],
                           " lines=",
                           listed(lines + begin, lines + end + 1)));

          std::vector<unsigned int> degrees;
          for (std::uint32_t root = begin; root < end; ++root)
            degrees.push_back(plan.degree_of_root(grid, root, d));
          const bool are_alike =
            *std::min_element(degrees.begin(), degrees.end()) ==
            plan.degrees[d];
          used.set(
            message("Mesh/",
                    "XYZ"[d],
                    " degrees=",
                    are_alike ? "" : listed(degrees.begin(), degrees.end())));
        }
    }

    void
    set_layers(Parameters &used, const Case &input)
    {
      const Grid               &grid = input.grid;
      std::vector<double>       thicknesses;
      std::vector<unsigned int> cells;
      for (unsigned int side = 0; side < 2 * grid.dim; ++side)
        {
          const std::vector<double> &lines = grid.lines(side / 2);
          const unsigned int         n     = grid.n_layers(side);
          cells.push_back(n);
          thicknesses.push_back(side % 2 ?
                                  lines.back() - lines[lines.size() - 1 - n] :
                                  lines[n] - lines.front());
        }
      if (*std::max_element(cells.begin(), cells.end()) == 0)
        return;

      used.set("Boundary/PML thickness=" +
               listed(thicknesses.begin(), thicknesses.end(), "; "));
      used.set("Boundary/PML cells=" +
               listed(cells.begin(), cells.end(), "; "));
      if (input.model.domain.pml_stretch == 0)
        used.set("Boundary/PML stretch=" +
                 exact_text(input.plan.grid.layer_depth));
      used.set(message("Mesh/Lower degrees in PML=",
                       input.plan.lowers_degrees_in_layers ? "true" : "false"));
    }

    void
    set_refinements(Parameters &used, const Case &input)
    {
      const MeshDescription &mesh = input.description.mesh;
      const MeshPlan        &plan = input.plan;
      const unsigned int     dim  = input.model.dim;

      for (const RefinementDescription &region : mesh.refinements)
        if (std::optional<std::array<unsigned int, 3>> degrees = region.degrees)
          {
            for (unsigned int &degree : *degrees)
              degree = plan.raised(degree);
            used.set("Refinement " + region.name +
                     "/Degree=" + by_axis(*degrees, dim));
          }

      // The regions around small bodies need names that the user has not taken.
      unsigned int number = 0;
      for (const auto &[box, level] : plan.regions)
        {
          std::string name;
          const auto  is_taken = [&](const RefinementDescription &region) {
            return internal::folded(region.name) == name;
          };
          do
            name = message("body-", ++number);
          while (std::any_of(mesh.refinements.begin(),
                             mesh.refinements.end(),
                             is_taken));
          set_box(used, "Refinement " + name, box, dim);
          used.set(message("Refinement ", name, "/Level=", level));
        }

      // With a strategy or a Geometry level, cut cells take their level at
      // edges from these unless the entry is given.
      if (!mesh.edge_level && mesh.has_edge_functions && !mesh.geometry_level &&
          !input.adaptivity.enabled)
        used.set(message("Mesh/Edge level=", plan.edge_level));
    }

    void
    set_solver(Parameters &used, const Case &input)
    {
      const SolverSettings &solver = input.solver;
      used.set("Solver/Accuracy=none");
      used.set(message("Solver/Precision=",
                       solver.precision == Precision::in_single ? "single" :
                                                                  "double"));
      if (solver.mode != RunMode::passes)
        return;
      used.set("Solver/Truncation error=" + exact_text(solver.goal.truncation));

      // Under an accuracy, the only strategy is "hp".
      if (const AdaptivitySettings &adaptivity = input.adaptivity;
          adaptivity.enabled)
        {
          used.set("Adaptivity/Strategy=" + adaptivity.strategy.value());
          used.set("Adaptivity/Tolerance=" +
                   exact_text(adaptivity.tolerance.value()));
          used.set(
            message("Adaptivity/Maximum level=", adaptivity.limits.max_level));
          used.set(message("Adaptivity/Maximum degree=",
                           adaptivity.limits.max_degree));
        }
    }
  } // namespace

  bool
  has_chosen_anything(const Case &input)
  {
    const auto &lines = input.plan.grid.lines;
    return input.solver.mode == RunMode::passes || input.plan.chooses_degrees ||
           !std::all_of(lines.begin(),
                        lines.end(),
                        std::mem_fn(&std::vector<double>::empty)) ||
           (!input.cleaned.changes.empty() &&
            !input.description.mesh.grid.is_frozen);
  }

  std::unique_ptr<Parameters>
  used_parameters(const Case &input)
  {

    auto used = std::make_unique<Parameters>(input.given.parameters());
    set_geometry(*used, input);
    set_root_cells(*used, input);
    set_layers(*used, input);
    set_refinements(*used, input);
    set_solver(*used, input);
    CaseDescription::declare_parameters(used->root());
    return used;
  }

  std::string
  rotation_assignment(const std::string &object,
                      const Point       &angles,
                      const unsigned int dim)
  {
    return "Object " + object + "/Rotation=" +
           (dim == 3 ? by_axis(angles, 3) : exact_text(angles[2]));
  }
} // namespace hpmaxwell
