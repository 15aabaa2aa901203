#include "element_links.h"

namespace hpmaxwell
{
  std::vector<std::array<std::uint32_t, 2>>
  links_through_elements(const Topology &topology)
  {
    std::vector<std::array<std::uint32_t, 2>> links;
    const auto host = [&](const std::uint32_t e) {
      return topology.host(topology.cut.elements[e].box);
    };
    for (const CutFace &face : topology.cut.faces)
      {
        const std::uint32_t cell = host(face.elements[0]);
        const auto          link = [&](const std::uint32_t other) {
          if (cell < topology.n_owned && other != cell)
            links.push_back({cell, other});
          if (other < topology.n_owned && other != cell)
            links.push_back({other, cell});
        };
        if (face.beyond == CutFace::Beyond::element && !face.is_negligible)
          link(host(face.elements[1]));
        for_each_cell_beyond(topology.index, face, link);
      }
    std::sort(links.begin(), links.end());
    links.erase(std::unique(links.begin(), links.end()), links.end());
    return links;
  }

  void
  add_distant_ghosts(const CutGeometry         &geometry,
                     const Communicator        &communicator,
                     std::vector<CellId>       &ids,
                     std::vector<unsigned int> &ghost_owners)
  {
    const std::vector<CellId> own(ids.begin(), ids.end() - ghost_owners.size());
    const CellIndex           index(geometry.grid, own);

    std::vector<std::uint32_t> hosts, stored;
    for (std::uint32_t box = 0; box < geometry.boxes.size(); ++box)
      if (hosts.push_back(index.any(geometry.ids[box])); hosts.back() != none)
        stored.push_back(box);
    std::vector<unsigned int> owners(geometry.boxes.size());
    const auto                all = communicator.gather(stored);
    for (unsigned int rank = 0; rank < communicator.size; ++rank)
      for (const std::uint32_t box : all[rank])
        owners[box] = rank;

    // Each process tells the others of its cells. The owner of an element
    // learns only in the first round who has the whole cells beside it.
    std::vector<std::vector<CellId>> outgoing(communicator.size);
    std::set<CellId>                 known(ids.begin(), ids.end());
    std::vector<CellId>              received;
    std::vector<unsigned int>        senders;
    const auto                       exchange = [&] {
      const auto incoming = communicator.exchange(outgoing);
      for (unsigned int rank = 0; rank < communicator.size; ++rank)
        for (const CellId &id :
             std::set<CellId>(incoming[rank].begin(), incoming[rank].end()))
          {
            received.push_back(id);
            senders.push_back(rank);
            if (known.insert(id).second)
              {
                ids.push_back(id);
                ghost_owners.push_back(rank);
              }
          }
      outgoing.assign(communicator.size, {});
    };
    const auto box_of = [&](const CutFace &face, const unsigned int side) {
      return geometry.elements[face.elements[side]].box;
    };

    for (const CutFace &face : geometry.faces)
      if (const unsigned int rank = owners[box_of(face, 0)];
          rank != communicator.rank)
        for_each_cell_beyond(index, face, [&](const std::uint32_t c) {
          outgoing[rank].push_back(own[c]);
        });
    exchange();

    const std::vector<CellId> beside = received;
    const CellIndex           index_beside(geometry.grid, beside);
    for (const CutFace &face : geometry.faces)
      for (unsigned int side = 0;
           side < 2 && face.elements[side] != none && !face.is_negligible;
           ++side)
        if (const std::uint32_t host = hosts[box_of(face, side)]; host != none)
          {
            if (face.beyond == CutFace::Beyond::element)
              outgoing[owners[box_of(face, 1 - side)]].push_back(own[host]);
            for_each_cell_beyond(index_beside,
                                 face,
                                 [&](const std::uint32_t c) {
                                   outgoing[senders[c]].push_back(own[host]);
                                 });
          }
    exchange();
  }
} // namespace hpmaxwell
