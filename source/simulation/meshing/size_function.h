#pragma once

#include <vector>

namespace hpmaxwell
{
  /// The size that cells should have along one axis. It is the least of some
  /// requests, each of which grows with the distance from its interval.
  class SizeFunction
  {
  public:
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
    struct Request
    {
      double lower, upper, size;
    };

    std::vector<Request> requests;
  };
} // namespace hpmaxwell
