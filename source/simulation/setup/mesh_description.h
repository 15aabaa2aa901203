#pragma once

#include <hpmaxwell/discretization/grid.h>

namespace hpmaxwell
{
  /// A subsection "Refinement NAME".
  struct RefinementDescription
  {
    std::string                 name;   ///< The user's name for it.
    Place                       place;  ///< For messages.
    Box                         box;    ///< It may reach beyond the domain.
    std::array<unsigned int, 3> levels; ///< By axis.

    /// By axis, if it names any.
    std::optional<std::array<unsigned int, 3>> degrees;
  };

  /// What the user has said of cells and degrees, beside the extent and the
  /// lines of the Domain. Empty members are left open, and MeshPlan fills them
  /// in for each pass.
  struct MeshDescription
  {
    static void
    declare_parameters(const Section &root);

    MeshDescription(const Section &root, const Domain &domain);

    Place          place; ///< Of the subsection "Mesh".
    Grid::Settings grid;  ///< The root cells.

    /// By axis: the degree of all cells.
    std::optional<std::array<unsigned int, 3>> degrees;

    /// By axis: one in its place for each gap between the Domain::lines.
    std::array<std::vector<unsigned int>, 3> degrees_between_lines;

    /// Whether the degrees fall with the depth in an absorbing layer.
    std::optional<bool> lowers_degrees_in_layers;

    bool cuts_cells;         ///< Otherwise surfaces are staircases.
    bool has_edge_functions; ///< At metal edges.
    bool allows_any_level;   ///< Across the faces of root cells.

    std::optional<unsigned int> geometry_level;     ///< Of cells at surfaces.
    std::optional<unsigned int> edge_level;         ///< Of cells at edges.
    std::optional<double>       geometry_tolerance; ///< See CleanGeometry.

    std::vector<RefinementDescription> refinements; ///< In the order given.

    /// Whether the case says anything about cells or degrees. If it does not,
    /// the program may also move the sides of the domain.
    bool is_stated;
  };
} // namespace hpmaxwell
