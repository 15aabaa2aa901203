#include "size_function.h"

#include <algorithm>
#include <cmath>

#include "tuning.h"

namespace hpmaxwell
{
  namespace
  {
    /// The slope of the size. Neighbours then differ by the factor e^1.4 = 4,
    /// near the best for a singularity: see Gui and Babuska, Numer. Math. 49
    /// (1986) 613.
    constexpr double slope = 1.4;
  } // namespace

  SizeFunction::SizeFunction() { levels[-HUGE_VAL] = HUGE_VAL; }

  void
  SizeFunction::request(const double lower,
                        const double upper,
                        const double size)
  {
    if (lower >= upper)
      return add_point((lower + upper) / 2, size + slope * (lower - upper) / 2);
    for (const double end : {lower, upper})
      {
        add_point(end, size);
        levels.emplace(end, std::prev(levels.upper_bound(end))->second);
      }
    for (auto level = levels.find(lower); level->first < upper; ++level)
      level->second = std::min(level->second, size);
  }

  void
  SizeFunction::add_point(const double place, const double size)
  {
    if (size >= of_points(place, place))
      return;
    const auto added       = points.insert_or_assign(place, size).first;
    const auto is_undercut = [&](const auto &other) {
      return size + slope * std::abs(other->first - place) <= other->second;
    };
    while (added != points.begin() && is_undercut(std::prev(added)))
      points.erase(std::prev(added));
    while (std::next(added) != points.end() && is_undercut(std::next(added)))
      points.erase(std::next(added));
  }

  double
  SizeFunction::of_points(const double lower, const double upper) const
  {
    double least = HUGE_VAL;
    auto   next  = points.lower_bound(lower);
    if (next != points.begin())
      --next;
    for (bool is_beyond = false; next != points.end() && !is_beyond; ++next)
      {
        const auto [place, size] = *next;
        least                    = std::min(
          least, size + slope * std::max({0.0, place - upper, lower - place}));
        is_beyond = place > upper;
      }
    return least;
  }

  double
  SizeFunction::operator()(const double lower, const double upper) const
  {
    double least = of_points(lower, upper);
    for (auto level = std::prev(levels.upper_bound(lower));
         level != levels.end() && level->first <= upper;
         ++level)
      least = std::min(least, level->second);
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

    const double n =
      std::max(1.0, std::ceil(counts.back() - meshing::cell_slack));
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
