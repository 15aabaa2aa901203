#include "resonance_errors.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// What is fainter than this part of the signals is kept for the next pass,
    /// in which it may be stronger, but is not listed.
    constexpr double faintest_listed = 1e-4;

    /// The least 1 / Q that is told from zero: a hundredth of that of 1e6.
    constexpr double least_loss = 1e-8;

    /// The one of the @p poles that is nearest to @p rate, or else zero.
    Complex
    nearest_pole(const ComplexArray &poles, const Complex rate)
    {
      Complex nearest = 0;
      for (const Complex pole : poles)
        if (std::abs(pole - rate) < std::abs(nearest - rate))
          nearest = pole;
      return nearest;
    }
  } // namespace

  bool
  ResonanceErrors::is_listed(const RingingMode     &mode,
                             const ResonanceSearch &search) const
  {
    return band.lowest <= mode.frequency() &&
           mode.frequency() <= band.highest &&
           mode.amplitude() >= faintest_listed * search.peak;
  }

  void
  ResonanceErrors::fill(const ResonanceSearch &search,
                        ResonanceList         &list) const
  {
    list = {list.name, list.excited_port};
    for (const RingingMode &mode : search.found)
      {
        list.poles.push_back(mode.rate);
        if (!is_listed(mode, search))
          continue;
        const bool is_undamped = is_lossless || mode.loss() < least_loss;
        list.frequencies.push_back(mode.frequency());
        list.qualities.push_back(is_undamped ? HUGE_VAL : 1 / mode.loss());
        list.amplitudes.push_back(mode.amplitude());
        list.errors.push_back(std::abs(mode.doubt) / mode.rate.imag() +
                              round_off);
      }
  }

  /// The error that a @p shift of the pole s means. It moves the frequency by
  /// the part |shift| / Im s, and 1 / Q by 2 Re shift / Im s. The relative
  /// error of Q may be ten times the accuracy, and 1% in any case.
  double
  ResonanceErrors::error_of(const RingingMode &mode, const Complex shift) const
  {
    const double of_frequency = std::abs(shift) / mode.rate.imag();
    if (is_lossless)
      return of_frequency;
    const double of_loss = 2 * std::abs(shift.real() / mode.rate.imag()),
                 weight  = accuracy > 0 ? std::min(0.1, 100 * accuracy) : 0.1;
    return std::max(of_frequency,
                    weight * of_loss / std::max(mode.loss(), 100 * least_loss));
  }

  double
  ResonanceErrors::of_fit(const ResonanceSearch &search) const
  {
    double largest = 0;
    for (const RingingMode &mode : search.found)
      if (is_listed(mode, search))
        largest = std::max(largest, error_of(mode, mode.doubt));
    return largest;
  }

  /// Adds to each doubt the distance from the nearest @p earlier pole, and
  /// returns the largest error that this means.
  double
  ResonanceErrors::compare(ResonanceSearch    &search,
                           const ComplexArray &earlier) const
  {
    std::vector<RingingMode> kept;
    double                   largest = 0;
    Complex                  last_match;
    for (RingingMode mode : search.found)
      {
        const Complex match  = nearest_pole(earlier, mode.rate),
                      change = mode.rate - match;
        mode.doubt += Complex(std::abs(change.real()), std::abs(change.imag()));
        if (is_listed(mode, search))
          largest = std::max(largest, error_of(mode, change));

        // A mesh splits a degenerate mode, but by less in each pass. So two
        // modes are one if their distance is below both their change and the
        // accuracy, and has itself changed by more than half.
        const Complex split =
          kept.empty() ? HUGE_VAL : mode.rate - kept.back().rate;
        const bool is_narrow =
          std::abs(
            split)<std::min(std::abs(change), accuracy * mode.rate.imag()),
                   is_unsteady = std::abs(split - (match - last_match))>
            std::abs(split) / 2;
        if (is_narrow && is_unsteady)
          kept.back() = merged(kept.back(), mode);
        else
          kept.push_back(mode);
        last_match = match;
      }
    search.found = kept;
    return largest;
  }

  Assessment
  ResonanceErrors::assess(ResonanceSearch       search,
                          const MonitorResults &earlier,
                          ResonanceList        &list) const
  {
    Assessment assessment{"Resonances " + list.name};
    assessment.truncation = of_fit(search);
    assessment.is_zero    = search.found.empty();

    // The next pass must see the split of a mode, so it gets them unmerged.
    fill(search, list);
    assessment.result.resonances = {list};
    if (!earlier.resonances.empty())
      assessment.change = compare(search, earlier.resonances[0].poles);
    fill(search, list);

    for (const RingingMode &mode : search.found)
      if (is_listed(mode, search) && !is_lossless)
        assessment.quality =
          std::max(assessment.quality, 1 / std::abs(mode.loss()));
    return assessment;
  }
} // namespace hpmaxwell
