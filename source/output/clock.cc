#include "clock.h"

#include <cmath>
#include <limits>

namespace hpmaxwell
{
  Clock::Clock(const double interval)
    : period(interval)
  {
  }

  double
  Clock::next_time() const
  {
    return period > 0 ? n_ticks * period :
                        std::numeric_limits<double>::infinity();
  }

  double
  Clock::ticks_until(const double time) const
  {
    // The time loop merges times within 1e-9 of a step, and no step is longer
    // than the interval.
    return period > 0 && time >= 0 ?
             std::floor(time / period * (1 + 1e-15) + 4e-9) + 1 :
             0;
  }

  bool
  Clock::tick(const double time)
  {
    const double before = n_ticks;
    now                 = time;
    n_ticks             = std::max(before, ticks_until(time));
    return period == 0 || n_ticks > before;
  }

  void
  Clock::reset()
  {
    *this = Clock(period);
  }

  void
  Clock::serialize(Archive &archive)
  {
    archive(now);
    n_ticks = ticks_until(now);
  }
} // namespace hpmaxwell
