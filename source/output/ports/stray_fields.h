#pragma once

#include "discretization/cut_elements/element_sampling.h"
#include "output/spectra.h"

namespace hpmaxwell
{
  /**
   * Measures what reaches the wave ports outside their modes: another mode that
   * travels, the near field of the device, or radiation. A port reflects some
   * of that, and no finer mesh shows it.
   *
   * The class transforms the transverse E and H at a few points of each port,
   * and takes the mode's profiles out by least squares. What is left is the
   * stray wave \f$u = (\sqrt{Y} E - \sqrt{Z} H \times n) / 2\f$, whose power is
   * \f$P = \int |u|^2\f$.
   *
   * To such a wave the port is a radiation boundary. If the wave has the
   * transverse wavenumber q, and \f$s = q^2 / k^2\f$, an endless line would
   * offer it \f$\sqrt{1 - s}\f$ times the port's admittance or impedance. By
   * reciprocity, the difference changes the S-parameters by
   * \f[ |\delta S| = \frac{s P}{4 \sqrt{|1 - s|}}. \f]
   * That is small for radiation which meets the port head-on, and more than P
   * for a near field that decays fast. The mean of s follows from
   * \f$s P = \int (|\nabla \cdot u|^2 + |\nabla \times u|^2) / k^2\f$.
   * Reciprocity takes no complex conjugate, so what comes back of a wave whose
   * phase varies across the port mostly cancels.
   *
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

    /// The frequency at which stray waves do most harm.
    struct Peak
    {
      double      error = 0; ///< What they may add to an S-parameter.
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
    /// The three components of a transverse field at a point, and then its
    /// divergence and its curl within the port's plane.
    using Trace = std::array<double, 5>;

    /// A point in front of a port.
    struct Sample
    {
      std::size_t             port;
      Point                   position;
      double                  area;                  ///< That it stands for.
      double                  root_impedance, speed; ///< Of its material.
      std::vector<Trace>      profiles;
      std::optional<Location> location = {}; ///< If this process has it.
    };

    /// Those of the stray wave at one port.
    struct Integrals
    {
      double power     = 0; ///< P.
      double curvature = 0; ///< s P.

      /// The same with squares in place of squared magnitudes.
      std::complex<double> coherent = 0;
    };

    /// A sample records a Trace of E and one of H.
    static constexpr std::size_t per_trace  = std::tuple_size_v<Trace>,
                                 per_sample = 2 * per_trace;

    /// The traces of the @p fields, a function from a point to several vectors,
    /// at a @p point of a @p port.
    template <typename Fields>
    std::vector<Trace>
    traces(const Port &port, const Point &point, const Fields &fields) const;

    void
    place_samples(std::size_t port, std::size_t most);
    Integrals
    integrate(std::size_t port, std::size_t frequency) const;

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
