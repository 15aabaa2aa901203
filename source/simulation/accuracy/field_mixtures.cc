#include "field_mixtures.h"

#include <random>

namespace hpmaxwell
{
  namespace
  {
    /// Each is predicted for several samples, so few are enough.
    constexpr unsigned int n_mixtures = 2;

    /// The end of a run gets an eighth of the accuracy. What is under way
    /// counts in full only if all of it goes into one result at one time, so it
    /// may be half the accuracy.
    constexpr double share = 0.25;

    constexpr std::size_t n_signs = 8192;

    /// Twice the same, so that a cell may start anywhere.
    const std::vector<float> &
    signs()
    {
      static const std::vector<float> all = [] {
        std::vector<float> list(2 * n_signs);
        std::mt19937       random;
        for (std::size_t i = 0; i < n_signs; ++i)
          list[i] = list[i + n_signs] = random() % 2 ? 1 : -1;
        return list;
      }();
      return all;
    }

    /// A cell's part of a mixture. It does not depend on who owns the cell.
    double
    mix(const Field        &field,
        const std::uint32_t cell,
        const unsigned int  mixture)
    {
      const Space  &space = field.space();
      const CellId &id    = space.topology->ids[cell];
      std::uint64_t hash  = mixture;
      for (const std::uint64_t index : id.index)
        hash = (hash + index + 1) * 0x9e3779b97f4a7c15;
      const float *sign = &signs()[(hash >> 32) % n_signs];

      const std::size_t n =
        std::min<std::size_t>(n_components * space.n_modes(cell), n_signs);
      double sum = 0;
      with_number(field.precision(), [&](auto zero) {
        const auto *numbers = field.data<decltype(zero)>(cell);
#pragma omp simd reduction(+ : sum)
        for (std::size_t i = 0; i < n; ++i)
          sum += sign[i] * numbers[i];
      });
      const Material &material = space.topology->material(cell);
      return sum * std::sqrt(space.grid.measure(id) / material.speed());
    }
  } // namespace

  FieldMixtures::FieldMixtures(const MonitorContext &context)
    : clock(1 / (TailJudge::fitted_per_period * context.model.bands.top))
    , mixtures(n_mixtures, TailJudge::fitted_per_period)
  {
  }

  void
  FieldMixtures::start(const Run &run)
  {
    current = &run;
    if (run.resumed)
      return;
    clock.reset();
    mixtures.reset();
    peak = 0;
  }

  double
  FieldMixtures::next_time() const
  {
    return clock.next_time();
  }

  void
  FieldMixtures::record(const Snapshot &snapshot)
  {
    if (!clock.tick(snapshot.time))
      return;
    last = snapshot.field.norm_square();
    peak = std::max(peak, last);
    if (snapshot.time < current->sources_end)
      return;

    const Space        &space = snapshot.field.space();
    std::vector<double> sums(n_mixtures);
    for (unsigned int m = 0; m < n_mixtures; ++m)
      sums[m] = Communicator(space.communicator.n_threads)
                  .sum(space.n_cells, [&](const std::size_t c) {
                    return space.is_physical(c) ? mix(snapshot.field, c, m) : 0;
                  });
    space.communicator.sum(sums.data(), sums.size());
    mixtures.add(sums);
  }

  double
  FieldMixtures::truncation_error()
  {
    if (peak == 0)
      return 0;

    // Only what is left of the field can be under way. That bound also ends a
    // run on a mesh that adapts, whose changes spoil any fit.
    const TailJudge judge(mixtures.range(),
                          clock,
                          TailJudge::fitted_per_period,
                          current->sources_end);
    return share * std::min(std::sqrt(last), judge.misprediction()) /
           std::sqrt(peak);
  }

  void
  FieldMixtures::serialize(Archive &archive)
  {
    archive(peak, last);
    clock.serialize(archive);
    mixtures.serialize(archive);
  }
} // namespace hpmaxwell
