#pragma once

#include <hpmaxwell/model/source.h>

#include <memory>

namespace hpmaxwell
{
  class PivotedLU;

  /**
   * A current as a short sum \f$J(x,t) = \sum_k J(x,t_k)\, s_k(t)\f$, found by
   * cross approximation. The profiles are projected once, and a step evaluates
   * the source at a few points only. All processes find the same.
   */
  class LowRankCurrent
  {
  public:
    /// Searches the times from zero to @p duration.
    LowRankCurrent(const Source &source, double duration);
    ~LowRankCurrent();

    /// Whether a short sum was found.
    bool
    succeeded() const
    {
      return !pivots.empty() && rank() < max_rank;
    }

    /// The number of products.
    unsigned int
    rank() const
    {
      return pivots.size();
    }

    /// \f$t_k\f$.
    double
    time(const unsigned int k) const
    {
      return pivots[k].time;
    }

    /// Writes all \f$s_k\f$.
    void
    signals(double time, double *values) const;

    /// Whether the sum is right at a point and time.
    bool
    agrees(const Point &position, double time) const;

    /// A few points at which the current shows how it goes in time.
    std::vector<Point>
    pivot_points() const;

    /// The number of products at which the search gives up.
    static constexpr unsigned int max_rank = 40;

  private:
    /// One value of the current, and what the sum misses of it.
    struct Entry
    {
      Point        position;
      unsigned int component;
      double       time;
      double       residual;
    };

    /// The component that the sum misses most, or zero if that is round-off.
    Entry
    residual(const Point &position, double time) const;
    Entry
    climb(Entry entry) const;
    void
    add_pivot(const Entry &entry);

    const Source      &source;
    const Box          region;
    const double       duration;
    std::vector<Entry> pivots;
    double             peak = 0;

    /// Of J at the pivots' points (rows) and times (columns).
    std::unique_ptr<const PivotedLU> factors;
  };
} // namespace hpmaxwell
