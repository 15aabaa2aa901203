#include "cell_batch.h"

namespace hpmaxwell
{
  namespace
  {
    std::optional<std::uint32_t>
    find_own(const Topology &topology, const CellId &id)
    {
      std::optional<std::uint32_t> found;
      topology.index.for_each(id.span(), [&](const std::uint32_t c) {
        if (c < topology.n_owned && topology.ids[c] == id)
          found = c;
      });
      return found;
    }

    /// Sends each cell to the processes that may own it.
    std::vector<CellBatch>
    forward(Mesh &mesh, const std::vector<CellBatch> &batches)
    {
      const Communicator     &communicator = mesh.communicator;
      const std::vector<Span> rank_boxes =
        rank_bounding_boxes(mesh.cells(), communicator);
      std::vector<CellBatch> outgoing(communicator.size);
      for (const CellBatch &batch : batches)
        for (std::size_t i = 0, first = 0; i < batch.ids.size();
             first += batch.size(mesh.geometry, i++))
          if (!find_own(*mesh.topology(), batch.ids[i]))
            for (unsigned int rank = 0; rank < communicator.size; ++rank)
              if (CellBatch &to = outgoing[rank];
                  rank != communicator.rank &&
                  rank_boxes[rank].overlaps(batch.ids[i].span()))
                {
                  to.ids.push_back(batch.ids[i]);
                  to.extents.push_back(batch.extents[i]);
                  to.values.insert(to.values.end(),
                                   batch.values.begin() + first,
                                   batch.values.begin() + first +
                                     batch.size(mesh.geometry, i));
                }

      std::vector<CellBatch> incoming(communicator.size);
      const auto             exchange = [&](const auto member) {
        std::vector<std::decay_t<decltype(outgoing[0].*member)>> lists;
        for (CellBatch &batch : outgoing)
          lists.push_back(std::move(batch.*member));
        lists = communicator.exchange(lists);
        for (unsigned int rank = 0; rank < communicator.size; ++rank)
          incoming[rank].*member = std::move(lists[rank]);
      };
      exchange(&CellBatch::ids);
      exchange(&CellBatch::extents);
      exchange(&CellBatch::values);
      return incoming;
    }
  } // namespace

  void
  CellBatch::add(const Field &field, const std::uint32_t cell)
  {
    const Space &space = field.space();
    ids.push_back(space.topology->ids[cell]);
    extents.push_back(space.n(cell));
    with_number(field.precision(), [&](auto zero) {
      const auto *modes = field.data<decltype(zero)>(cell);
      values.insert(values.end(),
                    modes,
                    modes + n_components * space.n_modes(cell));
    });
  }

  void
  CellBatch::serialize(Archive &archive)
  {
    archive(extents, values);
    ids.resize(extents.size());
    for (CellId &id : ids)
      archive(id.index, id.level);
  }

  std::size_t
  CellBatch::size(const Geometry &geometry, const std::size_t i) const
  {
    return n_components *
           CellLayout(geometry, ids[i], extents[i][0] == 0).n_modes(extents[i]);
  }

  std::vector<Span>
  rank_bounding_boxes(const std::vector<CellId> &cells,
                      const Communicator        &communicator)
  {
    Span mine = cells.empty() ? Span{} : cells[0].span();
    for (const CellId &id : cells)
      for (unsigned int d = 0; d < 3; ++d)
        {
          mine.begin[d] = std::min(mine.begin[d], id.span().begin[d]);
          mine.end[d]   = std::max(mine.end[d], id.span().end[d]);
        }
    std::vector<Span> all;
    for (const std::vector<Span> &spans :
         communicator.gather(std::vector<Span>{mine}))
      all.push_back(spans[0]);
    return all;
  }

  Field
  redistribute(Mesh                         &mesh,
               const std::vector<CellBatch> &batches,
               const Precision               precision,
               const Field                  *kept)
  {
    const std::shared_ptr<const Topology> topology = mesh.topology();
    const std::vector<CellBatch>          incoming = forward(mesh, batches);

    std::vector<Extents>                      extents(topology->n_owned);
    std::vector<const double *>               values(topology->n_owned);
    std::vector<std::optional<std::uint32_t>> before(topology->n_owned);
    for (const std::vector<CellBatch> *list : {&batches, &incoming})
      for (const CellBatch &batch : *list)
        for (std::size_t i = 0, first = 0; i < batch.ids.size();
             first += batch.size(mesh.geometry, i++))
          if (const auto c = find_own(*topology, batch.ids[i]))
            {
              extents[*c] = batch.extents[i];
              values[*c]  = batch.values.data() + first;
            }
    bool missing = false;
    for (std::uint32_t c = 0; c < topology->n_owned; ++c)
      {
        if (kept &&
            (before[c] = find_own(*kept->space().topology, topology->ids[c])))
          extents[c] = kept->space().n(*before[c]);
        missing = missing || (n_entries(extents[c]) == 0) !=
                               (topology->layouts[c].n_blocks == 0);
      }
    if (mesh.communicator.any(missing))
      throw RunError("the cells of a field do not match those of its mesh");

    Field field(std::make_shared<Space>(topology, extents), precision);
    mesh.communicator.in_parallel(
      topology->n_owned,
      256,
      [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          if (before[c])
            field.copy_cell(c, *kept, *before[c]);
          else
            with_number(precision, [&](auto zero) {
              std::copy_n(values[c],
                          n_components * field.space().n_modes(c),
                          field.data<decltype(zero)>(c));
            });
      });
    return field;
  }

  void
  rebalance(Mesh &mesh, const std::vector<unsigned int> &weights, Field &field)
  {
    mesh.repartition(weights);
    const std::shared_ptr<const Topology> topology = mesh.topology();
    std::vector<CellBatch>                leaving(1);
    for (std::uint32_t c = 0; c < field.space().n_cells; ++c)
      if (!find_own(*topology, field.space().topology->ids[c]))
        leaving[0].add(field, c);
    field = redistribute(mesh, leaving, field.precision(), &field);
  }
} // namespace hpmaxwell
