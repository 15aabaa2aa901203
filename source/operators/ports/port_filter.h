#pragma once

#include <array>
#include <complex>

#include "basis/matrix.h"

namespace hpmaxwell
{
  /// Poles that crowd towards the branch point at a cutoff, in multiples of it.
  /// The filter of a computed port starts from them.
  constexpr std::array<std::complex<double>, 6> cutoff_poles = {
    {{-0.5, 0.15},
     {-0.5, 0.5},
     {-0.35, 0.75},
     {-0.2, 0.88},
     {-0.1, 0.95},
     {-0.04, 0.985}}};

  /**
   * What a port does in time: a linear system of damped oscillators,
   * \f$x_k' = p_k x_k + B u\f$ and \f$y = D u + \mathrm{Re} \sum_k C_k x_k\f$.
   *
   * The inputs u are the characteristic waves that leave the mesh, one for each
   * of the port's profiles, and then the signals that it launches. The outputs
   * y are the waves that enter, and last the outgoing signal.
   */
  struct PortFilter
  {
    using State = std::vector<std::complex<double>>;

    /// One without oscillators, whose outputs are zero.
    explicit PortFilter(const unsigned int n_profiles = 0,
                        const unsigned int n_signals  = 1)
      : n_profiles(n_profiles)
      , n_inputs(n_profiles + n_signals)
      , direct(n_profiles + 1, n_inputs)
    {
    }

    /// The state at rest.
    State
    rest() const
    {
      return State(poles.size() * n_mixtures);
    }

    void
    output(const State &state, const double *u, double *y) const;

    /// Sets @p result to `base + step * (the rate of source under the inputs
    /// u)`. It may be either of the other two.
    void
    stage(const State  &source,
          const State  &base,
          State        &result,
          double        step,
          const double *u) const;

    /// The factor from an input to an output at the angular frequency @p omega.
    std::complex<double>
    response(unsigned int to, unsigned int from, double omega) const;

    /// The largest magnitude of a pole, or zero.
    double
    rate() const;

    /// Makes the launched and the outgoing signals count in multiples of @p
    /// unit.
    void
    scale_signals(double unit);

    unsigned int                      n_profiles, n_inputs;
    Matrix                            direct;         ///< D.
    unsigned int                      n_mixtures = 0; ///< The rows of B.
    Matrix                            mixtures;       ///< B.
    std::vector<std::complex<double>> poles;
    std::vector<std::complex<double>> weights; ///< By output, pole and mixture.
  };
} // namespace hpmaxwell
