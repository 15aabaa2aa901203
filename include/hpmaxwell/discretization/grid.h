#pragma once

#include <hpmaxwell/discretization/cell_id.h>
#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /**
   * The root cells: a tensor-product grid through the axis-aligned faces of
   * objects, ports and plane waves, with the absorbing layers around it. It
   * turns a CellId into coordinates.
   */
  class Grid
  {
  public:
    /// The most root cells. Every process holds all of them.
    static constexpr double max_roots = 2e7;

    /// Declares the entry "Root cells".
    static void
    declare_parameters(const Section &root);

    /// Lays the grid out. @p model must outlive it.
    Grid(const Section &root, const Model &model);

    /// The root planes along an axis, with those of absorbing layers.
    const std::vector<double> &
    lines(const unsigned int axis) const
    {
      return all_lines[axis];
    }

    /// The number of root cells along an axis.
    std::uint32_t
    n_roots(const unsigned int axis) const
    {
      return all_lines[axis].size() - 1;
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
      return layers[side];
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
      return axis < dim ? (all_lines[axis][root + 1] - all_lines[axis][root]) /
                            (1U << id.level[axis]) :
                          1;
    }

    /// A cell's length, area or volume.
    double
    measure(const CellId &id) const
    {
      return size(id, 0) * size(id, 1) * size(id, 2);
    }

    /// The rate \f$\sigma\f$ at which a cell absorbs along an axis; zero within
    /// the domain.
    double
    absorption(const CellId &id, const unsigned int axis) const
    {
      return rates[axis][id.root(axis)];
    }

    /// The angular frequency \f$\alpha\f$ below which the layers stop
    /// absorbing. It keeps static fields from growing in them.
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
    add_layers(unsigned int side);

    std::array<std::vector<double>, 3> all_lines, rates;
    std::array<unsigned int, 6>        layers{};
  };
} // namespace hpmaxwell
