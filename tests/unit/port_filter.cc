// The filters of computed ports, on random lines.

#include <hpmaxwell/simulation/simulation.h>

#include <gtest/gtest.h>

#include <random>

#include "operators/ports/computed_port.h"
#include "simulation/setup/case.h"

namespace
{
  using namespace hpmaxwell;
  using Complex = std::complex<double>;

  /// Plates with a layer between them, and a band below their second mode.
  Parameters
  layered_line(std::mt19937 &random)
  {
    const auto between = [&](const double low, const double high) {
      return low * std::pow(high / low, double(random()) / std::mt19937::max());
    };
    const double permittivity = between(1.5, 12),
                 top          = between(0.1, 0.45) / std::sqrt(permittivity);
    Parameters parameters;
    for (const std::string &entry :
         {std::string("Dimension = 2"),
          {"Units = natural"},
          {"Mesh/Lower corner = 0, 0"},
          {"Mesh/Upper corner = 1, 1"},
          {"Mesh/Root cells = 1, 3"},
          {"Solver/End time = 1"},
          {"Object layer/Lower corner = 0, 0"},
          message("Object layer/Upper corner = 1, ", between(0.2, 0.8)),
          message("Object layer/Permittivity = ", permittivity),
          message("Object layer/Conductivity = ",
                  random() % 2 * between(1e-3, 0.1)),
          {"Port a/Lower corner = 0, 0"},
          {"Port a/Upper corner = 0, 1"},
          {"Port a/Direction = +x"},
          {"Port a/Excite = true"},
          message(
            "Port a/Frequency range = ", between(0.05, 0.9) * top, ", ", top),
          message("Spectra/Reference impedance = ", between(0.3, 1.2))})
      parameters.set(entry);
    return parameters;
  }

  /// The norm of the map from leaving to entering waves, by the power method.
  double
  amplification(const PortFilter &filter, const double omega)
  {
    const unsigned int   m = filter.n_profiles;
    std::vector<Complex> vector(m, 1);
    double               length = 0;
    for (unsigned int round = 0; round < 40; ++round)
      {
        // The map is symmetric, so its adjoint is its conjugate.
        std::vector<Complex> image(m);
        length = 0;
        for (unsigned int i = 0; i < m; ++i)
          {
            for (unsigned int j = 0; j < m; ++j)
              image[i] += std::conj(filter.response(i, j, omega) * vector[j]);
            length = std::hypot(length, std::abs(image[i]));
          }
        for (unsigned int i = 0; i < m; ++i)
          vector[i] = image[i] / length;
      }
    return length;
  }

  TEST(PortFilter, IsMatchedInTheBandAndAmplifiesNowhere)
  {
    for (unsigned int seed = 0; seed < 20; ++seed)
      {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        const Case   input(CaseDescription(layered_line(random)),
                         Communicator(),
                         Grid::Layout());
        const Port  &port = input.model.ports[0];
        const auto  &computed =
          dynamic_cast<const ComputedPort &>(*port.computed);
        const Band &band = port.waveform.value().band;
        for (unsigned int i = 0; i <= 20; ++i)
          EXPECT_LT(computed.mismatch(band.lowest +
                                      (band.highest - band.lowest) * i / 20),
                    3e-3);

        const PortFilter filter = computed.filter(0);
        for (const Complex &pole : filter.poles)
          EXPECT_LT(pole.real(), 0);
        for (unsigned int i = 0; i < 400; ++i)
          EXPECT_LT(amplification(filter,
                                  2 * pi * band.highest *
                                    std::tan(i * pi / 800)),
                    1);
      }
  }

  TEST(PulseDerivatives, HaveTheSpectraThatTheyState)
  {
    for (const char *band : {"0, 1", "0.98, 1"})
      {
        Parameters parameters;
        parameters.set(message("Frequency range = ", band));
        Waveform::declare_parameters(parameters.root());
        parameters.check_names();
        const Waveform         pulse(parameters.root());
        const PulseDerivatives derivatives(pulse);
        const double           omega =
          0.3 * derivatives.lowest + 0.7 * derivatives.highest;

        std::array<Complex, PulseDerivatives::size> sums{};
        for (unsigned int i = 0; i < 16 * pulse.duration(); ++i)
          {
            std::array<double, PulseDerivatives::size> signals{};
            derivatives(i / 16.0, signals.data());
            EXPECT_NEAR(signals[0], pulse(i / 16.0), 1e-11);
            for (unsigned int k = 0; k < sums.size(); ++k)
              sums[k] += signals[k] * std::polar(1.0, -omega * i / 16);
          }
        for (unsigned int k = 0; k < sums.size(); ++k)
          for (const Complex stated : {derivatives.response(k, omega),
                                       derivatives.true_responses(omega)[k]})
            EXPECT_LT(std::abs(sums[k] / sums[0] - stated), 1e-4) << k;
      }
  }
} // namespace
