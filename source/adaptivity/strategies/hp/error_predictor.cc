#include "error_predictor.h"

#include <numeric>

#include "discretization/fe/cell_work.h"

namespace hpmaxwell
{
  namespace
  {
    /// 2^n for n from -8 on, without the call of std::ldexp().
    double
    power_of_two(const int n)
    {
      return (1U << (n + 8)) / 256.0;
    }
  } // namespace

  ErrorPredictor::ErrorPredictor(const Situation    &situation,
                                 const double        usual_rate,
                                 const std::uint32_t cell,
                                 const bool          within_band)
    : situation(situation)
    , cell(cell)
    , within_band(within_band)
    , dim(situation.field.space().grid.dim)
    , energy(std::accumulate(situation.estimate(cell, 0).spectrum.begin(),
                             situation.estimate(cell, 0).spectrum.end(),
                             0.0))
    , margin(1 + tuning::size_margin / dim)
  {
    const Space  &space  = situation.field.space();
    const CellId &id     = space.topology->extent(cell);
    const Limits &limits = situation.limits;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const AxisEstimate &estimate = situation.estimate(cell, d);
        Axis               &axis     = axes[d];
        axis.crossing  = space.grid.size(id, d) / space.topology->speed(cell);
        axis.crossings = situation.interval / axis.crossing / usual_rate;
        axis.carried   = estimate.carried();
        axis.spare_levels = space.layout(cell).may_be_bisected() ?
                              std::max(0, int(limits.max_level) - id.level[d]) :
                              0;
        axis.degree       = space.n(cell)[d] - 1;

        for (unsigned int p = std::min({limits.min_degree, axis.degree, 2U});
             p <= limits.max_degree;
             ++p)
          if (p <= axis.degree)
            {
              // Fit a sinusoid to the modes around each degree that the cell
              // has.
              const Sinusoid wave(estimate, p);
              axis.energy[p]    = wave.energy;
              axis.kh_square[p] = wave.kh_square;
              axis.breadth =
                situation.flux == Flux::upwind ? wave.breadth(p) : 1;
            }
          else
            {
              // The same sinusoid explains the modes that the cell lacks.
              axis.kh_square[p] = axis.kh_square[p - 1];
              axis.energy[p]    = axis.energy[p - 1];
            }
        for (int level_change = least_change;
             level_change <= std::min(largest_change, axis.spare_levels);
             ++level_change)
          table[d][level_change - least_change] = errors(d, level_change);
      }
  }

  /// The predicted squared error along an axis for each degree, if the cell's
  /// level changes by @p level_change. It has two terms. One is the error of
  /// representing the wave in such a cell, which follows from the first missing
  /// mode. The other is the damping or dispersion that adds up while the wave
  /// crosses such cells for the length of the run.
  ErrorPredictor::Row
  ErrorPredictor::errors(const unsigned int d, const int level_change) const
  {
    const Axis  &axis  = axes[d];
    const double parts = power_of_two(level_change);

    const double crossings = parts / axis.crossing * situation.end_time;
    const bool   upwind    = situation.flux == Flux::upwind;

    // The drift of amplitude or phase is the same in each cell that is crossed.
    // Its square is the relative squared error, up to the 2 of two unrelated
    // waves. Here x is (kh)^2.
    const auto lost = [&](const double x, const unsigned int degree) {
      const double damping = Sinusoid::error_rate(degree, x, Flux::upwind);
      const double drift =
        crossings *
        (upwind ?
           damping :
           std::max(damping, Sinusoid::error_rate(degree, x, Flux::centered)));
      return std::min(drift * drift, 2.0);
    };

    // If the sources' band is known, finer detail than its top cannot travel.
    // The error is then at most that of all the cell's energy at the top of the
    // band, which has this (kh)^2.
    const double top =
      std::pow(situation.estimate.band_limit * axis.crossing / parts, 2);
    const auto error = [&](const unsigned int wave, const unsigned int degree) {
      const double x = axis.kh_square[wave] / (parts * parts);
      const double travelling =
        axis.energy[wave] * axis.carried * axis.breadth * lost(x, degree);
      const double local = Sinusoid::error_factor(degree) * axis.energy[wave] *
                           Sinusoid::share(degree + 1, x);
      if (x <= top)
        return local + travelling;
      return std::min(travelling, energy * lost(top, degree)) +
             (within_band ? std::min(local,
                                     Sinusoid::error_factor(degree) * energy *
                                       Sinusoid::share(degree + 1, top)) :
                            local);
    };

    // A kink is a whole range of waves, which no single sinusoid explains. So
    // take the worst of up to three fits: that at the degree itself, that of
    // the shortest waves if the degree falls, and that of the long waves if the
    // cell grows.
    Row row{};
    for (unsigned int p = situation.limits.min_degree;
         p <= situation.limits.max_degree;
         ++p)
      {
        row[p] = error(p, p);
        if (const unsigned int shortest =
              std::min(axis.degree, situation.limits.max_degree);
            p < shortest && shortest > 1)
          row[p] = std::max(row[p], error(shortest, p));
        if (level_change < 0 && p > 2 && axis.degree > 1)
          row[p] = std::max(row[p], error(2, p));
      }
    return row;
  }

  inline ErrorPredictor::Work
  ErrorPredictor::with_axis(const Work         work,
                            const unsigned int d,
                            const int          level_change,
                            const unsigned int degree) const
  {
    const double parts = power_of_two(level_change), n = degree + 1;
    return {work.cells * parts,
            work.modes * n,
            work.rate + parts * rate_per_crossing(n) * axes[d].crossings,
            work.margin * (level_change == 0 ? 1 : margin)};
  }

  inline ErrorPredictor::Work
  ErrorPredictor::work_of(const Choice      &choice,
                          const unsigned int left_out) const
  {
    Work work;
    for (unsigned int d = 0; d < dim; ++d)
      if (d != left_out)
        work = with_axis(work, d, choice.level_change[d], choice.degree[d]);
    return work;
  }

  /// The work of a choice. Half of it grows with the unknowns alone. The other
  /// half also grows with the number of steps that they take, relative to the
  /// average cell's.
  inline double
  ErrorPredictor::cost(const Work &work) const
  {
    return work.cells * work_per_stage(work.modes, dim) * (1 + work.rate) / 2;
  }

  void
  ErrorPredictor::evaluate(Choice &choice) const
  {
    const Work work = work_of(choice);
    choice.cost     = cost(work) * work.margin;
    choice.error    = 0;
    for (unsigned int d = 0; d < dim; ++d)
      choice.error += tabulated(d, choice.level_change[d], choice.degree[d]);
  }

  double
  ErrorPredictor::error(const double multiplier) const
  {
    // A cell that would like to merge may not be allowed to. So expect the
    // worse of the errors with and without that.
    const Choice best = choose(multiplier);
    return *std::min_element(best.level_change.begin(),
                             best.level_change.end()) < 0 ?
             std::max(best.error, choose_degrees(0, multiplier).error) :
             best.error;
  }

  /// One step of a coordinate descent on error + multiplier * cost. It tries
  /// every degree, and the changes of level from @p from to @p to, along one
  /// axis.
  void
  ErrorPredictor::improve_axis(Choice            &choice,
                               const unsigned int d,
                               const double       multiplier,
                               const int          from,
                               const int          to) const
  {
    const Work across = work_of(choice, d);
    double     rest   = 0;
    for (unsigned int e = 0; e < dim; ++e)
      rest +=
        e == d ? 0 : tabulated(e, choice.level_change[e], choice.degree[e]);

    // Whole errors are compared, so that an axis gains nothing from resolving
    // what is round-off beside the others.
    double lowest = choice.error + multiplier * choice.cost;
    for (int level_change = from; level_change <= to; ++level_change)
      for (unsigned int p = situation.limits.min_degree;
           p <= situation.limits.max_degree;
           ++p)
        {
          const Work   work  = with_axis(across, d, level_change, p);
          const double price = cost(work) * work.margin,
                       error = rest + tabulated(d, level_change, p);

          // The cost rises with the degree, so no higher one can win either.
          if (rest + multiplier * price > lowest)
            break;
          if (error + multiplier * price < lowest)
            {
              lowest                 = error + multiplier * price;
              choice.level_change[d] = level_change;
              choice.degree[d]       = p;
              choice.cost            = price;
              choice.error           = error;
            }
        }
  }

  /// The best degrees for one change of level. It finds the best degree that
  /// all axes share, and then improves the axes in turn.
  ErrorPredictor::Choice
  ErrorPredictor::choose_degrees(const int    level_change,
                                 const double multiplier) const
  {
    Choice best, trial;
    for (unsigned int d = 0; d < dim; ++d)
      trial.level_change[d] = std::min(level_change, axes[d].spare_levels);
    for (unsigned int p = situation.limits.min_degree;
         p <= situation.limits.max_degree;
         ++p)
      {
        trial.degree.fill(p);
        evaluate(trial);
        if (best.cost == 0 || trial.error + multiplier * trial.cost <
                                best.error + multiplier * best.cost)
          best = trial;
        if (multiplier * trial.cost > best.error + multiplier * best.cost)
          break;
      }
    for (unsigned int d = 0;
         d < 2 * dim - 1 && situation.limits.anisotropic_p && dim > 1;
         ++d)
      improve_axis(best,
                   d % dim,
                   multiplier,
                   best.level_change[d % dim],
                   best.level_change[d % dim]);
    return best;
  }

  ErrorPredictor::Choice
  ErrorPredictor::choose(const double multiplier) const
  {
    // Try each size from the largest down, with all axes alike. Stop once the
    // mere number of cells would cost more than the best choice so far.
    Choice best = choose_degrees(least_change, multiplier);
    for (int level_change = least_change + 1; level_change <= largest_change;
         ++level_change)
      {
        if (multiplier *
              power_of_two(int(dim) * std::clamp(level_change, -2, 0)) >
            best.error + multiplier * best.cost)
          break;
        if (const Choice trial = choose_degrees(level_change, multiplier);
            trial.error + multiplier * trial.cost <
            best.error + multiplier * best.cost)
          best = trial;
      }

    // Then, if that is allowed, let each axis have a size of its own.
    for (unsigned int round = 0;
         round < 2 * dim && situation.limits.anisotropic_h && dim > 1;
         ++round)
      {
        const unsigned int d = round % dim;
        if (situation.limits.anisotropic_p)
          improve_axis(best,
                       d,
                       multiplier,
                       least_change,
                       std::min(largest_change, axes[d].spare_levels));
        else
          for (Choice trial = best; trial.level_change[d] > least_change;)
            {
              --trial.level_change[d];
              evaluate(trial);
              if (trial.error + multiplier * trial.cost <
                  best.error + multiplier * best.cost)
                best = trial;
            }
      }
    return best;
  }

  double
  ErrorPredictor::least_error() const
  {
    double sum = 0;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double *row =
          table[d]
               [std::min(largest_change, axes[d].spare_levels) - least_change]
                 .data();
        sum += *std::min_element(row + situation.limits.min_degree,
                                 row + situation.limits.max_degree + 1);
      }
    return sum;
  }

  /// The best degree up to @p highest along one axis of cells that are smaller
  /// than the chosen ones, and so pay more for it.
  unsigned int
  ErrorPredictor::degree_when_smaller(Choice             choice,
                                      const unsigned int d,
                                      const int          level_change,
                                      const Row         &row,
                                      const unsigned int highest,
                                      const double       multiplier) const
  {
    const int more = level_change - choice.level_change[d];
    for (unsigned int e = 0; e < dim; ++e)
      if (e == d || !situation.limits.anisotropic_h)
        {
          choice.level_change[e] += more;
          choice.degree[e] = std::min(choice.degree[e], highest);
        }
    unsigned int best   = highest;
    double       lowest = HUGE_VAL;
    for (choice.degree[d] = situation.limits.min_degree;
         choice.degree[d] <= highest;
         ++choice.degree[d])
      if (const double score =
            row[choice.degree[d]] + multiplier * cost(work_of(choice));
          score < lowest)
        std::tie(best, lowest) = std::pair(choice.degree[d], score);
    return best;
  }

  bool
  ErrorPredictor::demand(const double multiplier, Demand &result) const
  {
    const Limits      &limits = situation.limits;
    const Choice       choice = choose(multiplier);
    const unsigned int top =
      *std::max_element(choice.degree.begin(), choice.degree.begin() + dim);
    bool matters = false;
    for (unsigned int d = 0; d < dim; ++d)
      {
        // The error that this axis may have. One degree is about 1 / (p + 1) of
        // the cost, so an error of half that worth would not have paid for it.
        const double allowed =
          std::max(tabulated(d, choice.level_change[d], choice.degree[d]),
                   multiplier * choice.cost / (2 * choice.degree[d] + 2));

        // Demand the largest size that keeps this error at the highest chosen
        // degree. An axis with room to spare then does not force its size on
        // the neighbours, and one along which nothing varies demands nothing.
        int level_change = choice.level_change[d];
        while (level_change > least_change &&
               tabulated(d, level_change - 1, top) <= allowed)
          --level_change;
        if (level_change == least_change &&
            tabulated(d, least_change, limits.min_degree) <= allowed)
          continue;
        matters        = true;
        result.size[d] = std::ldexp(axes[d].crossing, -level_change);

        // List the degree for cells of that size, for half of it, and so on.
        // `keep` is the degree that would be best if work were cheaper. Between
        // the two a cell stays as it is.
        unsigned int need = top;
        for (unsigned int j = 0;
             j < result.need[d].size() &&
             (j == 0 || result.keep[d][j - 1] > limits.min_degree);
             ++j, ++level_change)
          {
            const Row row =
              level_change <= std::min(largest_change, axes[d].spare_levels) ?
                table[d][level_change - least_change] :
                errors(d, level_change);
            if (level_change < choice.level_change[d])
              while (need > choice.degree[d] && row[need - 1] <= allowed)
                --need;
            else
              need = level_change == choice.level_change[d] ?
                       choice.degree[d] :
                       degree_when_smaller(
                         choice, d, level_change, row, need, multiplier);
            result.need[d][j] = need;
            result.keep[d][j] =
              std::max(need,
                       degree_when_smaller(choice,
                                           d,
                                           level_change,
                                           row,
                                           std::min(need + 1,
                                                    limits.max_degree),
                                           multiplier * tuning::degree_margin));
          }
      }

    // If the band is known, only what lies within it can travel. The demand for
    // the whole field then holds for the cell itself alone.
    result.region = situation.surroundings(
      cell, std::isinf(situation.estimate.band_limit) || within_band);
    return matters;
  }
} // namespace hpmaxwell
