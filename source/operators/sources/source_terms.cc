#include "source_terms.h"

namespace hpmaxwell
{
  SourceTerms::SourceTerms(Excitation          &excitation,
                           const Space         &space,
                           const OperatorTable &table)
    : excitation(excitation)
    , space(space)
    , ports(excitation.ports, space, table)
    , is_used(excitation.model.sources.size(), true)
  {
    const Model &model = excitation.model;
    space.communicator.collectively([&] {
      for (unsigned int s = 0; s < model.sources.size(); ++s)
        if (!model.sources[s]->plane_wave())
          for (const std::uint32_t c : space.topology->cells_with_field(
                 space.grid.span(model.sources[s]->region())))
            if (space.is_physical(c))
              currents.push_back({excitation.current(s, space, c),
                                  c,
                                  0,
                                  space.offset(c),
                                  n_components * space.n_modes(c),
                                  s});
      for (const OperatorTable::WaveSlot &slot : table.waves)
        waves.push_back({excitation.wave(slot.source, space.grid, slot),
                         slot.cell,
                         slot.face,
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

  SourceTerms::SourceTerms(const SourceTerms               &whole,
                           const std::vector<std::uint8_t> &clusters,
                           const unsigned int               cluster)
    : excitation(whole.excitation)
    , space(whole.space)
    , ports(whole.ports, clusters, cluster)
    , is_used(whole.is_used.size())
  {
    for (const auto list : {&SourceTerms::currents, &SourceTerms::waves})
      for (const SourceBlock &block : whole.*list)
        if (clusters[block.cell] == cluster)
          {
            (this->*list).push_back(block);
            is_used[block.owner] = true;
          }
  }

  std::vector<std::uint32_t>
  SourceTerms::cells() const
  {
    std::vector<std::uint32_t> all;
    for (const std::vector<SourceBlock> *list : {&currents, &waves})
      for (const SourceBlock &block : *list)
        all.push_back(block.cell);
    ports.list_cells(all);
    return all;
  }

  void
  SourceTerms::begin_step(const double               time,
                          const double               step,
                          const std::vector<double> &times)
  {
    if (ports.is_empty() && currents.empty() && waves.empty())
      return;
    values.resize(excitation.n_signals());
    sampled.resize(times.size(), values);
    ports.begin_step();
    for (unsigned int q = 0; q < times.size(); ++q)
      {
        const double when = time + step * times[q];
        excitation.ports.launch(when, sampled[q].data());
        for (unsigned int s = 0; s < is_used.size(); ++s)
          if (is_used[s])
            excitation.signals(s, when, q, sampled[q].data());
        for (const SourceBlock &block : currents)
          if (excitation.is_direct(block.owner) && step > 0)
            excitation.sample_current(block.owner,
                                      space,
                                      block.cell,
                                      when,
                                      &block.profiles->modes[q * block.size]);
      }
  }

  void
  SourceTerms::apply(const SourceBlock &block,
                     const double       factor,
                     const bool         add,
                     Field             &to) const
  {
    const Excitation::SpatialProfiles &profiles = *block.profiles;
    with_number(to.precision(), [&](auto zero) {
      auto *target =
        to.data<decltype(zero)>() + std::size_t(n_components) * block.offset;
      if (!add)
        std::fill_n(target, block.size, 0);
      kernels::sweeps<decltype(zero)>().add_profiles(profiles.modes.data(),
                                                     values.data() +
                                                       profiles.first_signal,
                                                     profiles.n_signals,
                                                     block.size,
                                                     factor,
                                                     target);
    });
  }

  void
  SourceTerms::fill_slots(const TimeScheme::Weights &samples, Field &source)
  {
    if (values.empty())
      return;
    std::fill(values.begin(), values.end(), 0);
    for (unsigned int q = 0; q < sampled.size(); ++q)
      for (unsigned int k = 0; k < values.size(); ++k)
        values[k] += samples[q] * sampled[q][k];
    ports.fill_slots(values.data(), source);
    if (!waves.empty())
      space.communicator.in_parallel(
        waves.size(), 128, [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t i = begin; i < end; ++i)
            apply(waves[i], waves[i].sign, false, source);
        });
  }

  void
  SourceTerms::add_stage(const double step, Field &result)
  {
    if (!currents.empty() && step != 0)
      space.communicator.in_parallel(
        currents.size(), 128, [&](std::size_t begin, std::size_t end) {
          for (std::size_t *limit : {&begin, &end})
            while (*limit > 0 && *limit < currents.size() &&
                   currents[*limit].cell == currents[*limit - 1].cell)
              ++*limit;
          for (std::size_t i = begin; i < end; ++i)
            apply(currents[i], step, true, result);
        });

    ports.add_stage(step, result);
  }

  void
  SourceTerms::end_factor()
  {
    ports.end_factor();
  }

  std::vector<PortSignal>
  SourceTerms::port_signals(const Field &field, const double time) const
  {
    return port_signals(ports.outgoing(field, time), time);
  }

  std::vector<PortSignal>
  SourceTerms::port_signals(const std::vector<double> &outgoing,
                            const double               time) const
  {
    std::vector<PortSignal> signals(outgoing.size());
    for (std::size_t p = 0; p < signals.size(); ++p)
      signals[p].outgoing = outgoing[p];
    if (const Port *excited = excitation.ports.excited;
        excited && !signals.empty())
      signals[excitation.ports.excited_index].incident =
        excited->waveform.value()(time);
    return signals;
  }
} // namespace hpmaxwell
