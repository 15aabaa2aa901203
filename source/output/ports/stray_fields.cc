#include "stray_fields.h"

#include "model/ports/port_plane.h"
#include "model/sample_points.h"
#include "operators/ports/port_model.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// An estimate needs no more. The modes next to a port's own are smooth.
    constexpr std::size_t most_frequencies = 26, points_in_2d = 16,
                          points_in_3d = 32, n_candidates = 2048;

    /// The trapezoidal rule errs only where the steps change, and with this
    /// many samples by a few percent of a field that is small already.
    constexpr double strays_per_period = 8;

    /// Spread evenly over @p n, with both ends.
    std::vector<std::size_t>
    some_of(const std::size_t n)
    {
      std::vector<std::size_t> some(std::min(n, most_frequencies));
      for (std::size_t i = 1; i < some.size(); ++i)
        some[i] = i * (n - 1) / (some.size() - 1);
      return some;
    }

    std::vector<double>
    pick(const std::vector<double>      &all,
         const std::vector<std::size_t> &numbers)
    {
      std::vector<double> some;
      some.reserve(numbers.size());
      for (const std::size_t i : numbers)
        some.push_back(all[i]);
      return some;
    }
  } // namespace

  StrayFields::StrayFields(const Model               &model,
                           const std::vector<double> &frequencies,
                           const double               top,
                           const bool                 is_rough,
                           const Communicator        &communicator)
    : model(model)
    , communicator(communicator)
    , interval((is_rough ? 2 : 1) / (strays_per_period * top))
    , numbers(some_of(frequencies.size()))
    , frequencies(pick(frequencies, numbers))
    , sums(this->frequencies, 1)
  {
    for (const Port &port : model.ports)
      if (port.kind != Port::Kind::lumped)
        place_samples(&port - model.ports.data(),
                      (model.dim == 3 ? points_in_3d : points_in_2d) /
                        (is_rough ? 2 : 1));
  }

  /// The derivatives are differences over a step that is far below any cell.
  template <typename Fields>
  std::vector<StrayFields::Trace>
  StrayFields::traces(const Port   &port,
                      const Point  &point,
                      const Fields &fields) const
  {
    const auto         here = fields(point);
    std::vector<Trace> all;
    all.reserve(here.size());
    for (const Point &vector : here)
      all.push_back({vector[0], vector[1], vector[2], 0, 0});

    const double step = 1e-7 * norm(port.rectangle.size());
    for (unsigned int d = 0; d < model.dim; ++d)
      if (d != port.axis)
        {
          Point tangent;
          tangent[d]       = 1;
          const auto there = fields(point + step * tangent);
          for (std::size_t i = 0; i < all.size(); ++i)
            {
              const Point slope = 1 / step * (there[i] - here[i]);
              all[i][3] += slope[d];
              all[i][4] += cross(tangent, slope)[port.axis];
            }
        }
    return all;
  }

  /// A near field hugs the line as its mode does, while radiation fills the
  /// rectangle. So half of the points are spread like the mode's power, and the
  /// others evenly. None lies in metal or outside a shield.
  void
  StrayFields::place_samples(const std::size_t p, const std::size_t n)
  {
    const Port     &port = model.ports[p];
    const PortPlane plane(port, model.domain);
    const auto      guide = PortModel::of(port, model);
    const Point     size  = plane.rectangle.size();
    const double    area  = size[0] * (model.dim == 3 ? size[1] : 1);
    Point           outwards;
    outwards[port.axis] = -port.sign;

    std::vector<PortModel::Profile> values(guide->n_profiles);
    const auto                      profiles = [&](const Point &point) {
      guide->profiles(point, {outwards, 1, 0.5}, values.data());
      std::vector<Point> all;
      all.reserve(values.size());
      for (const PortModel::Profile &value : values)
        all.push_back(value.exterior.electric);
      return all;
    };

    // The candidates are spread evenly, and sorted by the mode's power density.
    std::vector<std::pair<double, Point>> candidates;
    double                                sum = 0;
    for (std::size_t i = 1; i <= n_candidates; ++i)
      {
        const Point  point   = plane.to_case(sample_point(plane.rectangle, i));
        const double density = std::pow(norm(profiles(point)[0]), 2);
        if (density * area < 1e-12)
          continue;
        candidates.emplace_back(density, point);
        sum += density;
      }
    std::stable_sort(candidates.begin(),
                     candidates.end(),
                     [](const auto &a, const auto &b) {
                       return a.first < b.first;
                     });

    // Systematic sampling: a candidate is taken whenever the running sum of the
    // chances passes a whole number. Its weight is inverse to its chance.
    double due = 0.5;
    for (const auto &[density, point] : candidates)
      {
        const double chance =
          std::min(1.0, 0.5 * n * (density / sum + 1.0 / candidates.size()));
        due += chance;
        if (due < 1)
          continue;
        due -= 1;
        const unsigned int material = model.scene.material_at(point);
        samples.push_back(
          {p,
           point,
           area / n_candidates / chance,
           std::sqrt(model.scene.materials()[material].impedance()),
           model.speed(material),
           traces(port, point, profiles)});
      }
  }

  void
  StrayFields::reset()
  {
    sums.reset(per_sample * samples.size());
    last_values.assign(per_sample * samples.size(), 0);
    last_times    = {};
    has_whole_run = true;
  }

  void
  StrayFields::record(const double time, const Field &field)
  {
    // The margin keeps round-off from deciding when steps divide the interval.
    if (!has_whole_run || samples.empty() ||
        time < last_times[1] + 0.99 * interval)
      return;
    sums.set_time(last_times[1]);
    for (std::size_t i = 0; i < last_values.size(); ++i)
      if (last_values[i] != 0)
        sums.add(i, last_values[i] * (time - last_times[0]) / 2);
    last_times = {last_times[1], time};

    if (located_in.lock() != field.shared_space())
      {
        located_in = field.shared_space();
        for (Sample &sample : samples)
          sample.location = find_location(field.space(), sample.position);
      }
    std::fill(last_values.begin(), last_values.end(), 0);
    for (std::size_t s = 0; s < samples.size(); ++s)
      if (const Sample &sample = samples[s]; sample.location)
        {
          const Port &port = model.ports[sample.port];
          Point       inwards;
          inwards[port.axis] = port.sign;
          const auto waves   = [&](const Point &point) {
            auto [electric, magnetic] =
              values_at(&field, 1, *sample.location, point)[0];
            electric[port.axis] = 0;
            return std::array{1 / sample.root_impedance * electric,
                              sample.root_impedance * cross(magnetic, inwards)};
          };
          double *values = &last_values[per_sample * s];
          for (const Trace &trace : traces(port, sample.position, waves))
            values = std::copy(trace.begin(), trace.end(), values);
        }
  }

  StrayFields::Integrals
  StrayFields::integrate(const std::size_t port, const std::size_t f) const
  {
    const PortModel::Mixtures mixtures =
      PortModel::of(model.ports[port], model)->mixtures(frequencies[f]);
    std::vector<std::size_t> own;
    for (std::size_t s = 0; s < samples.size(); ++s)
      if (samples[s].port == port)
        own.push_back(s);

    // The leaving wave is half of E less half of H, each without its mode.
    std::vector<Complex> leaving(per_trace * own.size());
    for (const unsigned int part : {0, 1})
      {
        std::vector<Complex> found, mode;
        Complex              product = 0, square = 0;
        for (const std::size_t s : own)
          for (unsigned int c = 0; c < per_trace; ++c)
            {
              found.push_back(sums(per_sample * s + per_trace * part + c, f));
              mode.emplace_back();
              for (std::size_t j = 0; j < mixtures[part].size(); ++j)
                mode.back() += mixtures[part][j] * samples[s].profiles[j][c];

              // The fit takes the components, and not the derivatives.
              const double weight = c < 3 ? samples[s].area : 0;
              product += weight * std::conj(mode.back()) * found.back();
              square += weight * std::norm(mode.back());
            }
        for (std::size_t i = 0; i < leaving.size(); ++i)
          leaving[i] +=
            (part ? -0.5 : 0.5) * (found[i] - product / square * mode[i]);
      }

    Integrals sum;
    for (std::size_t i = 0; i < leaving.size(); ++i)
      {
        const Sample &sample = samples[own[i / per_trace]];
        const double  square = sample.area * std::norm(leaving[i]),
                     k       = 2 * pi * frequencies[f] / sample.speed;
        if (i % per_trace < 3)
          sum.power += square;
        else
          {
            sum.curvature += square / (k * k);
            sum.coherent += sample.area * leaving[i] * leaving[i] / (k * k);
          }
      }
    return sum;
  }

  StrayFields::Peak
  StrayFields::peak(const std::vector<double> &incident)
  {
    Peak highest;
    if (!has_whole_run || samples.empty())
      return highest;
    sums.join(communicator);
    for (std::size_t f = 0; f < frequencies.size(); ++f)
      {
        Peak         all{0, 0, frequencies[f]};
        double       largest = 0;
        const double unit    = std::pow(incident[numbers[f]], 2);
        for (const Port &port : model.ports)
          {
            const auto [power, curvature, coherent] =
              integrate(&port - model.ports.data(), f);

            // The formula tends to s P / 4 for small s, and to sqrt(s) P / 4
            // for large s. Twice that leaves room for the waves near s = 1.
            double error = std::abs(coherent) / unit / 2;
            if (curvature > power)
              error *= std::sqrt(power / curvature);

            // In a closed guide all of the wave may be in one mode near its
            // cutoff, which the port reflects wholly.
            if (PortModel::of(port, model)->rim_effect < 1e-20)
              error = std::max(error, power / unit);

            all.error += error;
            all.power += power / unit;
            if (error > largest)
              std::tie(largest, all.port) = std::pair(error, &port);
          }
        if (all.error > highest.error)
          highest = all;
      }
    sums.split(communicator);
    return highest;
  }

  /// The first process takes over the shares of all.
  void
  StrayFields::serialize(Archive &archive)
  {
    if (!archive.is_loading() && !last_values.empty())
      {
        sums.join(communicator);
        communicator.sum(last_values.data(), last_values.size());
      }
    archive(has_whole_run, last_times, last_values);
    sums.serialize(archive);
    sums.split(communicator);
    if (communicator.rank != 0)
      std::fill(last_values.begin(), last_values.end(), 0);
  }
} // namespace hpmaxwell
