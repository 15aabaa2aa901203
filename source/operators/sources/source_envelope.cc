#include "source_envelope.h"

#include <hpmaxwell/model/model.h>

#include <algorithm>
#include <cmath>

#include "model/sample_points.h"

namespace hpmaxwell
{
  void
  SourceEnvelope::add(const std::function<std::vector<double>(double)> &signal,
                      const double duration)
  {
    const unsigned int  n = 8192;
    History             history{duration / n, {}};
    double              peak = 0, curvature = 0;
    std::vector<double> squares, bends;
    for (unsigned int i = 0; i <= n; ++i)
      {
        const std::vector<double> now    = signal(i * history.interval);
        double                    square = 0;
        for (const double value : now)
          square += value * value;
        squares.push_back(square);
        history.progress.push_back(peak = std::max(peak, square));

        // A short difference sees the signal's smooth parts and none of its
        // jumps.
        const double delta  = history.interval / 64,
                     middle = (i + 0.377) * history.interval;
        if (i == n)
          break;
        const std::vector<double> a = signal(middle - delta),
                                  b = signal(middle),
                                  c = signal(middle + delta);
        double bend                 = 0;
        for (std::size_t k = 0; k < now.size(); ++k)
          bend += std::pow((a[k] - 2 * b[k] + c[k]) / (delta * delta), 2);
        bends.push_back(bend);
      }
    if (peak == 0)
      return;

    // A jump or kink that does fall between the three is one outlier.
    for (unsigned int i = 1; i < n; ++i)
      curvature = std::max(curvature, std::min(bends[i - 1], bends[i]));
    dominant  = std::max(dominant, std::pow(curvature / peak, 0.25));
    frequency = std::max({frequency, 1.5 * dominant, 4 / duration});

    for (unsigned int i = 0; i <= n; ++i)
      {
        history.progress[i] /= peak;
        if (squares[i] > 1e-13 * peak)
          end = std::max(end, (i + 1) * history.interval);
      }
    histories.push_back(std::move(history));
  }

  double
  SourceEnvelope::progress(const double time) const
  {
    double largest = histories.empty();
    for (const History &history : histories)
      largest = std::max(
        largest,
        history.progress[std::min<double>(std::ceil(time / history.interval),
                                          history.progress.size() - 1)]);
    return largest;
  }

  double
  frequency_of_formulas(const Model &model, const double duration)
  {
    SourceEnvelope envelope;
    for (const auto &source : model.sources)
      if (!source->waveform())
        {
          const Box                region = source->region();
          const std::vector<Point> points = {region.center(),
                                             sample_point(region, 1),
                                             sample_point(region, 2)};
          envelope.add(
            [&](const double time) {
              std::vector<double> values;
              for (const Point &point : points)
                for (const double value : source->current(point, time))
                  values.push_back(value);
              return values;
            },
            duration);
        }
    return envelope.dominant / (2 * pi);
  }
} // namespace hpmaxwell
