#include "stray_fields.h"

#include <numeric>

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
                          points_in_3d = 32, n_candidates = 512;

    /// The trapezoidal rule errs only where the steps change, and with this
    /// many samples by a few percent of a field that is small already.
    constexpr double samples_per_period = 8;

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
    , interval((is_rough ? 2 : 1) / (samples_per_period * top))
    , numbers(some_of(frequencies.size()))
    , frequencies(pick(frequencies, numbers))
    , sums(this->frequencies, 1)
  {
    // What passes the port of an open line is radiation, and may well leave.
    for (const Port &port : model.ports)
      if (port.kind != Port::Kind::lumped &&
          PortModel::of(port, model)->rim_effect < 1e-20)
        place_samples(&port - model.ports.data(),
                      (model.dim == 3 ? points_in_3d : points_in_2d) /
                        (is_rough ? 2 : 1));
  }

  /// They lie where the mode has a field, and not in metal or outside a shield.
  void
  StrayFields::place_samples(const std::size_t p, const std::size_t most)
  {
    const Port       &port = model.ports[p];
    const PortPlane   plane(port, model.domain);
    const auto        guide = PortModel::of(port, model);
    const Point       size  = plane.rectangle.size();
    const double      area  = size[0] * (model.dim == 3 ? size[1] : 1);
    const std::size_t first = samples.size();
    Point             outwards;
    outwards[port.axis] = -port.sign;

    std::vector<PortModel::Profile> values(guide->n_profiles);
    std::size_t                     n_tried = 0;
    while (n_tried < n_candidates && samples.size() < first + most)
      {
        const Point point =
          plane.to_case(sample_point(plane.rectangle, ++n_tried));
        guide->profiles(point, {outwards, 1, 0.5}, values.data());
        if (norm(values[0].exterior.electric) * std::sqrt(area) < 1e-6)
          continue;
        const Material &material =
          model.scene.materials()[model.scene.material_at(point)];
        samples.push_back({p, point, 0, std::sqrt(material.impedance()), {}});
        for (const PortModel::Profile &value : values)
          samples.back().profiles.push_back(value.exterior.electric);
      }
    for (std::size_t s = first; s < samples.size(); ++s)
      samples[s].area = area / n_tried;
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
          const auto [electric, magnetic] =
            values_at(&field, 1, *sample.location, sample.position)[0];
          const Point turned = cross(magnetic, inwards);
          for (unsigned int d = 0; d < 3; ++d)
            if (d != port.axis)
              {
                last_values[per_sample * s + d] =
                  electric[d] / sample.root_impedance;
                last_values[per_sample * s + 3 + d] =
                  turned[d] * sample.root_impedance;
              }
        }
  }

  double
  StrayFields::power(const std::size_t port, const std::size_t f) const
  {
    const PortModel::Mixtures mixtures =
      PortModel::of(model.ports[port], model)->mixtures(frequencies[f]);
    std::vector<Complex> leaving;
    for (const unsigned int part : {0, 1})
      {
        std::vector<Complex> found, mode;
        for (std::size_t s = 0; s < samples.size(); ++s)
          for (unsigned int d = 0; d < 3 && samples[s].port == port; ++d)
            {
              found.push_back(std::sqrt(samples[s].area) *
                              sums(per_sample * s + 3 * part + d, f));
              mode.emplace_back();
              for (std::size_t j = 0; j < mixtures[part].size(); ++j)
                mode.back() += mixtures[part][j] * samples[s].profiles[j][d];
            }
        Complex product = 0, square = 0;
        for (std::size_t i = 0; i < mode.size(); ++i)
          {
            product += std::conj(mode[i]) * found[i];
            square += std::norm(mode[i]);
          }
        leaving.resize(mode.size());
        for (std::size_t i = 0; i < mode.size(); ++i)
          leaving[i] +=
            (part ? -0.5 : 0.5) * (found[i] - product / square * mode[i]);
      }
    double sum = 0;
    for (const Complex &value : leaving)
      sum += std::norm(value);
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
        std::vector<double> parts(model.ports.size());
        for (std::size_t p = 0; p < parts.size(); ++p)
          parts[p] = power(p, f) / std::pow(incident[numbers[f]], 2);
        if (const double sum = std::accumulate(parts.begin(), parts.end(), 0.0);
            sum > highest.power)
          highest = {sum,
                     frequencies[f],
                     &model.ports[std::max_element(parts.begin(), parts.end()) -
                                  parts.begin()]};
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
