#pragma once

#include <hpmaxwell/adaptivity/strategy.h>

#include "adaptivity/tuning.h"

namespace hpmaxwell
{
  /**
   * The squared error that the field now in one cell would have by the end of
   * the run, were it carried all the way by cells of some other size and
   * degree. Sizes are changes of level.
   */
  class ErrorPredictor
  {
  public:
    /// @p usual_rate is the sum of the average cell's rates, times the
    /// interval. With
    /// @p within_band, detail that is too fine to travel is left out.
    ErrorPredictor(const Situation &situation,
                   double           usual_rate,
                   std::uint32_t    cell,
                   bool             within_band = false);

    /// A size and a degree for each axis.
    struct Choice
    {
      std::array<int, 3>          level_change{};
      std::array<unsigned int, 3> degree{};
      double                      error = 0, cost = 0;
    };

    /// What makes `error + multiplier * cost` least.
    Choice
    choose(double multiplier) const;

    /// The error to expect at that multiplier.
    double
    error(double multiplier) const;

    /// Whether the modes along some axis fall as slowly as at a kink, most
    /// of which travels.
    bool
    has_kink() const
    {
      return std::any_of(axes, axes + dim, [](const Axis &axis) {
        return axis.breadth > tuning::kink_breadth && axis.carried > 0.5;
      });
    }

    /// The error that the limits on level and degree leave.
    double
    least_error() const;

    /// What to ask of the cells around, so that they do as well as choose().
    /// @return Whether that is more than the least that they have anyway.
    bool
    demand(double multiplier, Demand &result) const;

  private:
    static constexpr int least_change = -3, largest_change = 2;

    using Row = std::array<double, max_degree + 1>; ///< By degree.

    Row
    errors(unsigned int axis, int level_change) const;
    double
    tabulated(const unsigned int axis,
              const int          level_change,
              const unsigned int degree) const
    {
      return table[axis][level_change - least_change][degree];
    }

    /// What the cost of a choice is made of, over some of its axes.
    struct Work
    {
      double cells = 1, modes = 1, rate = 0, margin = 1;
    };

    Work
    with_axis(Work         work,
              unsigned int axis,
              int          level_change,
              unsigned int degree) const;
    double
    cost(const Work &work) const;
    Work
    work_of(const Choice &choice, unsigned int left_out = 3) const;
    void
    evaluate(Choice &choice) const;
    void
    improve_axis(Choice      &choice,
                 unsigned int axis,
                 double       multiplier,
                 int          from,
                 int          to) const;
    Choice
    choose_degrees(int level_change, double multiplier) const;
    unsigned int
    degree_when_smaller(Choice       choice,
                        unsigned int axis,
                        int          level_change,
                        const Row   &row,
                        unsigned int highest,
                        double       multiplier) const;

    const Situation    &situation;
    const std::uint32_t cell;
    const bool          within_band;
    const unsigned int  dim;
    const double        energy;

    /// A change of size must pay by this factor for each axis, or cells would
    /// flip back and forth.
    const double margin;

    /// What is known of the field along one axis.
    struct Axis
    {
      double       crossing, carried, breadth = 1;
      double       crossings; ///< In an interval, over the usual rate.
      int          spare_levels;
      unsigned int degree;
      std::array<double, max_degree + 1> energy, kh_square;
    } axes[3];

    Row table[3][largest_change - least_change + 1];
  };
} // namespace hpmaxwell
