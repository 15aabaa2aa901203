#include "error_budget.h"

namespace hpmaxwell
{
  double
  stepping_error_rate(const Estimate   &estimate,
                      const Stepper    &stepper,
                      const TimeScheme &scheme,
                      const double      scale,
                      const double      duration)
  {
    const Space &space = *estimate.space;
    // The modes around the order weigh the frequencies as the error does.
    const unsigned int order = scheme.order;
    return std::sqrt(
      space.communicator.sum(space.n_cells, [&](const std::size_t c) {
        double weight = 0;
        for (unsigned int d = 0; d < space.grid.dim && space.is_physical(c);
             ++d)
          {
            const AxisEstimate &axis = estimate(c, d);
            const Sinusoid      wave(axis, std::min(space.n(c)[d] - 1U, order));
            const double omega = axis.mobility * std::sqrt(wave.kh_square) *
                                 space.topology->speed(c) /
                                 space.grid.size(space.topology->extent(c), d);
            const double rate =
              std::min(omega * scheme.error_per_radian(omega * scale *
                                                       stepper.step() /
                                                       stepper.n_steps(c)),
                       1 / duration);
            weight += std::pow(wave.energy * rate * rate, 1.0 / (order + 1));
          }
        // The squares of the axes' frequencies add up.
        return std::pow(weight, order + 1);
      }));
  }
} // namespace hpmaxwell
