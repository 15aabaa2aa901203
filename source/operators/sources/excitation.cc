#include "excitation.h"

#include <hpmaxwell/operators/time_scheme.h>

#include "discretization/edge_functions/edge_sampling.h"
#include "discretization/fe/cell_parts.h"
#include "model/sample_points.h"

namespace hpmaxwell
{
  namespace
  {
    /// A plane wave's signals are its pulse at equally spaced delays, and this
    /// many of them are interpolated at a point.
    constexpr int stencil = 8;

    /// The weight of node @p k at @p x >= 0. Node `stencil / 2` is at zero.
    double
    interpolation_weight(const int k, const double x)
    {
      const int first = int(x) + 1;
      if (k < first || k >= first + stencil)
        return 0;
      double weight = 1;
      for (int j = first; j < first + stencil; ++j)
        if (j != k)
          weight *= (x + stencil / 2 - j) / (k - j);
      return weight;
    }

    /// The longest way that a wave goes within a box.
    double
    path(const PlaneWave &wave, const Box &box)
    {
      const Point &k = wave.direction;
      return dot({std::abs(k[0]), std::abs(k[1]), std::abs(k[2])}, box.size());
    }
  } // namespace

  Excitation::Excitation(const Model &model,
                         const Port  *excited,
                         const double end_time)
    : model(model)
    , ports(model, excited)
    , end_time(end_time)
    , separated(model.sources.size())
    , direct(model.sources.size())
    , failed(model.sources.size())
    , first_signal(1, 0)
  {
    const auto add_pulse = [&](const Waveform &pulse, const double delay) {
      envelope.add(
        [&](const double time) { return std::vector<double>{pulse(time)}; },
        pulse.duration());
      envelope.end = std::max(envelope.end, pulse.duration() + delay);
    };
    const auto widen_band = [&](const Waveform *pulse) {
      envelope.band_limit =
        std::max(envelope.band_limit,
                 pulse ? 2 * pi * pulse->band.highest : HUGE_VAL);
    };
    for (const auto &source : model.sources)
      widen_band(source->waveform());
    if (excited || model.sources.empty() || !model.initial_field.is_zero())
      widen_band(excited ? &*excited->waveform : nullptr);

    if (excited)
      add_pulse(*excited->waveform, 0);

    for (unsigned int s = 0; s < model.sources.size(); ++s)
      {
        const Source &source = *model.sources[s];
        if (const PlaneWave *wave = source.plane_wave())
          {
            const double delay = path(*wave, source.region()) / wave->speed;
            add_pulse(*source.waveform(), delay);
            first_signal.push_back(first_signal.back() + delay / delay_step(s) +
                                   stencil + 3);
            continue;
          }

        const double duration =
          source.waveform() ? source.waveform()->duration() : end_time;
        separated[s] = std::make_unique<LowRankCurrent>(source, duration);
        const LowRankCurrent &sum = *separated[s];
        direct[s]                 = !sum.succeeded();
        first_signal.push_back(first_signal.back() +
                               std::max(sum.rank(), TimeScheme::max_stages));
        const std::vector<Point> points = sum.pivot_points();
        envelope.add(
          [&](const double time) {
            std::vector<double> values;
            for (const Point &point : points)
              for (const double component : source.current(point, time))
                values.push_back(component);
            return values;
          },
          duration);
        if (direct[s] && !source.waveform())
          envelope.end = end_time;
      }
  }

  double
  Excitation::delay_step(const unsigned int source) const
  {
    return 1 / (16 * model.sources[source]->waveform()->band.highest);
  }

  void
  Excitation::signals(const unsigned int source,
                      const double       time,
                      const unsigned int q,
                      double            *all) const
  {
    double   *values = all + first_signal[source];
    const int n      = first_signal[source + 1] - first_signal[source];
    if (!separated[source])
      for (int k = 0; k < n; ++k)
        values[k] = (*model.sources[source]->waveform())(
          time - (k - stencil / 2) * delay_step(source));
    else if (direct[source])
      for (int k = 0; k < n; ++k)
        values[k] = k == int(q);
    else
      separated[source]->signals(time, values);
  }

  Excitation::SharedProfiles
  Excitation::cached(const unsigned int                      what,
                     const CellId                           &id,
                     const Extents                          &n,
                     const unsigned int                      face,
                     const std::function<SpatialProfiles()> &make)
  {
    SharedProfiles &profiles = cache[{what, face, n, id}];
    if (!profiles)
      profiles = std::make_shared<SpatialProfiles>(make());
    return profiles;
  }

  void
  Excitation::forget_unused()
  {
    for (auto entry = cache.begin(); entry != cache.end();)
      entry =
        entry->second.use_count() > 1 ? std::next(entry) : cache.erase(entry);
  }

  void
  Excitation::sample_current(const unsigned int  source,
                             const Space        &space,
                             const std::uint32_t cell,
                             const double        time,
                             double             *modes) const
  {
    const Source &from   = *model.sources[source];
    const double  factor = -model.units.speed * model.units.current_factor();
    for_each_cell_part(space, cell, [&](const CellPart &part) {
      const double scale =
        factor / model.scene.materials()[part.material].permittivity;
      const FieldFunction rate = [&](const Point &x) {
        return FieldValue{scale * from.current(x, time), {}};
      };
      part.project(
        space, rate, from.region(), extra_points, modes + part.first);
    });
  }

  Excitation::SharedProfiles
  Excitation::current(const unsigned int  source,
                      const Space        &space,
                      const std::uint32_t cell)
  {
    return cached(source, space.topology->ids[cell], space.n(cell), 0, [&] {
      const LowRankCurrent &sum  = *separated[source];
      const std::size_t     size = n_components * space.n_modes(cell);
      SpatialProfiles       profiles{first_signal[source],
                               direct[source] ? TimeScheme::max_stages :
                                                      sum.rank(),
                               {}};
      profiles.modes.resize(profiles.n_signals * size);
      if (direct[source])
        return profiles;
      for (unsigned int k = 0; k < sum.rank(); ++k)
        sample_current(
          source, space, cell, sum.time(k), &profiles.modes[k * size]);

      // The mesh may resolve a feature that the search has missed.
      const Box part = space.grid.box(space.topology->ids[cell])
                         .intersection(model.sources[source]->region());
      const Span          span = space.topology->ids[cell].span();
      const std::uint64_t seed =
        (span.begin[0] + 7 * span.begin[1] + 61 * span.begin[2]) % 1000003;
      for (std::uint64_t i = 0;
           i < 4 + size / 24 && space.layout(cell).is_whole();
           ++i)
        failed[source] |= !sum.agrees(sample_point(part, seed + i),
                                      end_time * evenly_spread(seed + i, 3));
      return profiles;
    });
  }

  Excitation::SharedProfiles
  Excitation::wave(const unsigned int source,
                   const Grid        &grid,
                   const DrivenSlot  &slot)
  {
    return cached(source, slot.id, slot.n, slot.face, [&] {
      const PlaneWave &wave  = *model.sources[source]->plane_wave();
      const Box        box   = face_box(grid, slot.id, slot.face);
      const Extents    n     = slot.n;
      const double     unit  = wave.speed * delay_step(source);
      const auto       place = [&](const Point &x) {
        return dot(wave.direction, x - wave.origin) / unit;
      };
      const double half  = path(wave, box) / unit / 2;
      const int    first = std::max(0.0, place(box.center()) - half),
                last     = int(place(box.center()) + half) + stencil;

      SpatialProfiles profiles{first_signal[source] + first,
                               unsigned(last - first + 1),
                               {}};
      profiles.modes.resize(profiles.n_signals * n_components * n_entries(n));
      for (int k = first; k <= last; ++k)
        project(
          [&](const Point &x) {
            const Point electric =
              interpolation_weight(k, std::max(0.0, place(x))) *
              wave.polarization;
            return FieldValue{electric,
                              1 / wave.impedance *
                                cross(wave.direction, electric)};
          },
          box,
          box,
          n,
          2,
          &profiles.modes[(k - first) * n_components * n_entries(n)]);
      return profiles;
    });
  }

  bool
  Excitation::verify(const Communicator &communicator,
                     const std::uint64_t step,
                     const double        time)
  {
    bool any = false;
    for (unsigned int s = 0; s < separated.size(); ++s)
      if (separated[s] && !direct[s] &&
          (!separated[s]->agrees(sample_point(model.sources[s]->region(), step),
                                 time) ||
           communicator.any(failed[s])))
        {
          any          = true;
          direct[s]    = true;
          envelope.end = end_time;
          cache.clear();
        }
    return any;
  }
} // namespace hpmaxwell
