#pragma once

#include <map>
#include <vector>

namespace hpmaxwell
{
  /// The size that cells should have along one axis. It is the least of some
  /// requests, each of which grows with the distance from its interval.
  class SizeFunction
  {
  public:
    SizeFunction();

    /// Asks for a @p size from @p lower to @p upper.
    void
    request(double lower, double upper, double size);

    /// The least size within an interval. It is infinite without a request.
    double
    operator()(double lower, double upper) const;

    /// Appends the lines that divide the gap from the last of @p lines to
    /// @p end into cells of that size, and @p end.
    void
    divide(std::vector<double> &lines, double end) const;

  private:
    /// Asks for a @p size at one @p place.
    void
    add_point(double place, double size);

    /// The least size that these ask for within an interval.
    double
    of_points(double lower, double upper) const;

    /// By place, the sizes at the ends of requests. Those that another one
    /// undercuts are left out, so only the nearest on each side counts.
    std::map<double, double> points;

    /// The least size requested from each place up to the next.
    std::map<double, double> levels;
  };
} // namespace hpmaxwell
