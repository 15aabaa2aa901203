#include <gtest/gtest.h>

#include <random>

#include "output/ringing/resonance_search.h"
#include "output/ringing/tail_judge.h"

namespace hpmaxwell::tests
{
  namespace
  {
    /// The term a exp(-pi f t / Q) cos(2 pi f t + phase).
    struct Line
    {
      std::complex<double>
      rate() const
      {
        return {-pi * frequency / quality, 2 * pi * frequency};
      }

      double frequency, quality, amplitude;
    };

    /// No line is above the frequency one.
    constexpr double tick = 1.0 / 16;

    /// Two signals, in which each line has phases of its own.
    std::vector<double>
    ring(const std::vector<Line> &lines,
         const double             periods,
         const double             noise)
    {
      std::mt19937                     random(7);
      std::normal_distribution<double> normal;
      std::vector<double>              samples;
      for (unsigned int n = 0; n * tick < periods; ++n)
        for (const unsigned int s : {0, 1})
          {
            double &value = samples.emplace_back(noise * normal(random));
            for (unsigned int k = 0; k < lines.size(); ++k)
              value += (std::polar(lines[k].amplitude, 1.0 * s * (k + 1)) *
                        std::exp(lines[k].rate() * (n * tick)))
                         .real();
          }
      return samples;
    }

    ResonanceSearch
    search(const std::vector<Line> &lines,
           const double             periods,
           const double             noise)
    {
      const std::vector<double> samples = ring(lines, periods, noise);
      return {{samples.data(), samples.size() / 2, 2}, tick, 0.4, 1};
    }

    /// Of signals that ring freely from time zero on.
    TailJudge
    judge_of(const std::vector<double> &samples, const unsigned int n_signals)
    {
      const std::size_t n = samples.size() / n_signals;
      Clock             clock(tick);
      clock.tick((n - 1) * tick);
      return {{samples.data(), n, n_signals}, clock, 16, 0};
    }

    /// The stated and the true error of the first signal's transform, over a
    /// scale of one.
    std::pair<double, double>
    extrapolate(const std::vector<Line>   &lines,
                const double               periods,
                const double               noise,
                const std::vector<double> &frequencies)
    {
      const std::vector<double>   samples = ring(lines, periods, noise);
      const std::size_t           n       = samples.size() / 2;
      const TailJudge::Completion found =
        judge_of(samples, 2)
          .complete({frequencies, std::vector(frequencies.size(), 1.0)});

      double largest = 0;
      for (const double frequency : frequencies)
        {
          std::complex<double> tail = 0;
          for (const Line &line : lines)
            for (const std::complex<double> rate :
                 {line.rate(), std::conj(line.rate())})
              {
                const auto ratio = std::exp(
                  (rate - std::complex(0.0, 2 * pi * frequency)) * tick);
                tail += line.amplitude / 2 * tick * std::pow(ratio, n) /
                        (1.0 - ratio);
              }
          largest =
            std::max(largest,
                     std::abs(
                       (found.tail ? found.tail->transform(frequency)[0] : 0) -
                       tail));
        }
      return {found.estimate.error, largest};
    }
  } // namespace

  TEST(TailJudge, GivesTheSumOfAnEndlessSignal)
  {
    // The last sample is none of those that are kept.
    const auto [stated, error] =
      extrapolate({{0.5, 1e4, 1e-3}, {0.52, 40, 0.1}, {0.9, 5, 1}},
                  20.15,
                  0,
                  {0.45, 0.5, 0.55});
    EXPECT_LT(error, 1e-5);
    EXPECT_LT(stated, 1e-4);
  }

  TEST(TailJudge, FindsAFaintResonance)
  {
    // It is a tenth of the result at its frequency, and lies under strong lines
    // and noise. No short run may be sure of a wrong
    // sum.
    std::vector<double> frequencies;
    for (int i = -20; i <= 20; ++i)
      frequencies.push_back(0.6 + 1e-6 * i);
    for (const double quality : {1e3, 1e4, 1e5})
      {
        const std::vector<Line> lines  = {{0.6, quality, 0.4 / quality},
                                          {0.55, 10, 1},
                                          {0.7, 20, 1},
                                          {0.3, 3, 1}};
        double                  stated = HUGE_VAL, error = 0;
        for (double periods = 4; stated > 1e-3 && periods < 300; periods *= 1.2)
          std::tie(stated, error) =
            extrapolate(lines, periods, 1e-10, frequencies);
        EXPECT_LT(stated, 1e-3) << quality;
        EXPECT_LT(error, 4e-3) << quality;
      }
  }

  TEST(TailJudge, FailsOnAnEchoThatItHasNotSeen)
  {
    std::vector<double> samples;
    for (double time = 0; time < 30; time += tick)
      samples.push_back(
        (std::exp(-time) + 0.01 * std::exp(-std::pow(time - 28, 2))) *
        std::sin(4 * time));
    EXPECT_GT(judge_of(samples, 1).complete({{0.6}, {1}}).estimate.error, 5e-3);
  }

  TEST(ResonanceSearch, FindsQFromTenToAMillion)
  {
    const std::vector<Line> lines = {{0.45, 10, 1},
                                     {0.58, 1e6, 0.01},
                                     {0.66, 100, 0.3},
                                     {0.8, 1e4, 0.1}};
    std::vector<Line>       all   = lines;
    all.insert(all.end(), {{0.2, 50, 1}, {1.3, 1e3, 1}, {0.7, 2, 1}});
    const ResonanceSearch result = search(all, 60, 1e-12);
    EXPECT_FALSE(result.is_incomplete);
    ASSERT_EQ(result.found.size(), lines.size());
    for (std::size_t k = 0; k < lines.size(); ++k)
      {
        EXPECT_NEAR(result.found[k].frequency() / lines[k].frequency, 1, 1e-6);
        EXPECT_NEAR(result.found[k].loss() * lines[k].quality, 1, 1e-3);
        EXPECT_NEAR(result.found[k].amplitude() / lines[k].amplitude,
                    std::sqrt(2),
                    1e-3);
      }
  }

  TEST(ResonanceSearch, TellsAClosePairFromADegenerateOne)
  {
    // Over the whole signal, the pair drifts apart by a hundredth of a period.
    const ResonanceSearch pair =
      search({{0.7, 1e4, 1}, {0.7002, 3e3, 0.5}}, 50, 1e-9);
    ASSERT_EQ(pair.found.size(), 2U);
    EXPECT_NEAR(pair.found[1].frequency() - pair.found[0].frequency(),
                2e-4,
                2e-6);

    for (const double split : {0.0, 1e-10, 1e-9})
      {
        const ResonanceSearch one =
          search({{0.7, 1e4, 1}, {0.7 + split, 1e4, 0.5}}, 50, 1e-7);
        ASSERT_EQ(one.found.size(), 1U) << split;
        EXPECT_NEAR(one.found[0].frequency(), 0.7, 1e-7);
      }
  }

  TEST(ResonanceSearch, ListsNoNoise)
  {
    EXPECT_TRUE(search({}, 80, 1).found.empty());
    EXPECT_EQ(search({{0.7, 200, 1}}, 80, 1e-3).found.size(), 1U);
  }
} // namespace hpmaxwell::tests
