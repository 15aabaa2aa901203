#include <hpmaxwell/discretization/topology.h>

#include <numeric>

#include "discretization/cut_geometry/element_links.h"

namespace hpmaxwell
{
  Topology::Topology(const Geometry           &geometry,
                     const Communicator       &communicator,
                     std::vector<CellId>       cells,
                     std::vector<unsigned int> owners)
    : geometry(geometry)
    , grid(geometry.grid)
    , communicator(communicator)
    , ids(std::move(cells))
    , n_owned(ids.size() - owners.size())
    , index(grid, ids)
    , materials(ids.size())
    , cut(*geometry.cut)
    , palette(grid.model.scene.materials())
    , ghost_owners(std::move(owners))
  {
    for (unsigned int m = 0; m < palette.size(); ++m)
      speeds.push_back(grid.model.speed(m));
    if (palette.size() > 1)
      communicator.in_parallel(
        ids.size(), 1024, [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t c = begin; c < end; ++c)
            materials[c] = geometry.material(ids[c]);
        });

    layouts.reserve(ids.size());
    for (std::uint32_t c = 0; c < ids.size(); ++c)
      layouts.emplace_back(geometry, ids[c], material(c).metal);
    if (!cut.has_facets())
      return;

    // The mesh may bisect a cut cell for its balance, but only one of the
    // descendants stores the elements. Note for each cell which cut cell it
    // lies in, and for each cut cell which descendant that is.
    hosts.assign(cut.boxes.size(), none);
    for (std::uint32_t c = 0; c < ids.size(); ++c)
      {
        cut_boxes.push_back(cut.box_of(ids[c]));
        if (layouts[c].is_cut())
          hosts[cut_boxes[c]] = c;
      }
    if (communicator.any(std::any_of(ids.begin(),
                                     ids.begin() + n_owned,
                                     [&](const CellId &id) {
                                       return geometry.needed_cuts(id);
                                     })))
      throw InputError("a mesh with cut cells must first be bisected as "
                       "Geometry::needed_cuts() says");
  }

  const CellId &
  Topology::extent(const std::uint32_t cell) const
  {
    return cut_box(cell) == none ? ids[cell] : cut.ids[cut_box(cell)];
  }

  Box
  Topology::field_bounds(const std::uint32_t cell) const
  {
    return layouts[cell].is_cut() ? cut.boxes[cut_box(cell)].bounds :
                                    grid.box(ids[cell]);
  }

  std::vector<std::uint32_t>
  Topology::cells_with_field(const Span &span) const
  {
    std::vector<std::uint32_t> cells;
    index.for_each(span, [&](const std::uint32_t c) {
      if (c < n_owned && layouts[c].is_whole())
        cells.push_back(c);
    });
    if (!cut.has_facets())
      return cells;

    // An element may reach into the span from a cut cell that lies outside it.
    cut.for_each_host(span, [&](const std::uint32_t box) {
      if (hosts[box] < n_owned)
        cells.push_back(hosts[box]);
    });
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
  }

  /// Finds the interfaces that deal.II's triangulation does not know: those
  /// across periodic sides and, if the root cells are @p detached from each
  /// other, all between root cells. Each is listed from its own cell only.
  std::vector<Topology::Interface>
  Topology::find_remaining_interfaces(const bool detached) const
  {
    std::vector<Interface> found;
    for (unsigned int face = 0; face < 2 * grid.dim; ++face)
      if (const unsigned int d = face / 2;
          detached || grid.model.domain.is_periodic(d))
        for (std::uint32_t c = 0; c < n_owned; ++c)
          {
            Span               beyond = ids[c].span();
            const std::int64_t plane =
              face % 2 ? beyond.end[d] : beyond.begin[d];

            // Skip a face unless it lies in a root plane or, if the root cells
            // are attached, in a side of the domain.
            if (plane %
                  (std::int64_t(detached ? 1 : grid.n_roots(d)) << max_level) !=
                0)
              continue;

            // The neighbours are the cells that overlap a slab of the least
            // thickness just beyond the face.
            beyond.begin[d] = face % 2 ? plane : plane - 1;
            beyond.end[d]   = beyond.begin[d] + 1;
            index.for_each_wrapped(beyond, [&](const std::uint32_t other) {
              found.push_back({c, other, std::uint8_t(face)});
            });
          }
    return found;
  }

  void
  Topology::connect(const std::vector<Interface> &interfaces,
                    const bool                    detached)
  {
    // Links through elements go into one more list, after those of the faces.
    std::vector<Interface> remaining = find_remaining_interfaces(detached);
    if (cut.has_facets())
      for (const auto &[cell, other] : links_through_elements(*this))
        remaining.push_back({cell, other, std::uint8_t(2 * grid.dim)});
    const auto for_each_link = [&](const auto &visit) {
      const auto from_own = [&](const std::uint32_t cell,
                                const unsigned int  face,
                                const std::uint32_t other) {
        if (cell < n_owned)
          visit(first_link[list(cell, face)], other);
      };
      for (const Interface &i : interfaces)
        {
          from_own(i.cell, i.face, i.neighbor);
          from_own(i.neighbor, i.face ^ 1, i.cell);
        }
      for (const Interface &i : remaining)
        from_own(i.cell, i.face, i.neighbor);
    };

    // The lists are stored in compressed rows. The first sweep counts each
    // list's links, and the partial sums turn the counts into the lists' ends.
    // The second sweep fills each list from its end, which leaves `first_link`
    // at its start.
    first_link.assign(list(n_owned, 0) + 1, 0);
    for_each_link([](std::uint32_t &count, std::uint32_t) { ++count; });
    std::partial_sum(first_link.begin(), first_link.end(), first_link.begin());
    links.resize(first_link.back());
    for_each_link([&](std::uint32_t &end, const std::uint32_t other) {
      links[--end] = {other, false};
    });

    // Sort the neighbours by their place, and not by their local number. Sums
    // over a face then round alike on any number of processes.
    for (std::size_t f = 0; f + 1 < first_link.size(); ++f)
      if (first_link[f + 1] - first_link[f] > 1)
        std::sort(links.begin() + first_link[f],
                  links.begin() + first_link[f + 1],
                  [&](const Neighbor &a, const Neighbor &b) {
                    return ids[a.cell] < ids[b.cell];
                  });

    if (cut.has_facets() ||
        std::any_of(palette.begin(), palette.end(), [](const Material &m) {
          return m.metal;
        }))
      find_walls();
    if (communicator.size > 1)
      list_shared_cells();
  }

  /// Marks the links across which the plain flux does not couple two cells:
  /// those with a metal sheet between them, and those at which either cell is
  /// not whole. Asking the geometry for a sheet is dear, so a cheap test of
  /// each cell comes first.
  void
  Topology::find_walls()
  {
    std::vector<std::uint8_t> near_metal(ids.size());
    communicator.in_parallel(
      ids.size(), 1024, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          near_metal[c] =
            layouts[c].is_whole() && geometry.may_have_wall(ids[c]);
      });
    communicator.in_parallel(
      n_owned, 1024, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          for (unsigned int face = 0; face < 2 * grid.dim; ++face)
            for (std::size_t at = list(c, face), l = first_link[at];
                 l < first_link[at + 1];
                 ++l)
              {
                const std::uint32_t other = links[l].cell;
                links[l].wall             = !layouts[c].is_whole() ||
                                !layouts[other].is_whole() ||
                                ((near_metal[c] || near_metal[other]) &&
                                 geometry.is_wall(ids[c], face, ids[other]));
              }
      });
  }

  /// Lists, for each other process, the own cells that it needs and the ghosts
  /// that it provides. Both ends sort them by place, so their lists match
  /// without a message.
  void
  Topology::list_shared_cells()
  {
    sent.resize(communicator.size);
    received.resize(communicator.size);
    for (std::uint32_t c = 0; c < n_owned; ++c)
      for (const Neighbor &other : neighbors(c))
        if (other.cell >= n_owned)
          {
            sent[owner(other.cell)].push_back(c);
            received[owner(other.cell)].push_back(other.cell);
          }
    for (auto *lists : {&sent, &received})
      for (std::vector<std::uint32_t> &list : *lists)
        {
          std::sort(list.begin(),
                    list.end(),
                    [&](const std::uint32_t a, const std::uint32_t b) {
                      return ids[a] < ids[b];
                    });
          list.erase(std::unique(list.begin(), list.end()), list.end());
        }
  }
} // namespace hpmaxwell
