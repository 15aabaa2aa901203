#include <hpmaxwell/discretization/space.h>

#include <hpmaxwell/kernels/table.h>

#include "cell_work.h"
#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_groups.h"
#include "discretization/edge_functions/edge_space.h"
#include "discretization/media/media_terms.h"

namespace hpmaxwell
{
  namespace
  {
    Extents
    uniform_extents(const unsigned int dim, const unsigned int degree)
    {
      if (degree > max_degree)
        throw InputError(
          message("a degree is ", degree, ", and the limit is ", max_degree));
      Extents n = {1, 1, 1};
      std::fill_n(n.begin(), dim, degree + 1);
      return n;
    }

    /// The kernels index their tables with these numbers.
    void
    check_extents(const Topology &topology, const std::vector<Extents> &extents)
    {
      if (extents.size() < topology.n_owned)
        throw InputError(message("a space has degrees for ",
                                 extents.size(),
                                 " of its ",
                                 topology.n_owned,
                                 " cells"));
      for (std::uint32_t c = 0; c < topology.n_owned; ++c)
        for (unsigned int d = 0; d < 3 && topology.layouts[c].n_blocks > 0; ++d)
          if (const unsigned int most =
                d < topology.grid.dim ? max_degree + 1 : 1;
              extents[c][d] < 1 || extents[c][d] > most)
            throw InputError(message("a cell has ",
                                     int(extents[c][d]),
                                     " modes along ",
                                     "xyz"[d],
                                     ", and may have from 1 to ",
                                     most));
    }
  } // namespace

  Space::Space(const std::shared_ptr<const Topology> &cells,
               const unsigned int                     degree)
    : Space(cells,
            std::vector<Extents>(cells->n_owned,
                                 uniform_extents(cells->grid.dim, degree)))
  {
  }

  Space::Space(std::shared_ptr<const Topology> cells,
               std::vector<Extents>            own_extents)
    : topology(std::move(cells))
    , grid(topology->grid)
    , communicator(topology->communicator)
    , n_cells(topology->n_owned)
    , extents(std::move(own_extents))
    , offsets(n_cells + 1)
  {
    communicator.collectively([&] { check_extents(*topology, extents); });
    std::uint64_t total = 0;
    for (std::uint32_t c = 0; c < n_cells; ++c)
      {
        Extents &n = extents[c];
        if (n_blocks(c) == 0)
          n = {0, 0, 0};
        if (layout(c).is_cut())
          std::fill_n(n.begin(), grid.dim, std::max({n[0], n[1], n[2]}));
        total += layout(c).n_modes(n);
        offsets[c + 1] = total;
      }
    // Half of the range is left for the traces that the operator appends.
    if (communicator.any(total >> 31))
      throw RunError(
        "a process would hold more than 2^31 modes: use more processes");
    extents.resize(topology->ids.size());
    topology->update_ghosts(extents);
    if (topology->cut.has_facets())
      prepare_elements();
    if (topology->geometry.edges())
      edge_space = std::make_shared<EdgeSpace>(*this);
    if (const std::vector<Material> &materials = grid.model.scene.materials();
        std::any_of(materials.begin(),
                    materials.end(),
                    std::mem_fn(&Material::may_absorb)))
      media_terms = std::make_shared<MediaTerms>(*this);
  }

  void
  Space::prepare_elements() const
  {
    std::vector<std::uint8_t> modes(topology->cut.boxes.size());
    std::vector<bool>         own(modes.size());
    for (std::uint32_t box = 0; box < modes.size(); ++box)
      if (const std::uint32_t cell = topology->host(box); cell != none)
        {
          modes[box] = n(cell)[0];
          own[box]   = cell < n_cells;
        }
    topology->geometry.bases->prepare(modes, own, communicator);
  }

  unsigned int
  Space::cost(const std::uint32_t cell) const
  {
    if (layout(cell).is_cut())
      {
        unsigned int sum = 0;
        for (const StoredElement &element : StoredElements(*this, cell))
          sum += topology->geometry.bases->cost(element.index, n(cell)[0] - 1);
        return sum;
      }
    // An edge takes about as long as the polynomials do.
    const std::array<std::uint8_t, 3> &edges = layout(cell).n_edges;
    return n_modes(cell) ? (1 + edges[0] + edges[1] + edges[2]) *
                             work_per_stage(n_modes(cell), grid.dim) :
                           0;
  }

  std::array<double, 3>
  Space::rates(const std::uint32_t cell) const
  {
    std::array<double, 3> all{};
    const CellId         &id = topology->ids[cell];
    for (const StoredElement &element : StoredElements(*this, cell))
      all[0] = std::max(all[0],
                        grid.model.speed(element.geometry.material) *
                          topology->geometry.bases->rate(element.index,
                                                         n(cell)[0] - 1));
    for (unsigned int d = 0; d < grid.dim && !layout(cell).is_cut(); ++d)
      all[d] = topology->speed(cell) * rate_per_crossing(n(cell)[d]) /
               (grid.size(id, d) * grid.stretch(id, d).kappa);
    if (layout(cell).has_edges())
      edge_space->raise_rates(cell, all);
    return all;
  }

  Space::Statistics
  Space::statistics() const
  {
    double dofs  = 0;
    int    level = 0, modes = 1, difference = 0;
    for (std::uint32_t c = 0; c < n_cells; ++c)
      {
        dofs += n_components * layout(c).n_modes(n(c)) /
                std::max(1U, n_blocks(c)) *
                (1 + layout(c).n_pole_blocks + layout(c).n_wall_blocks);
        const CellId &id = topology->ids[c];
        for (unsigned int d = 0; d < grid.dim; ++d)
          {
            level = std::max<int>(level, id.level[d]);
            if (layout(c).is_cut() ? is_physical(c) :
                                     grid.absorption(id, d) == 0)
              modes = std::max<int>(modes, n(c)[d]);
          }
        if (id.level != CellId().level)
          for (unsigned int face = 0; face < 2 * grid.dim; ++face)
            for (const Topology::Neighbor &other : topology->neighbors(c, face))
              for (unsigned int d = 0; d < grid.dim; ++d)
                difference =
                  std::max(difference,
                           id.level[d] - topology->ids[other.cell].level[d]);
      }
    return {communicator.sum(n_cells),
            communicator.sum(dofs),
            unsigned(communicator.max(level)),
            unsigned(communicator.max(modes - 1)),
            unsigned(communicator.max(difference))};
  }
} // namespace hpmaxwell
