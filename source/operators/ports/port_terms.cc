#include "port_terms.h"

#include <numeric>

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
      const std::size_t size = profiles.size() / n;
      for (std::size_t j = 0; j < n; ++j)
        if (const double factor = scale * factors[j]; std::abs(factor) > 1e-200)
          {
            const double *profile = &profiles[j * size];
#pragma omp simd
            for (std::size_t i = 0; i < size; ++i)
              target[i] += factor * profile[i];
          }
    }

    /// The reverse: adds the product of each array with the @p numbers.
    template <typename Number>
    void
    add_products(const std::vector<double> &profiles,
                 const Number              *numbers,
                 const std::size_t          n,
                 double                    *sums)
    {
      const std::size_t size = profiles.size() / n;
      for (std::size_t j = 0; j < n; ++j)
        {
          const double *profile = &profiles[j * size];
          double        sum     = 0;
#pragma omp simd reduction(+ : sum)
          for (std::size_t i = 0; i < size; ++i)
            sum += profile[i] * numbers[i];
          sums[j] += sum;
        }
    }
  } // namespace

  PortStates::PortStates(const Model &model, const Port *excited)
    : models(PortModel::of_all(model))
    , excited(excited)
    , excited_index(excited ? excited - model.ports.data() : 0)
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
  PortStates::serialize(Archive &archive)
  {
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
    , depths(table.ports.size())
    , has_ports(!table.ports.empty())
  {
    if (!has_ports)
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

    run.faces.clear();
    std::vector<double> loadings(depths.size());
    for (const Face &face : faces)
      {
        run.faces[key(face)] = face.numbers;
        loadings[face.port] +=
          face.slot.is_measured ? face.numbers->loading : 0;
      }
    space.communicator.sum(loadings.data(), loadings.size());
    for (std::size_t p = 0; p < loadings.size(); ++p)
      starts.push_back(
        starts.back() +
        filters.emplace_back(run.models[p]->filter(loadings[p])).n_inputs + 1);
  }

  PortTerms::PortTerms(const PortTerms                 &whole,
                       const std::vector<std::uint8_t> &cell_depths,
                       const unsigned int               limit)
    : run(whole.run)
    , space(whole.space)
    , filters(whole.filters)
    , starts(whole.starts)
    , depths(whole.depths.size(), limit)
    , has_ports(false)
  {
    for (const Face &face : whole.faces)
      if (cell_depths[face.slot.cell] < limit)
        depths[faces.emplace_back(face).port] = cell_depths[face.slot.cell];
    for (unsigned int &depth : depths)
      {
        depth     = space.communicator.min(depth);
        has_ports = has_ports || depth < limit;
      }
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
  PortTerms::measure(const double *launched, const Field &field) const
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
    space.communicator.sum(sums.data(), sums.size());
    if (const std::size_t p = run.excited_index; run.excited)
      std::copy_n(launched,
                  run.n_signals(),
                  &sums[starts[p] + filters[p].n_profiles]);
    return sums;
  }

  void
  PortTerms::fill_slots(const double *launched, Field &source)
  {
    if (!has_ports)
      return;
    outputs = inputs = measure(launched, source);
    for (std::size_t p = 0; p < filters.size(); ++p)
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

  void
  PortTerms::add_stage(const double       step,
                       const unsigned int depth,
                       Field             &result)
  {
    if (!has_ports)
      return;
    for (std::size_t p = 0; p < filters.size(); ++p)
      if (depths[p] <= depth)
        filters[p].stage(states[p], run.states[p], step, &inputs[starts[p]]);
    with_number(result.precision(), [&](auto zero) {
      for (const auto &[slot, numbers, port] : faces)
        if (!numbers->edge_rates.empty() && depths[port] <= depth)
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
  PortTerms::end_step()
  {
    for (std::size_t p = 0; p < filters.size() && has_ports; ++p)
      if (depths[p] == 0)
        run.states[p] = states[p];
  }

  std::vector<double>
  PortTerms::outgoing(const Field &field, const double time) const
  {
    if (!has_ports)
      return {};
    std::vector<double> launched(run.n_signals());
    run.launch(time, launched.data());
    const std::vector<double> waves = measure(launched.data(), field);
    std::vector<double>       results(waves.size()), signals(filters.size());
    for (std::size_t p = 0; p < filters.size(); ++p)
      {
        filters[p].output(run.states[p],
                          &waves[starts[p]],
                          &results[starts[p]]);
        signals[p] = results[starts[p] + filters[p].n_profiles];
      }
    return signals;
  }
} // namespace hpmaxwell
