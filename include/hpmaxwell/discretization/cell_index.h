#pragma once

#include <hpmaxwell/discretization/grid.h>

namespace hpmaxwell
{
  /**
   * Finds cells by place. It is a search structure over a list of cells that do
   * not overlap, and stays valid when the triangulation has moved on.
   */
  class CellIndex
  {
  public:
    /// Indexes @p ids, which must outlive this object.
    CellIndex(const Grid &grid, const std::vector<CellId> &ids);

    /// Calls @p visit with the number of each cell that overlaps @p span.
    template <typename Visitor>
    void
    for_each(const Span &span, const Visitor &visit) const
    {
      std::array<std::int64_t, 3> first{}, last{};
      for (unsigned int d = 0; d < 3; ++d)
        {
          first[d] = std::max<std::int64_t>(span.begin[d], 0) >> max_level;
          last[d]  = std::min<std::int64_t>((span.end[d] - 1) >> max_level,
                                           n_roots[d] - 1);
        }
      for (std::int64_t z = first[2]; z <= last[2]; ++z)
        for (std::int64_t y = first[1]; y <= last[1]; ++y)
          for (std::int64_t x = first[0]; x <= last[0]; ++x)
            descend(roots[(z * n_roots[1] + y) * n_roots[0] + x], span, visit);
    }

    /// The cell in the lower corner of @p id. There must be one.
    std::uint32_t
    any(const CellId &id) const
    {
      const std::array<std::int64_t, 3> at    = id.span().begin;
      std::uint32_t                     found = empty;
      for_each({at, {at[0] + 1, at[1] + 1, at[2] + 1}},
               [&](const std::uint32_t cell) { found = cell; });
      return found;
    }

    /// As for_each(), where @p span continues across periodic sides.
    template <typename Visitor>
    void
    for_each_wrapped(const Span        &span,
                     const Visitor     &visit,
                     const unsigned int axis = 0) const
    {
      if (axis == 3 || periodic == 0)
        return for_each(span, visit);
      const std::int64_t period = std::int64_t(n_roots[axis]) << max_level;
      for (const std::int64_t shift : {std::int64_t(0), -period, period})
        if (shift == 0 || periodic >> axis & 1)
          {
            Span image = span;
            image.begin[axis] += shift;
            image.end[axis] += shift;
            if (image.end[axis] > 0 && image.begin[axis] < period)
              for_each_wrapped(image, visit, axis + 1);
          }
    }

  private:
    /// A link is the number of a cell, that of a node plus this, or empty.
    static constexpr std::uint32_t is_node = 1U << 31, empty = ~0U;

    struct Node
    {
      std::int64_t  middle;
      std::uint32_t halves[2];
      unsigned int  axis;
    };

    template <typename Visitor>
    void
    descend(const std::uint32_t link,
            const Span         &span,
            const Visitor      &visit) const
    {
      if (link < is_node)
        {
          if (ids[link].span().overlaps(span))
            visit(link);
        }
      else if (link != empty)
        {
          const Node &node = nodes[link - is_node];
          if (span.begin[node.axis] < node.middle)
            descend(node.halves[0], span, visit);
          if (span.end[node.axis] > node.middle)
            descend(node.halves[1], span, visit);
        }
    }

    std::uint32_t
    build(std::uint32_t              *begin,
          std::uint32_t              *end,
          std::array<std::uint8_t, 3> level);

    const std::vector<CellId>   &ids;
    std::array<std::uint32_t, 3> n_roots{};
    unsigned int                 periodic = 0;
    std::vector<std::uint32_t>   roots;
    std::vector<Node>            nodes;
  };
} // namespace hpmaxwell
