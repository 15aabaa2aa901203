#include "port_history.h"

#include <cassert>
#include <map>
#include <mutex>

#include "basis/decompositions.h"

namespace hpmaxwell
{
  namespace
  {
    using Weights = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;

    /// Row i has the weight of stage i in the coefficients of the powers of the
    /// part of the step. Where there are stages to spare, the least weights
    /// amplify round-off least.
    Weights
    taylor_weights(const TimeScheme &scheme)
    {
      // Column i has what stage i makes of each power at the step's start.
      const Eigen::Index n       = scheme.stages.size();
      Weights            moments = Weights::Zero(scheme.times.size(), n);
      moments.row(0).setOnes();
      for (Eigen::Index i = 0; i + 1 < n; ++i)
        for (Eigen::Index k = 1; k < moments.rows(); ++k)
          moments(k, i + 1) = moments(k, i - i % scheme.stages_per_factor) +
                              scheme.stages[i].step[0] * k * moments(k - 1, i);

      // The weights are large and cancel, so they need more digits than a
      // double has. Newton's iteration X <- 2 X - X A X doubles the number of
      // right ones.
      const Weights rough = pseudo_inverse(moments.cast<double>())
                              .cast<long double>(),
                    product = moments.lazyProduct(rough);
      return 2 * rough - rough.lazyProduct(product);
    }

    /// The same, computed once for each scheme that is used.
    const Weights &
    weights_of(const TimeScheme &scheme)
    {
      static std::mutex                    mutex;
      static std::map<Integrator, Weights> known;
      const std::lock_guard                lock(mutex);
      const auto [place, is_new] = known.try_emplace(scheme.integrator);
      if (is_new)
        place->second = taylor_weights(scheme);
      return place->second;
    }
  } // namespace

  PortHistory::PortHistory(const TimeScheme &scheme)
    : scheme(&scheme)
  {
  }

  void
  PortHistory::clear()
  {
    steps.clear();
  }

  void
  PortHistory::begin_step(const double time, const double step)
  {
    steps.push_back({time, step, {}});
  }

  void
  PortHistory::add_stage(const std::vector<double> &signals)
  {
    std::vector<double> &all = steps.back().signals;
    all.insert(all.end(), signals.begin(), signals.end());
  }

  void
  PortHistory::add_signals(const double time, std::vector<double> &sums) const
  {
    if (steps.empty())
      return;
    const Step &step =
      *std::find_if(steps.rbegin(), steps.rend() - 1, [&](const Step &each) {
        return each.time <= time;
      });
    const double part = (time - step.time) / step.length;
    assert(part > -1e-6 && part < 1 + 1e-6 && "a time outside the steps");

    const Weights &weights = weights_of(*scheme);
    for (std::size_t i = 0; i < step.signals.size() / sums.size(); ++i)
      {
        long double weight = 0;
        for (Eigen::Index k = weights.cols() - 1; k >= 0; --k)
          weight = weight * part + weights(i, k);
        for (std::size_t p = 0; p < sums.size(); ++p)
          sums[p] += double(weight) * step.signals[i * sums.size() + p];
      }
  }
} // namespace hpmaxwell
