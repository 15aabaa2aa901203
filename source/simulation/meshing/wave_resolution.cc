#include "wave_resolution.h"

#include "model/sample_points.h"
#include "operators/ports/port_model.h"

namespace hpmaxwell
{
  using Complex = std::complex<double>;

  namespace
  {
    /// Along an axis where the scene is uniform, a port's profile e is a
    /// sinusoid. Its wavenumber k follows from e'' = -k^2 e, by differences.
    double
    port_wavenumber(const Port        &port,
                    const Model       &model,
                    const unsigned int axis)
    {
      const auto                      guide = PortModel::of(port, model);
      std::vector<PortModel::Profile> values(guide->n_profiles);
      const auto                      profile = [&](const Point &point) {
        guide->profiles(point, {{}, 1, 1}, values.data());
        return values[0].weight.electric;
      };
      Point step;
      step[axis]     = 0.02 * port.rectangle.size()[axis];
      double squares = 0, bends = 0;
      for (unsigned int i = 1; i <= 20; ++i)
        {
          const Point at     = sample_point({port.rectangle.lower + step,
                                             port.rectangle.upper - step},
                                        i);
          const Point middle = profile(at),
                      bend =
                        profile(at - step) + profile(at + step) - 2 * middle;
          squares += dot(middle, middle);
          bends += dot(bend, bend);
        }
      return squares > 0 ? std::pow(bends / squares, 0.25) / step[axis] :
                           HUGE_VAL;
    }
  } // namespace

  double
  crossing_error(const Complex z, const unsigned int p)
  {
    const auto polynomial = [&](const unsigned int degree, const Complex x) {
      Complex sum = 1, term = 1;
      for (unsigned int j = 0; j < degree; ++j)
        sum += term *= x * ((degree - j) / ((j + 1.0) * (2 * p + 1 - j)));
      return sum;
    };
    return std::abs(polynomial(p, -z) / polynomial(p + 1, z) - std::exp(-z));
  }

  double
  radians_per_cell(const unsigned int p, const double per_radian)
  {
    double radians = 1e-3;
    while (crossing_error({0, radians}, p) < per_radian * radians)
      radians *= 1.01;
    return radians;
  }

  Complex
  propagation_constant(const Model       &model,
                       const unsigned int material,
                       const double       omega)
  {
    const Complex ratio = model.permittivity(material, omega) /
                          model.scene.materials()[material].permittivity;
    return Complex(0, omega / model.speed(material)) *
           std::conj(std::sqrt(Complex(ratio.real(), std::abs(ratio.imag()))));
  }

  std::complex<double>
  fastest_wave(const Model       &model,
               const unsigned int material,
               const Band        &band)
  {
    std::complex<double> fastest = 0;
    for (unsigned int i = 1; i <= 32; ++i)
      if (const std::complex<double> wave = propagation_constant(
            model,
            material,
            2 * pi * (band.lowest + (band.highest - band.lowest) * i / 32));
          std::abs(wave) > std::abs(fastest))
        fastest = wave;
    return fastest;
  }

  double
  largest_wavenumber(const Model                     &model,
                     const std::vector<Drive>        &drives,
                     const unsigned int               axis,
                     const std::pair<double, double> &interval,
                     const double                     omega)
  {
    if (!model.initial_field.is_zero())
      return HUGE_VAL;
    const double length = interval.second - interval.first,
                 margin =
                   std::max(1e-6 * length, model.domain.uncertainty(axis));
    double largest = 0;
    for (const Drive &drive : drives)
      {
        if (drive.region.size()[axis] < length - margin)
          return HUGE_VAL;
        if (const PlaneWave *wave = drive.plane_wave())
          largest =
            std::max(largest,
                     omega / wave->speed * std::abs(wave->direction[axis]));
        else if (drive.port)
          largest =
            std::max(largest, port_wavenumber(*drive.port, model, axis));
        else
          return HUGE_VAL;
      }
    return largest;
  }
} // namespace hpmaxwell
