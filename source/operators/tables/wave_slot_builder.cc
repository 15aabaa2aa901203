#include "wave_slot_builder.h"

#include "trace_builder.h"

namespace hpmaxwell
{
  namespace
  {
    /// The root cells that hold the total field of a plane wave.
    RootRange
    total_field_region(const Grid &grid, const Source &source)
    {
      RootRange  range(grid, source.region());
      const auto is_full = [&](const unsigned int d) {
        return range.begin[d % 3] == 0 &&
               range.end[d % 3] == grid.n_roots(d % 3);
      };

      // A wave that fills the whole cross-section may run on into the absorbing
      // layer ahead, in whatever medium it then is.
      const Point &direction = source.plane_wave()->direction;
      for (unsigned int d = 0; d < grid.dim; ++d)
        if (is_full(d + 1) && is_full(d + 2))
          {
            if (direction[d] < 0 && range.begin[d] == grid.n_layers(2 * d))
              range.begin[d] = 0;
            if (direction[d] > 0 &&
                range.end[d] + grid.n_layers(2 * d + 1) == grid.n_roots(d))
              range.end[d] = grid.n_roots(d);
          }
      return range;
    }
  } // namespace

  WaveSlotBuilder::WaveSlotBuilder(OperatorTable &table)
    : table(table)
  {
    const Grid &grid = table.space.grid;
    for (unsigned int s = 0; s < grid.model.sources.size(); ++s)
      if (const Source &source = *grid.model.sources[s]; source.plane_wave())
        total_fields.emplace_back(s, total_field_region(grid, source));
  }

  void
  WaveSlotBuilder::add(const InnerSide    &inner,
                       const CellId       &outer,
                       const std::size_t   first_slot,
                       const std::uint32_t coupling)
  {
    const Model           &model = table.space.grid.model;
    std::vector<WaveSlot> &slots = table.slots.waves;
    std::size_t            slot  = first_slot;
    for (const auto &[source, range] : total_fields)
      {
        const bool is_total = range.contains(inner.id);
        if (is_total == range.contains(outer))
          continue;

        // The incident wave solves the equations in its own medium only.
        const PlaneWave &wave     = *model.sources[source]->plane_wave();
        const Material  &material = model.scene.materials()[inner.material];
        if (model.speed(inner.material) != wave.speed ||
            material.impedance() != wave.impedance ||
            !material.is_ideal_dielectric())
          throw InputError(
            message("the surface of a plane wave's box must lie in one "
                    "lossless medium, but an object crosses it near ",
                    table.space.grid.box(inner.id).center()));

        if (slot == slots.size())
          slots.push_back(
            {table.slots.allocate(inner), source, is_total ? 1.0 : -1.0});
        table.terms.push_back(
          windowed_slot(inner, outer, slots[slot++].offset, coupling));
      }
  }
} // namespace hpmaxwell
