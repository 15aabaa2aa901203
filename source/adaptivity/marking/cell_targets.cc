#include "cell_targets.h"

#include "adaptivity/tuning.h"
#include "discretization/cut_geometry/cut_geometry.h"
#include "discretization/parallel/cell_batch.h"

namespace hpmaxwell
{
  CellTargets::CellTargets(const Mesh                &mesh,
                           const std::vector<Demand> &demands,
                           const Limits              &limits,
                           const bool                 keep_cut_cells)
    : mesh(mesh)
    , grid(mesh.geometry.grid)
    , limits(limits)
    , cut(keep_cut_cells && !mesh.geometry.cut->boxes.empty() ?
            mesh.geometry.cut.get() :
            nullptr)
  {
    all.reserve(demands.size());
    for (const Demand &demand : demands)
      place(demand, demand.region, 0, all);

    // A demand may reach far beyond the layer of ghost cells. So it is sent to
    // every process whose bounding box it overlaps. That box includes the
    // pieces of the process's elements, which may lie in the cells of others.
    if (const Communicator &communicator = mesh.communicator;
        communicator.size > 1)
      {
        std::vector<CellId> reached = mesh.cells();
        for (const CellId &id : mesh.cells())
          for (unsigned int e = 0;
               cut && e < CellLayout(mesh.geometry, id, false).n_elements;
               ++e)
            for (const auto &piece :
                 cut->elements[cut->boxes[cut->box_of(id)].first_element + e]
                   .pieces)
              reached.push_back(cut->ids[piece[0]]);
        const std::vector<Span> rank_boxes =
          rank_bounding_boxes(reached, communicator);
        std::vector<std::vector<Placed>> outgoing(communicator.size);
        for (const Placed &placed : all)
          for (unsigned int rank = 0; rank < communicator.size; ++rank)
            if (rank != communicator.rank &&
                rank_boxes[rank].overlaps(placed.span))
              outgoing[rank].push_back(placed);
        for (const std::vector<Placed> &incoming :
             communicator.exchange(outgoing))
          all.insert(all.end(), incoming.begin(), incoming.end());
      }
    is_open.resize(all.size());
  }

  /// Adds a demand's region and its periodic images, by recursion over the
  /// axes.
  void
  CellTargets::place(const Demand        &demand,
                     const Box           &region,
                     const unsigned int   axis,
                     std::vector<Placed> &placed) const
  {
    if (axis == grid.dim)
      return placed.push_back({grid.span(region), demand});

    const Domain &domain = grid.model.domain;
    const double lower = domain.box.lower[axis], upper = domain.box.upper[axis];
    for (const double shift : {0.0, lower - upper, upper - lower})
      {
        Box image = region;
        image.lower[axis] += shift;
        image.upper[axis] += shift;
        if (shift != 0 &&
            (!domain.is_periodic(axis) ||
             image.upper[axis] <= lower + domain.round_off(axis) ||
             image.lower[axis] >= upper - domain.round_off(axis)))
          continue;
        if (image.upper[axis] < grid.lines(axis).front() ||
            image.lower[axis] > grid.lines(axis).back())
          continue;
        // A wave that reaches an absorbing layer needs all of its depth.
        if (image.lower[axis] <= lower + domain.round_off(axis) &&
            image.upper[axis] > lower)
          image.lower[axis] = grid.lines(axis).front();
        if (image.upper[axis] >= upper - domain.round_off(axis) &&
            image.lower[axis] < upper)
          image.upper[axis] = grid.lines(axis).back();
        place(demand, image, axis + 1, placed);
      }
  }

  void
  CellTarget::include(const CellTarget &other)
  {
    refine_axes |= other.refine_axes;
    refine_again |= other.refine_again;
    no_coarsen |= other.no_coarsen;
    for (unsigned int d = 0; d < 3; ++d)
      {
        min_degree[d]    = std::max(min_degree[d], other.min_degree[d]);
        retain_degree[d] = std::max(retain_degree[d], other.retain_degree[d]);
        merged_degree[d] = std::max(merged_degree[d], other.merged_degree[d]);
      }
  }

  CellTarget
  CellTargets::target_of(const Demand               &demand,
                         const CellId               &id,
                         const std::array<float, 3> &crossing,
                         const bool                  keeps_size) const
  {
    CellTarget target;
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        // `excess` is the number of bisections by which the cell is too large,
        //   ceil(log2(crossing / (size_slack * demanded size))),
        // and is negative if the cell could merge. It stops at 2, since all
        // that matters above is that one more round is needed.
        const unsigned int last   = demand.need[d].size() - 1;
        int                excess = -int(last) - 1;
        for (double size = tuning::size_slack * demand.size[d] / (2U << last);
             crossing[d] > size && excess < 2;
             size *= 2)
          ++excess;

        const int by_size =
                    std::min(excess, int(limits.max_level) - id.level[d]),
                  by_level = demand.level[d] - id.level[d];
        const unsigned int axes =
          limits.anisotropic_h ? 1U << d : (1U << grid.dim) - 1;

        // A cut cell cannot be bisected, so it counts a demanded level as an
        // excess too. Any other may merge only if it would still be small
        // enough.
        if (keeps_size)
          excess = by_level > 0 ? std::max(excess, by_level) : excess;
        else
          {
            target.refine_axes |= (by_size > 0 ? axes : 0) | (by_level > 0)
                                                               << d;
            target.no_coarsen |= (excess >= 0 || by_level >= 0) << d;
          }
        if (!keeps_size && (by_size > 1 || by_level > 1))
          target.refine_again |= 1U << d;

        // Smaller cells need lower degrees, as the demand lists them. A cell
        // that is too large makes up for each missing level with two degrees.
        const unsigned int j    = std::clamp<int>(-excess, 0, last),
                           need = demand.need[d][j];
        target.min_degree[d] =
          excess > 0 ?
            std::max(need, std::min(need + 2 * excess, limits.max_degree)) :
            need;
        target.retain_degree[d] = demand.keep[d][j];
        target.merged_degree[d] =
          demand.need[d][std::clamp<int>(-excess - 1, 0, last)];
      }
    return target;
  }

  /// Adds to a target what holds whatever the demands are: the degrees that
  /// absorbing layers need, and the Limits.
  void
  CellTargets::complete(const CellId &id, CellTarget &target) const
  {
    for (std::array<std::uint8_t, 3> *degrees :
         {&target.min_degree, &target.retain_degree, &target.merged_degree})
      {
        // The field decays quickly across an absorbing layer, whichever way the
        // wave runs. So that axis needs at least the degree of the others.
        const unsigned int highest =
          *std::max_element(degrees->begin(), degrees->end());
        for (unsigned int d = 0; d < grid.dim; ++d)
          if (highest > 0 && grid.absorption(id, d) > 0)
            (*degrees)[d] = std::max<unsigned int>(
              highest,
              std::min<unsigned int>(grid.stretch(id, d).least_degree,
                                     limits.max_degree));
        const std::uint8_t least =
          std::max<unsigned int>(limits.min_degree,
                                 limits.anisotropic_p ?
                                   0 :
                                   *std::max_element(degrees->begin(),
                                                     degrees->end()));
        for (unsigned int d = 0; d < grid.dim; ++d)
          (*degrees)[d] = std::max((*degrees)[d], least);
      }
    for (unsigned int d = 0; d < grid.dim; ++d)
      target.retain_degree[d] =
        std::max(target.retain_degree[d], target.min_degree[d]);
  }

  std::vector<CellTarget>
  CellTargets::of(const std::vector<CellId>                  &cells,
                  const CellIndex                            &index,
                  const std::function<double(std::uint32_t)> &speed,
                  const bool                                  cuts_only)
  {
    // Find the time that light takes to cross each cell. It stays zero for
    // metal, which marks the cells that take no part. A cut cell is listed
    // apart, since it keeps its size however the mesh has bisected it.
    std::vector<std::array<float, 3>> crossings(cells.size()),
      cut_crossings(cut ? cut->boxes.size() : 0);
    std::vector<std::uint32_t> hosts(cut_crossings.size(), none);
    const Communicator        &communicator = mesh.communicator;
    communicator.in_parallel(
      cells.size(), 2048, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          {
            const std::uint32_t box = cut ? cut->box_of(cells[c]) : none;
            const double        v   = speed(c);
            if (box != none &&
                !CellLayout(mesh.geometry, cells[c], false).is_cut())
              continue;
            if (box != none)
              hosts[box] = c;
            for (unsigned int d = 0; d < grid.dim && v > 0; ++d)
              (box == none ? crossings[c] : cut_crossings[box])[d] =
                grid.size(box == none ? cells[c] : cut->ids[box], d) / v;
          }
      });

    const auto are_alike = [&](const std::uint32_t a, const std::uint32_t b) {
      bool alike = true;
      for (unsigned int d = 0; d < 3; ++d)
        alike &= crossings[a][d] == crossings[b][d] &&
                 cells[a].level[d] == cells[b].level[d];
      return alike;
    };

    // The threads divide the demands among them. Regions overlap, so each
    // thread fills a list of targets of its own, and the lists are joined at
    // the end.
    const std::size_t grain =
      std::max<std::size_t>(256, all.size() / communicator.n_threads + 1);
    std::vector<std::vector<CellTarget>> parts(
      all.size() / grain + 1, std::vector<CellTarget>(cells.size()));
    communicator.in_parallel(
      all.size(), grain, [&](const std::size_t begin, const std::size_t end) {
        std::vector<CellTarget> &targets = parts[begin / grain];
        for (std::size_t i = begin; i < end; ++i)
          if (!cuts_only || is_open[i])
            {
              // Most cells of one level within a region have the same size, and
              // so the same target. The last one of each level is remembered.
              struct Known
              {
                std::uint32_t cell = none;
                CellTarget    target;
              } by_level[4];
              bool open = false;
              index.for_each(all[i].span, [&](const std::uint32_t c) {
                if (c >= cells.size() || crossings[c][0] == 0)
                  return;
                Known &known = by_level[cells[c].level[0] % 4];
                if (known.cell == none || !are_alike(known.cell, c))
                  known = {c, target_of(all[i].demand, cells[c], crossings[c])};
                targets[c].include(known.target);
                open = open || known.target.refine_again;
              });
              is_open[i] = open;
              if (cut)
                cut->for_each_host(all[i].span, [&](const std::uint32_t box) {
                  if (hosts[box] != none)
                    targets[hosts[box]].include(target_of(
                      all[i].demand, cut->ids[box], cut_crossings[box], true));
                });
            }
      });

    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        CellTarget &target = parts[0][c];
        for (std::size_t p = 1; p < parts.size(); ++p)
          target.include(parts[p][c]);
        complete(cells[c], target);
      }
    return std::move(parts[0]);
  }
} // namespace hpmaxwell
