#pragma once

#include <hpmaxwell/adaptivity/strategy.h>

namespace hpmaxwell
{
  /**
   * The squared error that the field now in one cell would have by the end of
   * the run, were it carried all the way by cells of some other size and
   * degree. Sizes count halvings of the present one.
   */
  class Forecast
  {
  public:
    /// With @p within_band, detail that is too fine to travel is left out.
    Forecast(const Situation &situation,
             std::uint32_t    cell,
             bool             within_band = false);

    /// A size and a degree for each axis.
    struct Choice
    {
      std::array<int, 3>          halvings{};
      std::array<unsigned int, 3> degree{};
      double                      error = 0, cost = 0;
    };

    /// What makes `error + price * cost` least.
    Choice
    choose(double price) const;

    /// The error to expect at that price.
    double
    error(double price) const;

    /// Whether the modes along some axis fall as slowly as at a travelling
    /// kink.
    bool
    has_kink() const
    {
      return std::any_of(axes, axes + dim, [](const Axis &axis) {
        return axis.breadth > 4 && axis.carried > 0.5;
      });
    }

    /// The error that the limits on level and degree leave.
    double
    least_error() const;

    /// What to ask of the cells around, so that they do as well as choose().
    /// @return Whether that is more than the least that they have anyway.
    bool
    demand(double price, Demand &result) const;

  private:
    static constexpr int fewest = -3, most = 2;

    using Row = std::array<double, max_degree + 1>; ///< By degree.

    Row
    errors(unsigned int axis, int halvings) const;
    double
    tabulated(const unsigned int axis,
              const int          halvings,
              const unsigned int degree) const
    {
      return table[axis][halvings - fewest][degree];
    }
    double
    cost(const Choice &choice) const;
    void
    evaluate(Choice &choice) const;
    void
    improve_axis(Choice      &choice,
                 unsigned int axis,
                 double       price,
                 int          from,
                 int          to) const;
    Choice
    choose_degrees(int halvings, double price) const;
    unsigned int
    degree_when_smaller(Choice       choice,
                        unsigned int axis,
                        int          halvings,
                        const Row   &row,
                        unsigned int highest,
                        double       price) const;
    unsigned int
    highest_degree(unsigned int axis, int halvings) const;

    const Situation    &situation;
    const std::uint32_t cell;
    const bool          within_band;
    const unsigned int  dim;
    const double        energy;

    struct Axis
    {
      double       crossing, crossings, carried, tail, breadth = 1;
      int          spare_levels;
      unsigned int degree;
      bool         rough;
      std::array<double, max_degree + 1> energy, kh_square;
    } axes[3];

    Row table[3][most - fewest + 1];
  };
} // namespace hpmaxwell
