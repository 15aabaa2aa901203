#include "port_terms.h"

#include <numeric>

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

  PortStates::PortStates(const Model &model, const Port *excited)
    : models(PortModel::of_all(model))
    , excited(excited)
    , excited_index(excited ? excited - model.ports.data() : 0)
    , owners(models.size())
  {
    reset();
  }

  unsigned int
  PortStates::n_signals() const
  {
    return excited ? models[excited_index]->n_signals : 1;
  }

  void
  PortStates::launch(const double time, double *signals) const
  {
    if (excited)
      models[excited_index]->launch(excited->waveform.value(), time, signals);
  }

  void
  PortStates::reset()
  {
    states.clear();
    for (const auto &model : models)
      states.push_back(model->filter(1).rest());
  }

  void
  PortStates::synchronize()
  {
    PortFilter::State all;
    for (std::size_t p = 0; p < states.size(); ++p)
      for (const std::complex<double> &x : states[p])
        all.push_back(owners[p] == communicator.rank ? x : 0);
    if (all.empty())
      return;
    communicator.sum(reinterpret_cast<double *>(all.data()), 2 * all.size());
    auto next = all.begin();
    for (PortFilter::State &state : states)
      for (std::complex<double> &x : state)
        x = *next++;
  }

  void
  PortStates::serialize(Archive &archive)
  {
    if (!archive.is_loading())
      synchronize();
    std::vector<PortFilter::State> stored = states;
    if (archive.version() >= 3)
      archive(stored);
    else
      {
        std::vector<std::array<std::complex<double>, 6>> rectangular;
        archive(rectangular);
        for (std::size_t p = 0; p < rectangular.size(); ++p)
          stored.at(p).assign(rectangular[p].begin(), rectangular[p].end());
      }
    for (std::size_t p = 0; p < states.size(); ++p)
      if (stored.at(p).size() != states[p].size())
        throw InputError(
          "the checkpoint has other modes at its ports than this "
          "program finds. Resume it with the program and on the "
          "kind of machine that wrote it.");
    states = stored;
  }

  PortTerms::PortTerms(PortStates          &run,
                       const Space         &space,
                       const OperatorTable &table)
    : run(run)
    , space(space)
    , starts(1)
  {
    if (table.ports.empty())
      return;
    const auto key = [&](const Face &face) {
      const OperatorTable::PortSlot &slot = face.slot;
      return PortStates::Key(face.port,
                             slot.id,
                             slot.contact,
                             slot.n,
                             space.n(slot.cell),
                             {slot.face, slot.cut_face, slot.edges != nullptr});
    };
    for (unsigned int p = 0; p < table.ports.size(); ++p)
      for (const OperatorTable::PortSlot &slot : table.ports[p])
        faces.push_back({slot, nullptr, p});
    space.communicator.in_parallel(
      faces.size(), 1, [&](const std::size_t f, std::size_t) {
        const auto known = run.faces.find(key(faces[f]));
        faces[f].numbers =
          known != run.faces.end() ?
            known->second :
            std::make_shared<PortFace>(*run.models[faces[f].port],
                                       space,
                                       faces[f].slot);
      });

    // The faces may have moved to processes that have not followed their port.
    run.synchronize();
    list_own_ports();
    ranks            = std::make_shared<RankGroups>(space.communicator,
                                         table.ports.size(),
                                         own_ports);
    run.communicator = space.communicator;
    run.owners       = ranks->first;

    run.faces.clear();
    std::vector<double> loadings(table.ports.size());
    for (const Face &face : faces)
      {
        run.faces[key(face)] = face.numbers;
        loadings[face.port] +=
          face.slot.is_measured ?
            face.slot.loading_factor * face.numbers->loading :
            0;
      }
    space.communicator.sum(loadings.data(), loadings.size());
    for (std::size_t p = 0; p < loadings.size(); ++p)
      starts.push_back(
        starts.back() +
        filters.emplace_back(run.models[p]->filter(loadings[p])).n_inputs + 1);
  }

  PortTerms::PortTerms(const PortTerms                 &whole,
                       const std::vector<std::uint8_t> &clusters,
                       const unsigned int               cluster)
    : run(whole.run)
    , space(whole.space)
    , filters(whole.filters)
    , starts(whole.starts)
    , ranks(whole.ranks)
  {
    // All cells of a port are in one cluster, on whichever process they lie.
    for (const Face &face : whole.faces)
      if (clusters[face.slot.cell] == cluster)
        faces.push_back(face);
    list_own_ports();
  }

  void
  PortTerms::list_own_ports()
  {
    for (const Face &face : faces)
      if (own_ports.empty() || own_ports.back() != face.port)
        own_ports.push_back(face.port);
  }

  void
  PortTerms::list_cells(std::vector<std::uint32_t> &cells) const
  {
    for (const Face &face : faces)
      cells.push_back(face.slot.cell);
  }

  void
  PortTerms::begin_step()
  {
    states = run.states;
  }

  std::vector<double>
  PortTerms::measure(const Field &field) const
  {
    std::vector<double> sums(starts.back());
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
    return sums;
  }

  void
  PortTerms::set_signals(const double        *launched,
                         std::vector<double> &waves) const
  {
    if (const std::size_t p = run.excited_index; run.excited)
      std::copy_n(launched,
                  run.n_signals(),
                  &waves[starts[p] + filters[p].n_profiles]);
  }

  void
  PortTerms::fill_slots(const double *launched, Field &source)
  {
    if (is_empty())
      return;
    inputs = measure(source);
    ranks->sum(own_ports, starts, inputs);
    set_signals(launched, inputs);
    outputs.resize(inputs.size());
    for (const unsigned int p : own_ports)
      filters[p].output(states[p], &inputs[starts[p]], &outputs[starts[p]]);
    with_number(source.precision(), [&](auto zero) {
      for (const auto &[slot, numbers, port] : faces)
        {
          auto *target = source.data<decltype(zero)>() +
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

  std::vector<double>
  PortTerms::own_outgoing() const
  {
    std::vector<double> signals(filters.size());
    for (const unsigned int p : own_ports)
      if (run.owners[p] == space.communicator.rank)
        signals[p] = outputs[starts[p] + filters[p].n_profiles];
    return signals;
  }

  void
  PortTerms::add_stage(const double step, Field &result)
  {
    for (const unsigned int p : own_ports)
      filters[p].stage(states[p], run.states[p], step, &inputs[starts[p]]);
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
  PortTerms::end_factor()
  {
    for (const unsigned int p : own_ports)
      run.states[p] = states[p];
  }

  std::vector<double>
  PortTerms::outgoing(const Field &field, const double time) const
  {
    if (filters.empty())
      return {};
    // The filters are linear. So each process takes its own faces' waves
    // through them, and a port's owner adds the state and what is launched.
    const unsigned int  rank  = space.communicator.rank;
    std::vector<double> waves = measure(field), launched(run.n_signals());
    if (run.owners[run.excited_index] == rank)
      run.launch(time, launched.data());
    set_signals(launched.data(), waves);
    std::vector<double> results(waves.size()), signals(filters.size());
    for (std::size_t p = 0; p < filters.size(); ++p)
      {
        filters[p].output(run.owners[p] == rank ? run.states[p] :
                                                  filters[p].rest(),
                          &waves[starts[p]],
                          &results[starts[p]]);
        signals[p] = results[starts[p] + filters[p].n_profiles];
      }
    space.communicator.sum(signals.data(), signals.size());
    return signals;
  }
} // namespace hpmaxwell
