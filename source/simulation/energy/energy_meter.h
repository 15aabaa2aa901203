#pragma once

#include "simulation/solver_state.h"

namespace hpmaxwell
{
  /**
   * Measures the energy of a run, \f$\frac12 \int \epsilon E^2 + \mu H^2\f$
   * with what media and walls store, and stops the run if that shows an
   * instability: once the sources are off, the energy cannot grow. All
   * processes call its functions together.
   */
  class EnergyMeter
  {
  public:
    explicit EnergyMeter(const SolverState &state);

    /// Measures the present field, and guards the result. @p peak is the
    /// largest squared norm so far.
    void
    measure(double peak);

    /// Throws a RunError if the squared norm @p now cannot be right.
    void
    guard(double now) const;

    /// The warning, if an absorbing layer has made the energy grow too slowly
    /// for the guard. @p peak is as in measure().
    std::optional<std::string>
    slow_growth(double peak) const;

    /// The time of the last measurement; negative before the first.
    double
    time() const
    {
      return measured_at;
    }

    /// Its result, scaled as Field::norm_square() is.
    double
    norm_square() const
    {
      return measured;
    }

    /// The same in the user's units.
    double
    energy() const;

    void
    serialize(Archive &archive);

  private:
    const SolverState &state;
    double             measured = 0, measured_at = -1;
    double             ceiling = HUGE_VAL; ///< The peak as the sources ended.

    /// The time since then is divided into windows, and this is the largest
    /// result in each. A resumed run begins them anew.
    std::vector<double> highs;
    double              window_end = 0;
  };
} // namespace hpmaxwell
