#include "cell_update.h"

#include <cassert>

#include "discretization/media/media_terms.h"

namespace hpmaxwell
{
  namespace
  {
    template <typename Number>
    void
    update_kind(const CellLayout     &layout,
                const kernels::Table &table,
                const std::uint32_t  *cells,
                const std::size_t     n_cells,
                const StageVectors   &stage)
    {
      const auto run = [&](const auto kernel) {
        kernel(table,
               cells,
               n_cells,
               stage.source.data<Number>(),
               stage.base.data<Number>(),
               stage.result.data<Number>(),
               stage.steps);
      };
      if (layout.has_edges())
        return run(kernels::sweeps<Number>().update);
      switch (layout.kind)
        {
          case CellKind::metal:
          case CellKind::covered:
            return;
          case CellKind::interior:
            return run(kernels::sweeps<Number>().update_interior);
          case CellKind::absorbing:
            return run(kernels::sweeps<Number>().update_absorbing);
          case CellKind::cut:
          case CellKind::cut_absorbing:
            return run(kernels::sweeps<Number>().update_cut);
        }
    }
  } // namespace

  void
  update_cells(const kernels::Table &table,
               const MediaTerms     *media,
               const std::uint32_t  *begin,
               const std::uint32_t  *end,
               const StageVectors   &stage)
  {
    const Space &space = stage.source.space();
    assert(&stage.base.space() == &space && &stage.result.space() == &space);
    assert(stage.result.precision() == stage.source.precision());

    // The order of the list keeps neighbours in the cache, so it is only cut
    // where the kind changes.
    while (begin < end)
      {
        const CellLayout &first = space.layout(*begin);
        // The states follow while their cell is still in the first cache.
        const bool           has_media = media && MediaTerms::act_on(first);
        const std::uint32_t *next      = std::find_if(
          begin, has_media ? begin + 1 : end, [&](const std::uint32_t cell) {
            return space.layout(cell).kind != first.kind ||
                   space.layout(cell).has_edges() != first.has_edges() ||
                   MediaTerms::act_on(space.layout(cell)) !=
                     MediaTerms::act_on(first);
          });
        with_number(stage.source.precision(), [&](auto zero) {
          update_kind<decltype(zero)>(first, table, begin, next - begin, stage);
        });
        for (; has_media && begin < next; ++begin)
          media->add_stage(
            *begin, stage.source, stage.base, stage.result, stage.steps[0]);
        begin = next;
      }
  }
} // namespace hpmaxwell
