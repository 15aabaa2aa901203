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
    : clock(1 / (TailFit::kept_per_period * top_frequency(context)))
    , fit(n_mixtures, clock.interval(), TailFit::kept_per_period)
  {
  }

  void
  FieldMixtures::start(const Run &run)
  {
    current = &run;
    if (run.resumed)
      return;
    clock.reset();
    fit.reset();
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
    fit.add(*current, snapshot.time, sums);
  }

  double
  FieldMixtures::truncation_error()
  {
    // Only what is left can be under way, and a mesh that adapts spoils a fit.
    const double rest = std::sqrt(last);
    return peak > 0 ?
             share * std::min(rest, fit.misprediction()) / std::sqrt(peak) :
             0;
  }

  void
  FieldMixtures::serialize(Archive &archive)
  {
    archive(peak, last);
    clock.serialize(archive);
    fit.serialize(archive);
  }
} // namespace hpmaxwell
