#pragma once

#include <hpmaxwell/discretization/cell_id.h>
#include <hpmaxwell/model/archive.h>
#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /**
   * The root cells: a tensor-product grid through the axis-aligned faces of
   * objects, ports and sources, with the absorbing layers around it. It turns a
   * CellId into coordinates.
   */
  class Grid
  {
  public:
    /// The most root cells. Every process holds all of them.
    static constexpr double max_roots = 2e7;

    /// Those along an axis, if nothing tells how many.
    static constexpr unsigned int usual_roots = 8;

    /**
     * How an absorbing layer stretches a root cell along one axis: derivatives
     * are divided by \f$\kappa\,(1 + \sigma / (\alpha + j\omega))\f$.
     */
    struct Stretch
    {
      double        kappa        = 1; ///< Speeds up the decay of near fields.
      double        sigma        = 0; ///< Absorbs waves. Zero in the domain.
      double        alpha        = 0; ///< Below it, sigma acts as kappa does.
      std::uint64_t least_degree = 0; ///< That resolves the decay.
    };

    /// All that the grid derives from the case. A checkpoint holds it, so that
    /// other defaults of a later release cannot change a run halfway. A Grid
    /// fills one that has no lines.
    struct Layout
    {
      /// Saves or loads it.
      void
      serialize(Archive &archive);

      /// Whether the geometry is cleaned and divided into cells by the rules of
      /// version 0.1. A checkpoint of that version does not describe its cells,
      /// and its coefficients fit no others.
      bool has_former_geometry = false;

      /// Whether ports launch their pulses, and spectra sample them, as in that
      /// version. A change of either within a pulse would spoil its spectrum.
      bool has_former_signals = false;

      std::array<std::vector<double>, 3>  lines;     ///< By axis.
      std::array<std::vector<Stretch>, 3> stretches; ///< By axis and cell.
      std::array<unsigned int, 6>         layers{};  ///< Their cells, by side.

      /// What Geometry::save() gave. It is empty unless a run is resumed from a
      /// checkpoint that describes its elements.
      std::string cut_elements;
    };

    /// What stands in for entries that the user has left out.
    struct Plan
    {
      /// By axis: all root lines within the domain, unless it is empty.
      std::array<std::vector<double>, 3> lines;

      /// By axis: into how many equal parts every root cell is divided.
      std::array<unsigned int, 3> divisions = {1, 1, 1};

      /// Whether the faces at which a current jumps become root planes.
      bool has_planes_at_currents = true;

      unsigned int layer_cells = 3; ///< Across an absorbing layer.
      double layer_depth = 1; ///< Multiplies its stretch beyond the first cell.

      /// The size of its cells at most, along an axis that has these lines.
      double longest_in_layer = HUGE_VAL;
    };

    /// What the user has said of the root cells, beside Domain::lines.
    struct Settings
    {
      Settings() = default;

      /// Reads the entries that Grid declares.
      Settings(const Section &root, unsigned int dim);

      Place place; ///< Of the subsection "Mesh".

      /// Their number along each axis, if it is stated.
      std::optional<std::array<unsigned int, 3>> root_cells;

      /// Whether listed lines stay as they are, though faces lie between them.
      bool is_frozen = false;
    };

    /// Declares the entries "Root cells" and "Frozen".
    static void
    declare_parameters(const Section &root);

    /// Reads them, and lays the grid out. @p model must outlive it.
    Grid(const Section &root, const Model &model);

    /// Lays the grid out, unless @p stored has lines. A grid @p for_cut_cells
    /// leaves out those faces that would make thin root cells.
    Grid(const Model    &model,
         const Settings &settings,
         Layout          stored,
         bool            for_cut_cells,
         const Plan     &plan);

    /// A grid that is laid out already.
    Grid(const Model &model, Layout layout);

    /// What a checkpoint needs to build the same grid.
    const Layout &
    layout() const
    {
      return data;
    }

    /// The root planes along an axis, with those of absorbing layers.
    const std::vector<double> &
    lines(const unsigned int axis) const
    {
      return data.lines[axis];
    }

    /// The number of root cells along an axis.
    std::uint32_t
    n_roots(const unsigned int axis) const
    {
      return data.lines[axis].size() - 1;
    }

    /// The number of all root cells.
    std::size_t
    n_roots() const
    {
      return std::size_t(n_roots(0)) * n_roots(1) * n_roots(2);
    }

    /// The number of root cells that absorb beyond a side.
    unsigned int
    n_layers(const unsigned int side) const
    {
      return data.layers[side];
    }

    /// The coordinate of a position in a Span.
    double
    coordinate(unsigned int axis, std::int64_t position) const;

    /// The position nearest to a coordinate, or the grid's end beyond it.
    std::int64_t
    position(unsigned int axis, double coordinate) const;

    /// The box of a cell.
    Box
    box(const CellId &id) const;

    /// The positions that cover a box. It is empty along no axis.
    Span
    span(const Box &box) const;

    /// A cell's edge length; one along an axis that the case lacks.
    double
    size(const CellId &id, const unsigned int axis) const
    {
      const std::uint32_t root = id.root(axis);
      return axis < dim ?
               (data.lines[axis][root + 1] - data.lines[axis][root]) /
                 (1U << id.level[axis]) :
               1;
    }

    /// A cell's length, area or volume.
    double
    measure(const CellId &id) const
    {
      return size(id, 0) * size(id, 1) * size(id, 2);
    }

    /// The stretch of a cell along an axis.
    const Stretch &
    stretch(const CellId &id, const unsigned int axis) const
    {
      return data.stretches[axis][id.root(axis)];
    }

    /// Its rate \f$\sigma\f$; zero within the domain.
    double
    absorption(const CellId &id, const unsigned int axis) const
    {
      return stretch(id, axis).sigma;
    }

    /// The least \f$\alpha\f$ of any layer. It keeps static fields from
    /// growing there.
    double
    frequency_shift() const
    {
      return 0.01 * model.units.speed / norm(model.domain.box.size());
    }

    /// The number of axes along which a cell absorbs.
    unsigned int
    n_absorbing_axes(const CellId &id) const
    {
      return (absorption(id, 0) > 0) + (absorption(id, 1) > 0) +
             (absorption(id, 2) > 0);
    }

    const Model       &model; ///< What the grid is for.
    const unsigned int dim;   ///< That of the model.

  private:
    void
    lay_out(const Settings &settings, bool for_cut_cells, const Plan &plan);
    void
    add_layers(unsigned int side, const Plan &plan);

    Layout data;
  };
} // namespace hpmaxwell
