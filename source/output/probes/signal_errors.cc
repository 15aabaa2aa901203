#include "signal_errors.h"

namespace hpmaxwell
{
  namespace
  {
    /// The largest magnitude among the components of E and Z H.
    double
    largest_component(const Point &electric,
                      const Point &magnetic,
                      const double impedance)
    {
      double largest = 0;
      for (unsigned int d = 0; d < 3; ++d)
        largest = std::max(
          {largest, std::abs(electric[d]), impedance * std::abs(magnetic[d])});
      return largest;
    }
  } // namespace

  Assessment
  assess_signal(ProbeSignal           signal,
                const MonitorResults &earlier,
                const double          impedance)
  {
    Assessment         assessment{"Probe " + signal.name};
    const ProbeSignal &now =
      assessment.result.probes.emplace_back(std::move(signal));

    double      peak      = 0;
    std::size_t last_peak = 0;
    for (std::size_t i = 0; i < now.electric.size(); ++i)
      if (const double height =
            largest_component(now.electric[i], now.magnetic[i], impedance);
          height >= peak)
        {
          peak      = height;
          last_peak = i;
        }
    assessment.is_zero = peak == 0;
    if (earlier.probes.empty())
      return assessment;

    const ProbeSignal &before = earlier.probes[0];
    const std::size_t  n_common =
      std::min(now.electric.size(), before.electric.size());
    double change = 0;
    for (std::size_t i = 0; i < n_common; ++i)
      change = std::max(change,
                        largest_component(now.electric[i] - before.electric[i],
                                          now.magnetic[i] - before.magnetic[i],
                                          impedance));

    // If the earlier pass ended before the peak, it tells nothing of that.
    if (peak > 0 && last_peak >= n_common)
      change = peak;

    // The error of a phase grows with the time, so a signal that is longer than
    // the earlier one has changed by that much more at its end.
    assessment.change = change == 0 ? 0 :
                                      change / std::max(peak, change) *
                                        now.electric.size() / n_common;
    return assessment;
  }
} // namespace hpmaxwell
