#pragma once

#include <hpmaxwell/model/archive.h>

namespace hpmaxwell
{
  /// Ticks at time zero and at every multiple of an interval, without drift.
  class Clock
  {
  public:
    /// With an @p interval of zero it ticks at every step.
    explicit Clock(double interval = 0);

    /// The time between ticks.
    double
    interval() const
    {
      return period;
    }

    /// The time of the next tick; infinity if any step will do.
    double
    next_time() const;

    /// Whether a tick is due at @p time, to round-off. It is then used up,
    /// along with any that were missed.
    bool
    tick(double time);

    /// Goes back to before time zero.
    void
    reset();

    /// Saves or loads how far it has come. The interval may change in between.
    void
    serialize(Archive &archive);

  private:
    double
    ticks_until(double time) const;

    double period;
    double now     = -1;
    double n_ticks = 0;
  };
} // namespace hpmaxwell
