#include "size_function.h"

#include <algorithm>
#include <cmath>

namespace hpmaxwell
{
  namespace
  {
    /// The slope of the size. Neighbours then differ by the factor e^1.4 = 4,
    /// near the best for a singularity: see Gui and Babuska, Numer. Math. 49
    /// (1986) 613.
    constexpr double slope = 1.4;

    /// A gap may hold this many cells more than it is given.
    constexpr double slack = 0.15;
  } // namespace

  void
  SizeFunction::request(const double lower,
                        const double upper,
                        const double size)
  {
    requests.push_back({lower, upper, size});
  }

  double
  SizeFunction::operator()(const double lower, const double upper) const
  {
    double least = HUGE_VAL;
    for (const Request &each : requests)
      least =
        std::min(least,
                 each.size +
                   slope *
                     std::max({0.0, each.lower - upper, lower - each.upper}));
    return least;
  }

  void
  SizeFunction::divide(std::vector<double> &lines, const double end) const
  {
    // The integral of one over the size, by the midpoint rule.
    std::vector<double> places = {lines.back()}, counts = {0};
    while (places.back() < end)
      {
        const double from = places.back(),
                     to   = std::min(end, from + (*this)(from, from) / 8),
                     half = (from + to) / 2;
        places.push_back(to);
        counts.push_back(counts.back() + (to - from) / (*this)(half, half));
      }

    const double n = std::max(1.0, std::ceil(counts.back() - slack));
    for (std::size_t i = 1, k = 0; i < n; ++i)
      {
        const double count = counts.back() * i / n;
        while (counts[k + 1] < count)
          ++k;
        lines.push_back(places[k] + (places[k + 1] - places[k]) *
                                      (count - counts[k]) /
                                      (counts[k + 1] - counts[k]));
      }
    lines.push_back(end);
  }
} // namespace hpmaxwell
