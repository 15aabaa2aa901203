#include "segments.h"

#include "discretization/pieces/piece_groups.h"

namespace hpmaxwell
{
  namespace
  {
    /// Divides the edges into stretches that are as long as the longest cell
    /// around them.
    std::vector<Segment>
    find_segments(const Edges &edges, const std::vector<CellAtEdge> &cells)
    {
      struct Member
      {
        std::array<std::int64_t, 5> sector; ///< Its line, axis and quadrants.
        std::int64_t                begin, length;
        std::uint32_t               cell, edge;
      };
      std::vector<Member> members;
      for (std::uint32_t c = 0; c < cells.size(); ++c)
        {
          const Span    span = cells[c].id.span();
          std::uint32_t e    = 0;
          for (const CellEdge &edge : edges.of(cells[c].id))
            {
              const auto [u, v] = edges.line(cells[c].id, edge);
              members.push_back(
                {{edge.axis, edge.n_quadrants, edge.first_quadrant, u, v},
                 span.begin[edge.axis],
                 span.end[edge.axis] - span.begin[edge.axis],
                 c,
                 e++});
            }
        }

      // Sort by sector, then along the edge, and among cells that start
      // together by falling length. Cells come from bisection, so their
      // intervals are nested or disjoint. Each segment therefore starts with
      // its longest cell, and the cells within that interval follow.
      std::stable_sort(members.begin(),
                       members.end(),
                       [](const Member &a, const Member &b) {
                         return std::tie(a.sector, a.begin, b.length) <
                                std::tie(b.sector, b.begin, a.length);
                       });

      std::vector<Segment> segments;
      for (auto next = members.begin(); next != members.end();)
        {
          const Member      &first   = *next;
          const unsigned int axis    = first.sector[0];
          Segment           &segment = segments.emplace_back();
          segment.interval           = cells[first.cell].id.interval(axis);
          segment.n                  = max_degree + 1;
          std::int64_t filled        = 0;
          for (; next != members.end() && next->sector == first.sector &&
                 next->begin < first.begin + first.length;
               ++next)
            {
              segment.members.push_back({next->cell, next->edge});
              segment.n =
                std::min<unsigned>(segment.n, cells[next->cell].n[axis]);
              filled += next->length;
            }

          // The lengths add up to one segment for each quadrant only if no cell
          // around it is missing.
          segment.is_surrounded = filled == first.sector[1] * first.length;
        }
      return segments;
    }
  } // namespace

  std::vector<SegmentGroup>
  group_segments(const Edges &edges, std::vector<CellAtEdge> cells)
  {
    // The order of the cells must not depend on which process owns them.
    std::sort(cells.begin(),
              cells.end(),
              [](const CellAtEdge &a, const CellAtEdge &b) {
                return a.id < b.id;
              });
    std::vector<Segment> segments = find_segments(edges, cells);

    // A cell with several edges couples their segments, since the functions of
    // different edges are not orthogonal. So a group is a connected component
    // of the cells that segments join, found by union-find.
    PieceGroups joined(cells.size());
    for (const Segment &segment : segments)
      for (const auto &member : segment.members)
        joined.join(joined.find(segment.members[0][0]), joined.find(member[0]));

    // Deal the cells out to their groups, and let the segments refer to their
    // places there.
    std::vector<SegmentGroup>              groups;
    std::map<std::uint32_t, std::uint32_t> numbers;
    std::vector<std::uint32_t>             places;
    for (std::uint32_t c = 0; c < cells.size(); ++c)
      {
        if (numbers.try_emplace(joined.find(c), groups.size()).second)
          groups.emplace_back();
        std::vector<CellAtEdge> &own = groups[numbers[joined.find(c)]].cells;
        places.push_back(own.size());
        own.push_back(cells[c]);
      }
    for (Segment &segment : segments)
      {
        SegmentGroup &group =
          groups[numbers[joined.find(segment.members[0][0])]];
        for (auto &member : segment.members)
          member[0] = places[member[0]];
        group.segments.push_back(std::move(segment));
      }
    return groups;
  }
} // namespace hpmaxwell
