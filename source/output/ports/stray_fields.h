#pragma once

#include <hpmaxwell/output/spectra.h>

#include "discretization/cut_elements/element_sampling.h"

namespace hpmaxwell
{
  /**
   * Measures what reaches the ports of closed guides and shielded lines outside
   * their modes: another mode that travels, or the near field of the device. A
   * port reflects some of that, and no finer mesh shows it.
   *
   * It transforms the transverse E and H at a few points of each port, takes
   * the mode's profiles out by least squares, and integrates the square of the
   * leaving wave \f$(\sqrt{Y} E - \sqrt{Z} H \times n) / 2\f$ that is left.
   * All processes must call its functions together.
   */
  class StrayFields
  {
  public:
    /// It looks at some of the @p frequencies. The pulses reach up to @p top.
    /// An estimate that @p is_rough takes half the points and half the times,
    /// which is enough to tell a percent.
    StrayFields(const Model               &model,
                const std::vector<double> &frequencies,
                double                     top,
                bool                       is_rough,
                const Communicator        &communicator);

    /// Starts a run.
    void
    reset();

    /// Takes a sample, if one is due.
    void
    record(double time, const Field &field);

    /// The frequency at which most strays.
    struct Peak
    {
      double      power = 0; ///< At all ports, as a part of the incident one.
      double      frequency = 0;
      const Port *port      = nullptr; ///< That takes most, if that is known.
    };

    /// Takes the magnitudes of the @p incident wave at all frequencies.
    Peak
    peak(const std::vector<double> &incident);

    void
    serialize(Archive &archive);

  private:
    /// A point in front of a port.
    struct Sample
    {
      std::size_t             port;
      Point                   position;
      double                  area, root_impedance;
      std::vector<Point>      profiles;
      std::optional<Location> location = {}; ///< If this process has it.
    };

    /// Three components of each of the two parts of the waves.
    static constexpr std::size_t per_sample = 6;

    void
    place_samples(std::size_t port, std::size_t most);
    double
    power(std::size_t port, std::size_t frequency) const;

    const Model                   &model;
    const Communicator            &communicator;
    const double                   interval; ///< The least between samples.
    const std::vector<std::size_t> numbers;  ///< Of the frequencies looked at.
    const std::vector<double>      frequencies; ///< Those.
    std::vector<Sample>            samples;
    std::weak_ptr<const Space>     located_in;
    FourierSums                    sums;

    /// The last values wait for the next time, which completes their weight.
    std::vector<double>   last_values;
    std::array<double, 2> last_times{};

    bool has_whole_run = false;
  };
} // namespace hpmaxwell
