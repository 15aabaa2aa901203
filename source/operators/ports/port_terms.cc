#include "port_terms.h"

#include "discretization/parallel/rank_groups.h"

namespace hpmaxwell
{
  namespace
  {
    /// Adds the sum of the @p n arrays in @p profiles with their @p factors.
    template <typename Number>
    void
    add_profiles(const std::vector<double> &profiles,
                 const double              *factors,
                 const std::size_t          n,
                 const double               scale,
                 Number                    *target)
    {
      kernels::sweeps<Number>().add_profiles(
        profiles.data(), factors, n, profiles.size() / n, scale, target);
    }

    /// The reverse: adds the product of each array with the @p numbers.
    template <typename Number>
    void
    add_products(const std::vector<double> &profiles,
                 const Number              *numbers,
                 const std::size_t          n,
                 double                    *sums)
    {
      kernels::sweeps<Number>().add_products(
        profiles.data(), numbers, n, profiles.size() / n, sums);
    }
  } // namespace

  PortTerms::PortTerms(PortDrive           &drive,
                       const Space         &space,
                       const ExteriorSlots &slots)
    : drive(drive)
    , space(space)
  {
    const unsigned int n_ports = slots.ports.size();
    if (n_ports == 0)
      return;
    for (unsigned int p = 0; p < n_ports; ++p)
      for (const PortSlot &slot : slots.ports[p])
        faces.push_back({slot, nullptr, p});
    integrate_profiles(drive);
    list_own_ports();
    ranks =
      std::make_shared<RankGroups>(space.communicator, n_ports, own_ports);

    // The filter of a lumped port depends on how the mesh loads it.
    std::vector<double> loadings(n_ports);
    for (const Face &face : faces)
      if (face.slot.is_measured)
        loadings[face.port] += face.slot.loading_factor * face.numbers->loading;
    space.communicator.sum(loadings.data(), loadings.size());
    for (unsigned int p = 0; p < n_ports; ++p)
      {
        filters.push_back(drive.models[p]->filter(loadings[p]));
        starts.push_back(starts.back() + filters.back().n_inputs + 1);
      }
  }

  void
  PortTerms::integrate_profiles(PortDrive &cache)
  {
    const auto key = [&](const Face &face) {
      const PortSlot &slot = face.slot;
      return PortDrive::FaceKey(face.port,
                                slot.id,
                                slot.contact,
                                slot.n,
                                space.n(slot.cell),
                                {slot.face,
                                 slot.cut_face,
                                 slot.edges != nullptr});
    };
    space.communicator.in_parallel(
      faces.size(), 1, [&](const std::size_t f, std::size_t) {
        Face      &face  = faces[f];
        const auto known = cache.faces.find(key(face));
        face.numbers     = known != cache.faces.end() ?
                             known->second :
                             std::make_shared<PortFace>(*drive.models[face.port],
                                                    space,
                                                    face.slot);
      });
    cache.faces.clear();
    for (const Face &face : faces)
      cache.faces[key(face)] = face.numbers;
  }

  void
  PortTerms::list_own_ports()
  {
    own_ports.clear();
    for (const Face &face : faces)
      if (own_ports.empty() || own_ports.back() != face.port)
        own_ports.push_back(face.port);
  }

  bool
  PortTerms::owns(const std::size_t port) const
  {
    return ranks->first[port] == space.communicator.rank;
  }

  void
  PortTerms::synchronize(PortStates &states) const
  {
    // All but the owner add zeros.
    PortFilter::State all;
    for (std::size_t p = 0; p < states.size(); ++p)
      for (const std::complex<double> &x : states[p])
        all.push_back(owns(p) ? x : 0);
    if (all.empty())
      return;
    space.communicator.sum(reinterpret_cast<double *>(all.data()),
                           2 * all.size());
    auto next = all.begin();
    for (PortFilter::State &state : states)
      for (std::complex<double> &x : state)
        x = *next++;
  }

  std::unique_ptr<SystemTerm>
  PortTerms::restricted_to(const MaxwellOperator::CellFilter &accepts) const
  {
    auto part = std::make_unique<PortTerms>(*this);
    part->faces.clear();
    for (const Face &face : faces)
      if (accepts(face.slot.cell))
        part->faces.push_back(face);
    part->list_own_ports();
    return part->faces.empty() ? nullptr : std::move(part);
  }

  void
  PortTerms::list_cells(std::vector<std::uint32_t> &cells) const
  {
    for (const Face &face : faces)
      cells.push_back(face.slot.cell);
  }

  void
  PortTerms::list_groups(std::vector<std::vector<std::uint32_t>> &groups) const
  {
    const std::size_t first = groups.size();
    groups.resize(first + filters.size());
    for (const Face &face : faces)
      groups[first + face.port].push_back(face.slot.cell);
  }

  void
  PortTerms::limit_steps(std::vector<double> &steps) const
  {
    // A filter oscillates near the cutoff, and within the band. A step may turn
    // its fastest oscillator by one radian.
    for (const Face &face : faces)
      {
        const double rate = std::max(2 * pi * drive.models[face.port]->cutoff,
                                     filters[face.port].rate());
        steps[face.slot.cell] = std::min(steps[face.slot.cell], 1 / rate);
      }
  }

  void
  PortTerms::begin_step(const double               time,
                        const double               step,
                        const std::vector<double> &times)
  {
    launched.resize(times.size(), drive.n_signals());
    for (unsigned int q = 0; q < times.size(); ++q)
      drive.launch(time + step * times[q], launched.at(q));
  }

  void
  PortTerms::measure(const Field &field, std::vector<double> &sums) const
  {
    sums.assign(starts.back(), 0);
    with_number(field.precision(), [&](auto zero) {
      using Number = decltype(zero);
      Number trace[max_trace_size];
      for (const auto &[slot, numbers, port] : faces)
        if (const Number *cell = field.data<Number>(slot.cell);
            slot.is_measured)
          {
            if (!numbers->first)
              kernels::sweeps<Number>().trace(cell,
                                              space.n(slot.cell),
                                              slot.face,
                                              trace);
            add_products(numbers->weights,
                         numbers->first ? cell + *numbers->first : trace,
                         filters[port].n_profiles,
                         &sums[starts[port]]);
          }
    });
  }

  void
  PortTerms::insert_launched(const std::vector<double> &signals,
                             std::vector<double>       &waves) const
  {
    const std::size_t p = drive.excited_index;
    std::copy(signals.begin(),
              signals.end(),
              &waves[starts[p] + filters[p].n_profiles]);
  }

  void
  PortTerms::before_sweep(const SystemState         &source,
                          const TimeScheme::Weights &samples)
  {
    measure(source.field, inputs);
    ranks->sum(own_ports, starts, inputs);
    launched.combine(samples);
    insert_launched(launched.values, inputs);

    outputs.resize(inputs.size());
    for (const unsigned int p : own_ports)
      filters[p].output(source.ports.at(p),
                        &inputs[starts[p]],
                        &outputs[starts[p]]);

    with_number(source.field.precision(), [&](auto zero) {
      for (const auto &[slot, numbers, port] : faces)
        {
          auto *target = source.field.data<decltype(zero)>() +
                         std::size_t(n_components) * slot.offset;
          std::fill_n(target, slot.size, 0);
          add_profiles(numbers->exterior,
                       &outputs[starts[port]],
                       filters[port].n_profiles,
                       1,
                       target);
        }
    });
  }

  void
  PortTerms::after_sweep(const SystemStage &stage)
  {
    // Ports rule out the symplectic schemes, so E and H take the same step.
    const double step = stage.steps[0];
    for (const unsigned int p : own_ports)
      filters[p].stage(stage.source.ports[p],
                       stage.base.ports[p],
                       stage.result.ports[p],
                       step,
                       &inputs[starts[p]]);

    // A slot holds polynomials only. The singular rest of a profile reaches the
    // edge functions of the cell directly.
    Field &result = stage.result.field;
    with_number(result.precision(), [&](auto zero) {
      for (const auto &[slot, numbers, port] : faces)
        if (!numbers->edge_rates.empty())
          add_profiles(numbers->edge_rates,
                       &outputs[starts[port]],
                       filters[port].n_profiles,
                       step,
                       result.data<decltype(zero)>(slot.cell) +
                         n_components * space.layout(slot.cell).edge_offset(
                                          space.n(slot.cell)));
    });
  }

  void
  PortTerms::add_outgoing_signals(std::vector<double> &signals) const
  {
    for (const unsigned int p : own_ports)
      if (owns(p))
        signals[p] += outputs[starts[p] + filters[p].n_profiles];
  }

  std::vector<double>
  PortTerms::outgoing(const SystemState &state, const double time) const
  {
    if (filters.empty())
      return {};

    // The filters are linear. So each process takes its own faces' waves
    // through them, and a port's owner adds the state and what is launched.
    // Then one sum over the processes is enough.
    std::vector<double> waves, pulse(drive.n_signals());
    measure(state.field, waves);
    if (owns(drive.excited_index))
      drive.launch(time, pulse.data());
    insert_launched(pulse, waves);
    std::vector<double> results(waves.size()), signals(filters.size());
    for (std::size_t p = 0; p < filters.size(); ++p)
      {
        filters[p].output(owns(p) ? state.ports.at(p) : filters[p].rest(),
                          &waves[starts[p]],
                          &results[starts[p]]);
        signals[p] = results[starts[p] + filters[p].n_profiles];
      }
    space.communicator.sum(signals.data(), signals.size());
    return signals;
  }
} // namespace hpmaxwell
