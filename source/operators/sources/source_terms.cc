#include "source_terms.h"

namespace hpmaxwell
{
  SourceTerms::SourceTerms(const Excitation &excitation, const Space &space)
    : excitation(excitation)
    , space(space)
    , is_used(excitation.model.sources.size())
  {
  }

  SourceTerms::SourceTerms(Excitation          &excitation,
                           const Space         &space,
                           const ExteriorSlots &slots)
    : SourceTerms(excitation, space)
  {
    const Model &model = excitation.model;
    is_used.assign(model.sources.size(), true);

    // A formula may fail on the cells of some processes only.
    space.communicator.collectively([&] {
      for (unsigned int s = 0; s < model.sources.size(); ++s)
        if (!model.sources[s]->plane_wave())
          for (const std::uint32_t c : space.topology->cells_with_field(
                 space.grid.span(model.sources[s]->region())))
            if (space.is_physical(c))
              currents.push_back({excitation.current(s, space, c),
                                  c,
                                  space.offset(c),
                                  n_components * space.n_modes(c),
                                  s});
      for (const WaveSlot &slot : slots.waves)
        waves.push_back({excitation.wave(slot.source, space.grid, slot),
                         slot.cell,
                         slot.offset,
                         slot.size,
                         slot.source,
                         slot.sign});
    });
    excitation.forget_unused();

    // Blocks of one cell stay together, so that one thread can have them all.
    std::stable_sort(currents.begin(),
                     currents.end(),
                     [](const SourceBlock &a, const SourceBlock &b) {
                       return a.cell < b.cell;
                     });
  }

  std::unique_ptr<SystemTerm>
  SourceTerms::restricted_to(const MaxwellOperator::CellFilter &accepts) const
  {
    auto part = std::make_unique<SourceTerms>(excitation, space);
    for (const auto list : {&SourceTerms::currents, &SourceTerms::waves})
      for (const SourceBlock &block : this->*list)
        if (accepts(block.cell))
          {
            (*part.*list).push_back(block);
            part->is_used[block.source] = true;
          }
    if (part->currents.empty() && part->waves.empty())
      return nullptr;
    return part;
  }

  void
  SourceTerms::list_cells(std::vector<std::uint32_t> &cells) const
  {
    for (const std::vector<SourceBlock> *list : {&currents, &waves})
      for (const SourceBlock &block : *list)
        cells.push_back(block.cell);
  }

  void
  SourceTerms::begin_step(const double               time,
                          const double               step,
                          const std::vector<double> &times)
  {
    signals.resize(times.size(), excitation.n_signals());
    for (unsigned int q = 0; q < times.size(); ++q)
      {
        const double when = time + step * times[q];
        for (unsigned int s = 0; s < is_used.size(); ++s)
          if (is_used[s])
            excitation.signals(s, when, q, signals.at(q));

        // A current that is no short sum is projected anew at each sample time.
        for (const SourceBlock &block : currents)
          if (excitation.is_direct(block.source) && step > 0)
            excitation.sample_current(block.source,
                                      space,
                                      block.cell,
                                      when,
                                      &block.profiles->modes[q * block.size]);
      }
  }

  void
  SourceTerms::add(const SourceBlock &block,
                   const double       factor,
                   const bool         replace,
                   Field             &to) const
  {
    const Excitation::SpatialProfiles &profiles = *block.profiles;
    with_number(to.precision(), [&](auto zero) {
      auto *target =
        to.data<decltype(zero)>() + std::size_t(n_components) * block.offset;
      if (replace)
        std::fill_n(target, block.size, 0);
      kernels::sweeps<decltype(zero)>().add_profiles(profiles.modes.data(),
                                                     signals.values.data() +
                                                       profiles.first_signal,
                                                     profiles.n_signals,
                                                     block.size,
                                                     factor,
                                                     target);
    });
  }

  void
  SourceTerms::before_sweep(const SystemState         &source,
                            const TimeScheme::Weights &samples)
  {
    signals.combine(samples);
    if (!waves.empty())
      space.communicator.in_parallel(
        waves.size(), 128, [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t i = begin; i < end; ++i)
            add(waves[i], waves[i].sign, true, source.field);
        });
  }

  void
  SourceTerms::after_sweep(const SystemStage &stage)
  {
    // Currents drive E, which rests in half the stages of a symplectic scheme.
    const double step = stage.steps[0];
    if (currents.empty() || step == 0)
      return;

    // Two threads must not add to one cell, so each range is moved on to where
    // the next cell starts.
    const auto start_of_cell = [&](std::size_t i) {
      while (i > 0 && i < currents.size() &&
             currents[i].cell == currents[i - 1].cell)
        ++i;
      return i;
    };
    space.communicator.in_parallel(
      currents.size(),
      128,
      [&](const std::size_t begin, const std::size_t end) {
        const std::size_t last = start_of_cell(end);
        for (std::size_t i = start_of_cell(begin); i < last; ++i)
          add(currents[i], step, false, stage.result.field);
      });
  }
} // namespace hpmaxwell
