#include "checks.h"
#include "discretization/fe/cell_parts.h"
#include "operators/local_time_stepping/propagate_minimum.h"

namespace hpmaxwell
{
  namespace
  {
    /// The positions that touch a box, on either side of its faces.
    Span
    span_around(const Grid &grid, const Box &box)
    {
      Span span = grid.span(box);
      for (unsigned int d = 0; d < grid.dim; ++d)
        {
          --span.begin[d];
          ++span.end[d];
        }
      return span;
    }

    /// Where a drive feeds the field: a plane wave only where it enters.
    std::vector<Box>
    feeding_boxes(const Drive &drive)
    {
      const PlaneWave *wave = drive.plane_wave();
      if (!wave)
        return {drive.region};
      std::vector<Box> faces;
      for (unsigned int d = 0; d < 3; ++d)
        if (wave->direction[d] != 0)
          {
            Box &face     = faces.emplace_back(drive.region);
            face.lower[d] = face.upper[d] = wave->origin[d];
          }
      return faces;
    }

    /// By cell: zero if no metal parts it from the drives or the initial field.
    std::vector<std::uint8_t>
    find_sealed_cells(const Field &field, const std::vector<Drive> &drives)
    {
      const Topology           &topology = *field.space().topology;
      std::vector<std::uint8_t> sealed(topology.ids.size(), 1);
      for (std::uint32_t c = 0; c < topology.n_owned; ++c)
        sealed[c] = field.density(c) == 0;
      for (const Drive &drive : drives)
        for (const Box &box : feeding_boxes(drive))
          for (const std::uint32_t c :
               topology.cells_with_field(span_around(topology.grid, box)))
            sealed[c] = false;
      propagate_minimum(
        topology, sealed, [](std::uint32_t) { return 0; }, 1);
      return sealed;
    }

    /// Whether a box has no point within a region, nor on its faces if flat.
    bool
    lies_outside(const Box &box, const Box &region, const unsigned int dim)
    {
      for (unsigned int d = 0; d < dim; ++d)
        if (box.size()[d] > 0 && (box.upper[d] <= region.lower[d] ||
                                  box.lower[d] >= region.upper[d]))
          return true;
      return !box.meets(region);
    }
  } // namespace

  Warnings
  check_reach(const SolverState &state)
  {
    const Case              &input       = state.input;
    const Topology          &topology    = *state.field->space().topology;
    const std::vector<Drive> drives      = list_drives(input.model);
    const bool               has_initial = !input.model.initial_field.is_zero();
    if (drives.empty() && !has_initial)
      return {};
    const std::vector<std::uint8_t> sealed =
      find_sealed_cells(*state.field, drives);

    Warnings warnings;
    for (const Scene::ObjectInfo &object : input.model.scene.objects())
      {
        const bool is_metal =
          input.model.scene.materials()[object.material].metal;
        double counts[2] = {};
        for (const std::uint32_t c :
             topology.cells_with_field(span_around(input.grid, object.bounds)))
          {
            bool counts_in = is_metal;
            for_each_cell_part(state.field->space(),
                               c,
                               [&](const CellPart &part) {
                                 counts_in = counts_in ||
                                             part.material == object.material;
                               });
            counts[sealed[c]] += counts_in;
          }
        input.communicator.sum(counts, 2);

        if (counts[0] == 0 && counts[1] > 0)
          warnings.push_back("no wave can reach Object " + object.name +
                             ", since metal parts it from all sources. Is an "
                             "opening missing, or "
                             "does it stop short of one side of its wall?");
        else if (!has_initial &&
                 std::all_of(drives.begin(), drives.end(), [&](const Drive &d) {
                   return d.plane_wave() && lies_outside(object.bounds,
                                                         d.region,
                                                         input.model.dim);
                 }))
          warnings.push_back("the wave of " + drives[0].name +
                             " cannot reach Object " + object.name +
                             ", which lies outside its box. Move its Lower "
                             "corner and Upper corner around the object.");
      }
    return warnings;
  }
} // namespace hpmaxwell
