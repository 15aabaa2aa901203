#include "coarsening.h"

#include <cassert>

#include "adaptivity/transfer/transfer.h"
#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_space.h"

namespace hpmaxwell
{
  namespace
  {
    /// A step of coarsening that a cell offers: the modes that it would have
    /// afterwards, the energy that this discards, and its rank_of().
    struct Candidate
    {
      std::uint32_t cell;
      Extents       n;
      int           rank;
      double        loss;
    };

    constexpr int n_ranks = 64;

    /// Sorts a step into a bin, by the binary logarithm of its loss for each
    /// mode saved. Low ranks are the bargains. The rank n_ranks is never
    /// accepted.
    int
    rank_of(const double loss, const double saved, const double allowance)
    {
      if (loss <= 0 || std::isinf(allowance))
        return 0;
      return loss > allowance ?
               n_ranks :
               std::max(0, n_ranks - 1 + std::ilogb(loss / saved / allowance));
    }

    /// Has @p propose list candidates for each of @p n cells, and returns the
    /// best ones that the allowance covers. Whole ranks are accepted, from the
    /// lowest up. That takes one global sum of a histogram in place of a
    /// parallel sort, and does not depend on the partition.
    std::vector<Candidate>
    accept(const Communicator &communicator,
           const std::size_t   n,
           double              allowance,
           double             &discarded,
           const std::function<void(std::uint32_t, std::vector<Candidate> &)>
             &propose)
    {
      const std::size_t                   grain = 256;
      std::vector<std::vector<Candidate>> parts(n / grain + 1);
      communicator.in_parallel(
        n, grain, [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t c = begin; c < end; ++c)
            propose(c, parts[begin / grain]);
        });
      double losses[n_ranks + 1] = {};
      for (const std::vector<Candidate> &part : parts)
        for (const Candidate &candidate : part)
          losses[candidate.rank] += candidate.loss;
      communicator.sum(losses, n_ranks);

      int limit = 0;
      for (; limit < n_ranks && losses[limit] <= allowance; ++limit)
        {
          allowance -= losses[limit];
          discarded += losses[limit];
        }
      std::vector<Candidate> accepted;
      for (const std::vector<Candidate> &part : parts)
        std::copy_if(part.begin(),
                     part.end(),
                     std::back_inserter(accepted),
                     [&](const Candidate &c) { return c.rank < limit; });
      return accepted;
    }

    /// Whether a cell that is finer than @p child touches @p parent. Neighbours
    /// may differ by one level only, so deal.II would refuse the merge.
    bool
    is_held_by_neighbors(const Mesh     &mesh,
                         const Topology &topology,
                         const CellId   &parent,
                         const CellId   &child)
    {
      if (mesh.kind.anisotropic || mesh.kind.detached || topology.grid.dim == 1)
        return false;
      Span around = parent.span();
      for (unsigned int d = 0; d < topology.grid.dim; ++d)
        {
          --around.begin[d];
          ++around.end[d];
        }
      bool held = false;
      topology.index.for_each_wrapped(around, [&](const std::uint32_t c) {
        held = held || topology.ids[c].level[0] > child.level[0];
      });
      return held;
    }

    /// The squared distance, on an own cell, between the field and a polynomial
    /// of the cell's parent. It equals the difference of two energies, but that
    /// would drown a small loss in round-off. So the fields are subtracted
    /// first.
    double
    distance_square(const Field        &field,
                    const std::uint32_t cell,
                    const CellId       &parent,
                    const Extents      &n,
                    const double       *modes)
    {
      const Space          &space  = field.space();
      const CellId         &id     = space.topology->ids[cell];
      const Matrix1D *const pad[3] = {}, *refine[3];
      for (unsigned int d = 0; d < 3; ++d)
        refine[d] = projection(parent.interval(d), id.interval(d));
      Block             difference, room;
      const std::size_t size = n_components * n_entries(n);
      std::fill_n(difference.begin(), size, 0);
      kernels::selected().add_transformed(
        field.read(cell, room), space.n(cell), pad, n, difference.data());
      std::transform(difference.begin(),
                     difference.begin() + size,
                     difference.begin(),
                     std::negate<>());
      kernels::selected().add_transformed(
        modes, n, refine, n, difference.data());
      return space.grid.measure(id) *
             mean_square(difference.data(),
                         n_entries(n),
                         space.topology->material(cell));
    }

    /// The mean square of the modes of @p n that lie within @p outer but not
    /// within @p inner.
    double
    shell_square(const double   *modes,
                 const Extents  &n,
                 const Extents  &outer,
                 const Extents  &inner,
                 const Material &material)
    {
      double sum = 0;
      for (unsigned int k = 0; k < outer[2]; ++k)
        for (unsigned int j = 0; j < outer[1]; ++j)
          if (const unsigned int i =
                k < inner[2] && j < inner[1] ? inner[0] : 0;
              i < outer[0])
            sum +=
              mean_square(modes + n_components * ((k * n[1] + j) * n[0] + i),
                          outer[0] - i,
                          material);
      return sum;
    }

    /// Lists the steps by which the total degree of the cut @p cell could fall,
    /// and returns its modes if none is taken. In @p field it has the number @p
    /// source.
    Extents
    propose_for_elements(const Field            &field,
                         const std::uint32_t     source,
                         const std::uint32_t     cell,
                         const CellTarget       &target,
                         const double            allowance,
                         std::vector<Candidate> &candidates)
    {
      const Space       &space   = field.space();
      const unsigned int dim     = space.grid.dim;
      const auto         highest = [](const auto &degrees) {
        return 1U + *std::max_element(degrees.begin(), degrees.end());
      };
      const auto extents = [&](const unsigned int size) {
        Extents n = {1, 1, 1};
        std::fill_n(n.begin(), dim, size);
        return n;
      };
      int rank = 0;
      for (unsigned int n = space.n(source)[0];
           n > highest(target.retain_degree);
           --n)
        {
          const unsigned int kept    = n_total_modes(dim, n - 1),
                             dropped = n_total_modes(dim, n) - kept;
          double loss                = 0;
          Block  room;
          for (const StoredElement &element : StoredElements(space, source))
            loss += element.geometry.volume *
                    mean_square(element.read(field, room) + n_components * kept,
                                dropped,
                                element.material);
          // The saving counts as that of a whole cell, which costs less.
          rank =
            std::max(rank,
                     rank_of(loss,
                             n_entries(extents(n)) - n_entries(extents(n - 1)),
                             allowance));
          candidates.push_back({cell, extents(n - 1), rank, loss});
        }
      return extents(
        std::max<unsigned int>(space.n(source)[0], highest(target.min_degree)));
    }
  } // namespace

  std::vector<bool>
  choose_merges(const Mesh                    &mesh,
                const Field                   &field,
                const std::vector<CellTarget> &targets,
                const double                   allowance)
  {
    double          discarded  = 0;
    const Space    &space      = field.space();
    const Topology &topology   = *space.topology;
    const auto      n_children = [&](const std::uint32_t c) {
      return 1U << __builtin_popcount(mesh.family(c));
    };

    // Siblings are listed together, from the one in the parent's lower corner.
    const auto propose = [&](const std::uint32_t     first,
                             std::vector<Candidate> &candidates) {
      const unsigned int axes   = mesh.family(first);
      const CellId       parent = topology.ids[first].parent(axes);
      if (axes == 0 || parent.span().begin != topology.ids[first].span().begin)
        return;
      Extents n    = {1, 1, 1};
      double  cost = 0;
      for (std::uint32_t c = first; c < first + n_children(first); ++c)
        {
          if (targets[c].refine_axes || (targets[c].no_coarsen & axes) ||
              topology.materials[c] != topology.materials[first])
            return;
          for (unsigned int d = 0; d < 3; ++d)
            n[d] = std::max<unsigned int>(
              {n[d], space.n(c)[d], targets[c].merged_degree[d] + 1U});
          cost += n_entries(space.n(c));
        }
      if (is_held_by_neighbors(mesh, topology, parent, topology.ids[first]) ||
          mesh.geometry.needed_cuts(parent))
        return;

      // These cells hold no polynomials of their own, so nothing is lost.
      if (!topology.layouts[first].is_whole())
        return candidates.push_back({first, n, 0, 0});

      Block modes;
      project_onto(field, parent, n, 0, modes.data());
      double loss = 0;
      for (std::uint32_t c = first; c < first + n_children(first); ++c)
        loss += distance_square(field, c, parent, n, modes.data());
      candidates.push_back(
        {first,
         n,
         rank_of(loss, std::max(cost - n_entries(n), 1.0), allowance),
         loss});
    };

    std::vector<bool> merges(space.n_cells);
    for (const Candidate &candidate : accept(
           space.communicator, space.n_cells, allowance, discarded, propose))
      std::fill_n(merges.begin() + candidate.cell,
                  n_children(candidate.cell),
                  true);
    return merges;
  }

  std::vector<Extents>
  choose_extents(const Topology                &topology,
                 const Field                   &field,
                 const std::vector<CellTarget> &targets,
                 double                         allowance,
                 double                        &discarded)
  {
    const Space         &old = field.space();
    std::vector<Extents> extents(topology.n_owned);
    const auto           propose = [&](const std::uint32_t     c,
                             std::vector<Candidate> &candidates) {
      if (topology.layouts[c].is_cut())
        extents[c] =
          propose_for_elements(field,
                               old.topology->host(topology.cut_box(c)),
                               c,
                               targets[c],
                               allowance,
                               candidates);
      if (!topology.layouts[c].is_whole())
        return;
      const CellId &id     = topology.ids[c];
      Extents      &n      = extents[c], lowest{};
      std::uint32_t source = 0;
      old.topology->index.for_each(id.span(), [&](const std::uint32_t other) {
        source = other;
        for (unsigned int d = 0; d < 3; ++d)
          n[d] = std::max<unsigned int>(
            {n[d], old.n(other)[d], targets[c].min_degree[d] + 1U});
      });

      // A cell keeps a degree that it has down to `retain_degree`, so that it
      // does not flip back and forth. A new cell has no such claim.
      const bool is_new = !(old.topology->ids[source] == id);
      for (unsigned int d = 0; d < 3; ++d)
        lowest[d] = std::min<unsigned int>(
          n[d],
          (is_new ? targets[c].min_degree : targets[c].retain_degree)[d] + 1);
      const bool is_merged =
        is_new && topology.grid.measure(id) >
                    topology.grid.measure(old.topology->ids[source]);
      if (lowest == n && !is_merged)
        return;

      Block room;

      // Lowering a degree at an edge discards only smooth modes, since the edge
      // functions go on holding the singular field.
      const double *modes = room.data();
      if (!is_new && old.n(source) == n)
        modes = old.layout(source).has_edges() ?
                            read_smooth_part(field, source, room) :
                            field.read(source, room);
      else
        project_onto(field, id, n, 0, room.data());
      // deal.II may have refused some merges, so only now is their loss known.
      if (is_merged)
        old.topology->index.for_each(id.span(), [&](const std::uint32_t child) {
          candidates.push_back(
            {c, n, 0, distance_square(field, child, id, n, modes)});
        });

      // Offer one degree less at a time, along all axes that have one to spare.
      // A step's rank is at least that of the step before, so it is accepted
      // only together with that one. The last accepted step sets the modes.
      int rank = 0;
      for (Extents from = n, to = n; from != lowest; from = to)
        {
          for (unsigned int d = 0; d < 3; ++d)
            to[d] -= to[d] > lowest[d];
          const double loss =
            topology.grid.measure(id) *
            shell_square(modes, n, from, to, topology.material(c));
          rank =
            std::max(rank,
                     rank_of(loss, n_entries(from) - n_entries(to), allowance));
          candidates.push_back({c, to, rank, loss});
        }
    };
    for (const Candidate &candidate : accept(topology.communicator,
                                             topology.n_owned,
                                             allowance,
                                             discarded,
                                             propose))
      extents[candidate.cell] = candidate.n;
    for (std::uint32_t c = 0; c < topology.n_owned; ++c)
      for (unsigned int d = 0; d < 3; ++d)
        assert((topology.layouts[c].n_blocks == 0 ||
                extents[c][d] > targets[c].min_degree[d]) &&
               "coarsening has overruled a demand");
    return extents;
  }
} // namespace hpmaxwell
