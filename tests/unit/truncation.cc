// What a TailJudge finds missing from Fourier sums that get no tail.

#include <random>

#include "monitor_fixture.h"
#include "output/ringing/recent_samples.h"
#include "output/ringing/tail_judge.h"

namespace
{
  using namespace hpmaxwell;

  /// The real part of amplitude exp(rate t).
  struct Ringing
  {
    std::complex<double> amplitude, rate;

    /// The transform of what comes after @p time.
    std::complex<double>
    transform_after(const double time, const double frequency) const
    {
      const std::complex<double> turn(0, 2 * pi * frequency),
        p = rate - turn, q = std::conj(rate) - turn;
      return -(amplitude * std::exp(p * time) / p +
               std::conj(amplitude) * std::exp(q * time) / q) /
             2.0;
    }
  };

  /// Takes a signal up to @p end at 16 samples a unit of time, while the
  /// sources are on.
  std::vector<double>
  find_missing(const std::function<double(double)> &signal,
               const double                         end,
               const std::vector<double>           &frequencies)
  {
    RecentSamples samples(1, 16);
    Clock         clock(1.0 / 16);
    for (double t = 0; t <= end; t = clock.next_time())
      {
        clock.tick(t);
        samples.add({signal(t)});
      }
    return TailJudge(samples.range(), clock, 16, HUGE_VAL).missing(frequencies);
  }

  /// A pulse, and some ringing.
  std::function<double(double)>
  pulse_and(const std::vector<Ringing> &ringing)
  {
    return [ringing](const double t) {
      double value = std::exp(-std::pow(t - 8, 2) / 4) * std::sin(5 * t);
      for (const Ringing &each : ringing)
        value += (each.amplitude * std::exp(each.rate * t)).real();
      return value;
    };
  }

  TEST(Truncation, FindsWhatAResonanceStillAdds)
  {
    std::mt19937                     random(1);
    std::uniform_real_distribution<> unit;
    for (unsigned int trial = 0; trial < 40; ++trial)
      {
        const double center = 0.6 + 0.3 * unit(random),
                     q      = std::pow(10, 2 + 3 * unit(random)),
                     end    = 100 + 500 * unit(random);
        const Ringing ringing{std::polar(1 / q, 2 * pi * unit(random)),
                              {-pi * center / q, 2 * pi * center}};
        const std::vector<double> frequencies = {center,
                                                 center * (1 + 1 / q),
                                                 0.8 * center};
        const std::vector<double> found =
          find_missing(pulse_and({ringing}), end, frequencies);
        for (unsigned int f = 0; f < 3; ++f)
          EXPECT_NEAR(found[f] /
                        std::abs(ringing.transform_after(end + 1.0 / 32,
                                                         frequencies[f])),
                      1,
                      0.2)
            << "Q = " << q << ", end " << end << ", frequency " << f;
      }
  }

  TEST(Truncation, FindsNothingAfterAPulse)
  {
    EXPECT_LT(find_missing(pulse_and({}), 18, {0.8})[0], 1e-4);
    EXPECT_GT(find_missing(pulse_and({}), 9, {0.8})[0], 0.1);
  }

  TEST(Truncation, FindsASharpResonanceBesideAStrongerOne)
  {
    const Ringing sharp{1e-4, {-1e-4, 2 * pi * 0.7}},
      broad{1e-2, {-1e-2, 2 * pi * 0.71}};
    const double right = std::abs(sharp.transform_after(100 + 1.0 / 32, 0.7) +
                                  broad.transform_after(100 + 1.0 / 32, 0.7));
    EXPECT_NEAR(find_missing(pulse_and({sharp, broad}), 100, {0.7})[0] / right,
                1,
                1e-2);
  }

  /// The warnings at the end of a run in a closed domain.
  std::string
  verdict(const RecentSamples &samples, const double energy_left)
  {
    const tests::Folder folder;
    tests::Bench        bench("set Dimension = 1\n" +
                         tests::section("Mesh",
                                        "Lower corner=0|Upper corner=1"),
                       folder);
    bench.remesh(0);
    Snapshot snapshot    = bench.snapshot();
    snapshot.energy_left = energy_left;
    Clock clock(1.0 / 16);
    clock.tick(10);
    TailJudge(samples.range(), clock, 16, 0)
      .finish({{1}, {1}}, {bench.context, 1e-2}, snapshot, bench.run, "Port a");
    return bench.warnings;
  }

  /// The upgrade of a checkpoint of format 2 leaves only these samples.
  TEST(Truncation, JudgesByTheMagnitudesOfOnePeriod)
  {
    for (const double last : {1.0, 1e-4})
      {
        std::vector<double> magnitudes(16);
        magnitudes.back() = last;
        Archive saved;
        saved(magnitudes);

        Archive       old(saved.bytes());
        RecentSamples samples(1, 16);
        samples.serialize(old);
        EXPECT_EQ(verdict(samples, 0).find("Port a: the signal is truncated") !=
                    std::string::npos,
                  last == 1);
      }
  }

  TEST(Truncation, FindsAPulseThatNoSignalShowsYet)
  {
    RecentSamples silence(1, 16);
    for (unsigned int n = 0; n <= 160; ++n)
      silence.add({0});
    EXPECT_EQ(verdict(silence, 1e-4), "");
    EXPECT_NE(verdict(silence, 0.3).find("30% of the pulse's energy"),
              std::string::npos);
  }
} // namespace
