#include "low_rank_current.h"

#include "basis/decompositions.h"
#include "model/sample_points.h"

namespace hpmaxwell
{
  LowRankCurrent::LowRankCurrent(const Source &source, const double duration)
    : source(source)
    , region(source.region())
    , duration(duration)
  {
    // Adaptive cross approximation: find the point and time at which the sum
    // misses most, add them as a pivot, and repeat. A faint mismatch may be the
    // edge of a feature that lies between the samples, so the worst sample of
    // each batch is followed uphill. The search ends after many batches that
    // find nothing.
    const unsigned int batch = 64;
    std::uint64_t      next  = 0;
    for (unsigned int idle = 0;
         idle < 256 / (1 + rank() / 4) && rank() < max_rank;
         ++idle)
      {
        Entry worst{};
        for (unsigned int i = 0; i < batch; ++i, ++next)
          if (const Entry entry = residual(sample_point(region, next),
                                           duration * evenly_spread(next, 3));
              entry.residual > worst.residual)
            worst = entry;
        if (worst.residual == 0 ||
            (worst = climb(worst)).residual <= 1e-10 * peak)
          continue;
        peak = std::max(peak, worst.residual);
        add_pivot(worst);
        idle = 0;
      }
  }

  LowRankCurrent::~LowRankCurrent() = default;

  std::vector<Point>
  LowRankCurrent::pivot_points() const
  {
    std::vector<Point> points;
    for (unsigned int k = 0; k < std::min(rank(), 12U); ++k)
      points.push_back(pivots[k].position);
    return points;
  }

  void
  LowRankCurrent::signals(const double time, double *values) const
  {
    // The sum is exact at the pivots' points x_j, so the signals solve
    // sum_k J(x_j, t_k) s_k = J(x_j, t).
    for (unsigned int j = 0; j < rank(); ++j)
      values[j] = source.current(pivots[j].position, time)[pivots[j].component];
    if (factors)
      factors->solve(values);
  }

  LowRankCurrent::Entry
  LowRankCurrent::residual(const Point &position, const double time) const
  {
    double values[max_rank];
    signals(time, values);
    Point  rest = source.current(position, time);
    double size = norm(rest);
    for (unsigned int k = 0; k < rank(); ++k)
      {
        const Point term = values[k] * source.current(position, pivots[k].time);
        rest             = rest - term;
        size += norm(term);
      }
    Entry entry{position, 0, time, 0};
    for (unsigned int d = 0; d < 3; ++d)
      if (std::abs(rest[d]) > std::max(entry.residual, 1e-11 * size))
        entry = {position, d, time, std::abs(rest[d])};
    return entry;
  }

  /// A compass search in space and time for a larger residual. The step shrinks
  /// when a round gains little.
  LowRankCurrent::Entry
  LowRankCurrent::climb(Entry entry) const
  {
    unsigned int moves = 0;
    for (double step = 0.125; step > 1e-4 && moves < 200; ++moves)
      {
        const double before = entry.residual;
        for (unsigned int d = 0; d < 4; ++d)
          for (const double move : {-step, step})
            {
              Entry trial = entry;
              if (d == 3)
                trial.time =
                  std::clamp(trial.time + move * duration, 0.0, duration);
              else if (region.size()[d] > 0)
                {
                  // Formulas may be singular on the box itself.
                  const double margin = 1e-6 * region.size()[d];
                  trial.position[d] =
                    std::clamp(trial.position[d] + move * region.size()[d],
                               region.lower[d] + margin,
                               region.upper[d] - margin);
                }
              else
                continue;
              if (trial = residual(trial.position, trial.time);
                  trial.residual > entry.residual)
                entry = trial;
            }
        if (entry.residual < 1.05 * before)
          step /= 3;
      }
    return entry;
  }

  void
  LowRankCurrent::add_pivot(const Entry &entry)
  {
    pivots.push_back(entry);
    Eigen::MatrixXd currents(rank(), rank());
    for (unsigned int j = 0; j < rank(); ++j)
      for (unsigned int k = 0; k < rank(); ++k)
        currents(j, k) = source.current(pivots[j].position,
                                        pivots[k].time)[pivots[j].component];
    factors = std::make_unique<PivotedLU>(std::move(currents));
  }

  bool
  LowRankCurrent::agrees(const Point &position, const double time) const
  {
    return residual(position, time).residual <= 1e-7 * peak;
  }
} // namespace hpmaxwell
