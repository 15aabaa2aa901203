#include "radiation.h"

namespace hpmaxwell
{
  namespace
  {
    /// F_theta and F_phi in turn, in all directions of a @p pattern. The
    /// processes and their threads share the directions.
    ComplexArray
    fields_by_direction(const HuygensSurface::Currents &currents,
                        const FarFieldPattern          &pattern,
                        const Communicator             &communicator)
    {
      const std::vector<double> &thetas = pattern.thetas, &phis = pattern.phis;
      const std::size_t          n = thetas.size() * phis.size();
      ComplexArray               fields(2 * n);
      const auto                 find = [&](const std::size_t i) {
        const double theta = thetas[i % thetas.size()] * pi / 180,
                     phi   = phis[i / thetas.size()] * pi / 180;
        const Point outwards(std::sin(theta) * std::cos(phi),
                             std::sin(theta) * std::sin(phi),
                             std::cos(theta));
        const Point east(-std::sin(phi), std::cos(phi), 0),
          south = cross(east, outwards);
        const HuygensSurface::Phasor field = currents.radiate(outwards);
        for (unsigned int d = 0; d < 3; ++d)
          {
            fields[2 * i] += south[d] * field[d];
            fields[2 * i + 1] += east[d] * field[d];
          }
      };
      communicator.in_parallel(
        n, 8, [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t i = begin; i < end; ++i)
            if (i % communicator.size == communicator.rank)
              find(i);
        });
      communicator.sum(reinterpret_cast<double *>(fields.data()), 4 * n);
      return fields;
    }
  } // namespace

  bool
  Radiation::append(const double                    frequency,
                    const HuygensSurface::Currents &currents,
                    const Drive                    &drive,
                    FarFieldPattern                &pattern) const
  {
    const double reference = pattern.is_scattered ?
                               std::norm(drive.amplitude) :
                               currents.radiated(communicator);
    if (reference <= 0)
      return false;
    pattern.frequencies.push_back(frequency);
    if (!pattern.is_scattered)
      pattern.field_integral.push_back(reference / std::norm(drive.amplitude));

    if (pattern.is_antenna)
      {
        // The integral covers the mirror images too. Each mirror doubles what
        // radiates, and so the ports that feed it.
        const auto [a, b] = drive.port_waves;
        double incident   = std::norm(a);
        for (const int mirror : surface.huygens_box.mirrors)
          incident *= mirror == 0 ? 1 : 2;
        const double radiated = reference / surface.impedance / incident,
                     accepted = 1 - std::norm(b / a);
        pattern.accepted_power.push_back(accepted);
        pattern.radiated_power.push_back(radiated);
        pattern.efficiency.push_back(radiated / accepted);
      }

    const ComplexArray fields =
      fields_by_direction(currents, pattern, communicator);
    for (std::size_t i = 0; i < fields.size(); i += 2)
      {
        pattern.e_theta.push_back(fields[i] / drive.amplitude);
        pattern.e_phi.push_back(fields[i + 1] / drive.amplitude);
        const double ratio = 4 * pi *
                             (std::norm(fields[i]) + std::norm(fields[i + 1])) /
                             reference;
        (pattern.is_scattered ? pattern.rcs : pattern.directivity)
          .push_back(ratio);
        if (pattern.is_antenna)
          {
            pattern.gain.push_back(pattern.efficiency.back() * ratio);
            pattern.realized_gain.push_back(pattern.radiated_power.back() *
                                            ratio);
          }
      }
    return true;
  }
} // namespace hpmaxwell
