#pragma once

#include <hpmaxwell/discretization/grid.h>

#include "cell_sizes.h"
#include "simulation/setup/solver_settings.h"

namespace hpmaxwell
{
  /**
   * What the user has left open of the mesh, and how much finer than the first
   * the mesh of a pass is.
   *
   * Each pass raises every degree by one. Where that is not allowed or not
   * possible, it divides every root cell. The absorbing layers and the grading
   * of edges keep up, so that two passes share no error of the mesh.
   */
  class MeshPlan
  {
  public:
    /// Checkpoints of a @p layout before version 3 had nothing chosen for them.
    /// The @p pass is Pass::refinements().
    MeshPlan(const CaseDescription &description,
             const Model           &model,
             const Grid::Layout    &layout,
             const SolverSettings  &solver,
             bool                   adapts,
             int                    pass);

    /// The degree along an axis of a cell.
    unsigned int
    degree(const Grid &on, const CellId &id, unsigned int axis) const;

    /// The degree along an axis of the root cells with the number @p root on
    /// it, before absorbing layers lower it.
    unsigned int
    degree_of_root(const Grid &on, std::uint32_t root, unsigned int axis) const;

    /// What a degree that the user names has become in this pass.
    unsigned int
    raised(unsigned int named) const;

    Grid::Plan                  grid;
    std::array<unsigned int, 3> degrees{}; ///< The highest, by axis.

    unsigned int grade = 0; ///< See Goal.

    std::vector<CellSizes::Region> regions; ///< As subsections "Refinement".

    unsigned int edge_level = 1; ///< Stands in for "Edge level".
    unsigned int cut_level =
      0; ///< Adds to that of an adaptive run's cut cells.

    /// Whether the program has chosen the degrees.
    bool chooses_degrees = false;

    /// Whether they fall with the depth in an absorbing layer.
    bool lowers_degrees_in_layers = false;

  private:
    void
    choose(const CaseDescription &description,
           const Model           &model,
           const Band            &band,
           double                 accuracy,
           bool                   adapts,
           unsigned int           least_cells);
    void
    choose_lines(const MeshDescription &mesh, const Model &model);
    double
    wave_error(const Grid &on, unsigned int axis) const;
    void
    choose_degrees(const Grid &first, double accuracy, double allowed);
    void
    refine(const Model &model, bool keeps_degrees, int pass);
    void
    choose_layers(const Model &model, const SolverSettings &solver);

    /// By side, whether the cells of its layer beyond three are a ramp.
    std::array<bool, 6> has_ramp{};

    std::optional<CellSizes> sizes; ///< If the case has a band.

    /// As in MeshDescription.
    std::array<std::vector<unsigned int>, 3> degrees_between_lines;

    int increase = 0; ///< Of all degrees.
  };
} // namespace hpmaxwell
