#pragma once

#include <hpmaxwell/operators/time_scheme.h>

namespace hpmaxwell
{
  /**
   * The outgoing signals of ports at any time within some steps, so that no
   * step has to end on their samples. Each stage is a polynomial in the
   * derivative, so a step's stages give a signal's Taylor series.
   */
  class PortHistory
  {
  public:
    /// For a Runge-Kutta scheme, which must outlive it.
    explicit PortHistory(const TimeScheme &scheme);

    /// Forgets all steps.
    void
    clear();

    /// Adds one, later than the others.
    void
    begin_step(double time, double step);

    /// Takes the signals in the source vector of its next stage.
    void
    add_stage(const std::vector<double> &signals);

    /// Adds the signals at a @p time within the steps to @p sums.
    void
    add_signals(double time, std::vector<double> &sums) const;

  private:
    struct Step
    {
      double              time, length;
      std::vector<double> signals; ///< By stage, then port.
    };

    const TimeScheme *scheme;
    std::vector<Step> steps;
  };
} // namespace hpmaxwell
