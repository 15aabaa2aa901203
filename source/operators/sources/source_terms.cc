#include "source_terms.h"

#include <numeric>

#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_samples.h"

namespace hpmaxwell
{
  namespace
  {
    /// Turns the @p weights of a patch's modes into those of the modes of the
    /// cell that stores the element on it.
    std::vector<double>
    on_element(const Space                   &space,
               const OperatorTable::PortSlot &slot,
               const double                  *weights)
    {
      const CutCells     &cut = *space.topology->staircase.cut_cells();
      const StoredElement element(
        space, cut.geometry->faces[slot.cut_face].elements[slot.cut_side]);
      const TotalDegree  &set = TotalDegree::of(space.grid.dim - 1);
      std::vector<double> result(n_components * (element.first + element.size));
      for (const auto component : {electric, magnetic})
        {
          std::vector<Point> rows(set.size(element.degree + 1)),
            columns(element.size);
          for (unsigned int i = 0; i < 3 * rows.size(); ++i)
            rows[i / 3][i % 3] =
              weights[n_components *
                        (set.modes[i / 3][1] * (element.degree + 1) +
                         set.modes[i / 3][0]) +
                      component(i % 3)];
          multiply_add(cut.bases->face(slot.cut_face)->traces[slot.cut_side],
                       rows.size(),
                       element.size,
                       true,
                       rows.data(),
                       columns.data());
          for (unsigned int i = 0; i < 3 * element.size; ++i)
            result[n_components * (element.first + i / 3) + component(i % 3)] =
              columns[i / 3][i % 3];
        }
      return result;
    }

    /// The same for the face of a cell with edge functions.
    std::vector<double>
    on_cell_with_edges(const Space                   &space,
                       const OperatorTable::PortSlot &slot,
                       const double                  *weights)
    {
      const Extents      &n = space.n(slot.cell);
      std::vector<double> result(n_components * space.n_modes(slot.cell));
      Matrix1D            lift;
      const Matrix1D     *matrices[3] = {};
      matrices[slot.face / 2]         = &lift;
      for (unsigned int m = 0; m < max_points; ++m)
        lift.entries[m][0] = legendre_values(slot.face % 2)[m];
      kernels::selected().add_transformed(
        weights, slot.n, matrices, n, result.data());
      slot.edges->add_to_loads(
        weights,
        1,
        &result[n_components * space.layout(slot.cell).edge_offset(n)]);
      return result;
    }
  } // namespace

  SourceTerms::SourceTerms(Excitation          &excitation,
                           const Space         &space,
                           const OperatorTable &table)
    : excitation(excitation)
    , space(space)
    , port_depths(table.ports.size())
    , has_ports(!table.ports.empty())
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
      for (unsigned int p = 0; p < table.ports.size(); ++p)
        for (const OperatorTable::PortSlot &slot : table.ports[p])
          {
            ports.push_back({excitation.port(p, space.grid, slot),
                             slot.cell,
                             slot.face,
                             slot.offset,
                             slot.size,
                             p});
            if (slot.cut_face != none)
              ports.back().outgoing =
                on_element(space,
                           slot,
                           &ports.back().profiles->modes[slot.size]);
            else if (slot.edges)
              ports.back().outgoing =
                on_cell_with_edges(space,
                                   slot,
                                   &ports.back().profiles->modes[slot.size]);
          }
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
                           const std::vector<std::uint8_t> &depths,
                           const unsigned int               limit)
    : excitation(whole.excitation)
    , space(whole.space)
    , port_depths(whole.port_depths.size(), limit)
    , is_used(whole.is_used.size())
  {
    for (const auto list :
         {&SourceTerms::currents, &SourceTerms::waves, &SourceTerms::ports})
      for (const SourceBlock &block : whole.*list)
        if (depths[block.cell] < limit)
          {
            (this->*list).emplace_back(block).depth = depths[block.cell];
            if (list == &SourceTerms::ports)
              port_depths[block.owner] = depths[block.cell];
            else
              is_used[block.owner] = true;
          }
    for (unsigned int &depth : port_depths)
      {
        depth     = space.communicator.min(depth);
        has_ports = has_ports || depth < limit;
      }
  }

  std::vector<std::uint32_t>
  SourceTerms::cells() const
  {
    std::vector<std::uint32_t> all;
    for (const std::vector<SourceBlock> *list : {&currents, &waves, &ports})
      for (const SourceBlock &block : *list)
        all.push_back(block.cell);
    return all;
  }

  void
  SourceTerms::begin_step(const double               time,
                          const double               step,
                          const std::vector<double> &times)
  {
    if (!has_ports && currents.empty() && waves.empty())
      return;
    values.resize(excitation.n_signals());
    sampled.resize(times.size(), values);
    filters = excitation.filters;
    for (unsigned int q = 0; q < times.size(); ++q)
      {
        const double when = time + step * times[q];
        for (unsigned int p = 0; p < port_depths.size(); ++p)
          sampled[q][p] = excitation.incident(p, when);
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
      for (unsigned int k = 0; k < profiles.n_signals; ++k)
        if (const double weight = factor * values[profiles.first_signal + k];
            std::abs(weight) > 1e-200)
          {
            const double *profile = &profiles.modes[k * block.size];
#pragma omp simd
            for (std::size_t i = 0; i < block.size; ++i)
              target[i] += weight * profile[i];
          }
    });
  }

  double
  SourceTerms::returned(const unsigned int port, const PortFilter &filter) const
  {
    return excitation.model.ports[port].mode.magnetic ? filter.output() :
                                                        -filter.output();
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
    incident.assign(values.begin(), values.begin() + port_depths.size());
    for (unsigned int p = 0; p < port_depths.size(); ++p)
      values[p] += returned(p, filters[p]);

    for (const std::vector<SourceBlock> *list : {&waves, &ports})
      if (!list->empty())
        space.communicator.in_parallel(
          list->size(),
          128,
          [&](const std::size_t begin, const std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
              apply((*list)[i], (*list)[i].sign, false, source);
          });
  }

  std::vector<double>
  SourceTerms::leaving(const Field &field) const
  {
    std::vector<double> sums(port_depths.size());
    with_number(field.precision(), [&](auto zero) {
      using Number = decltype(zero);
      Number trace[max_trace_size];
      for (const SourceBlock &block : ports)
        if (!block.outgoing.empty())
          sums[block.owner] +=
            std::inner_product(block.outgoing.begin(),
                               block.outgoing.end(),
                               field.data<Number>(block.cell),
                               0.0);
        else
          {
            kernels::sweeps<Number>().trace(field.data<Number>(block.cell),
                                            space.n(block.cell),
                                            block.face,
                                            trace);
            sums[block.owner] +=
              std::inner_product(trace,
                                 trace + block.size,
                                 &block.profiles->modes[block.size],
                                 0.0);
          }
    });
    space.communicator.sum(sums.data(), sums.size());
    return sums;
  }

  void
  SourceTerms::add_stage(const double       step,
                         const unsigned int depth,
                         const Field       &source,
                         Field             &result)
  {
    if (!currents.empty() && step != 0)
      space.communicator.in_parallel(
        currents.size(), 128, [&](std::size_t begin, std::size_t end) {
          for (std::size_t *limit : {&begin, &end})
            while (*limit > 0 && *limit < currents.size() &&
                   currents[*limit].cell == currents[*limit - 1].cell)
              ++*limit;
          for (std::size_t i = begin; i < end; ++i)
            if (currents[i].depth <= depth)
              apply(currents[i], step, true, result);
        });

    if (has_ports)
      {
        const std::vector<double> waves_out = leaving(source);
        for (unsigned int p = 0; p < filters.size(); ++p)
          if (const Port &port = excitation.model.ports[p];
              port_depths[p] <= depth)
            filters[p] =
              filters[p].stage(excitation.filters[p],
                               step * 2 * pi * port.cutoff(port.mode),
                               waves_out[p] - incident[p]);
      }
  }

  void
  SourceTerms::end_step()
  {
    for (unsigned int p = 0; p < port_depths.size(); ++p)
      if (port_depths[p] == 0)
        excitation.filters[p] = filters[p];
  }

  std::vector<PortSignal>
  SourceTerms::port_signals(const Field &field, const double time) const
  {
    std::vector<PortSignal> signals;
    if (has_ports)
      for (const double wave : leaving(field))
        {
          const unsigned int p = signals.size();
          signals.push_back({excitation.incident(p, time),
                             wave + returned(p, excitation.filters[p])});
        }
    return signals;
  }
} // namespace hpmaxwell
