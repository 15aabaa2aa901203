#include "continuation.h"

#include <algorithm>

namespace hpmaxwell
{
  using Complex = std::complex<double>;

  Continuation::Continuation(const SampleRange &samples,
                             const double       level,
                             const double       longest)
    : n_signals(samples.n_signals)
    , negligible(1e-6 * level)
  {
    const std::size_t n_fitted = samples.length * 3 / 4;
    if (n_fitted < DampedSinusoids::least_length)
      return;
    const DampedSinusoids trial(samples.part(0, n_fitted));
    double                missed = 0;
    for (const double rest :
         trial.misprediction(samples.part(n_fitted, samples.length)))
      missed =
        std::isfinite(rest) ? std::max(missed, std::abs(rest)) : HUGE_VAL;
    if (missed > level)
      return;

    terms            = list_terms(DampedSinusoids(samples), samples.length - 1);
    Terms difference = list_terms(trial, samples.length - 1);
    duration         = time_to_fall(terms, level, longest);
    for (const Term &term : terms)
      if (term.height > level && std::isfinite(duration))
        quality =
          std::max(quality, std::abs(term.rate.imag() / term.rate.real()) / 2);

    // Few samples can make a term seem undamped, so both fits must say so.
    if (std::isinf(duration))
      {
        if (std::isinf(time_to_fall(difference, level, longest / 2)))
          error = missed;
        return;
      }

    for (Term &term : difference)
      for (Complex &amplitude : term.amplitudes)
        amplitude = -amplitude;
    difference.insert(difference.end(), terms.begin(), terms.end());
    error = missed;
    evaluate(difference, 1, 1, duration, [&](double, const double *values) {
      for (unsigned int s = 0; s < n_signals; ++s)
        error = std::max(error, std::abs(values[s]));
    });
  }

  Continuation::Terms
  Continuation::list_terms(const DampedSinusoids &model,
                           const std::size_t      last_sample) const
  {
    Terms all;
    for (std::size_t k = 0; k < model.poles.size(); ++k)
      {
        // Nothing passive grows, though noise may say so.
        const Complex rate = std::log(model.poles[k]),
                      aged = std::exp(rate * double(last_sample));
        Term term{{std::min(rate.real(), 0.0), rate.imag()}, {}};
        for (unsigned int s = 0; s < n_signals; ++s)
          {
            term.amplitudes.push_back(aged * model.amplitude(k, s));
            term.height =
              std::max(term.height, std::abs(term.amplitudes.back()));
          }
        if (term.height > negligible)
          all.push_back(std::move(term));
      }
    return all;
  }

  /// The sum of the terms' heights bounds each signal, and never rises.
  double
  Continuation::time_to_fall(const Terms &terms,
                             const double level,
                             const double longest)
  {
    const auto is_above = [&](const double time) {
      double sum = 0;
      for (const Term &term : terms)
        sum += term.height * std::exp(term.rate.real() * time);
      return sum > level;
    };
    if (!is_above(0))
      return 0;
    if (is_above(longest))
      return HUGE_VAL;
    double early = 0, late = longest;
    while (late - early > 1)
      {
        const double middle               = (early + late) / 2;
        (is_above(middle) ? early : late) = middle;
      }
    return late;
  }

  void
  Continuation::evaluate(
    const double                                       first,
    const double                                       step,
    const double                                       last,
    const std::function<void(double, const double *)> &take) const
  {
    evaluate(terms, first, step, last, take);
  }

  void
  Continuation::evaluate(
    Terms                                              all,
    const double                                       first,
    const double                                       step,
    const double                                       last,
    const std::function<void(double, const double *)> &take) const
  {
    std::vector<double> values(n_signals);
    for (std::size_t n = 0; first + n * step <= last; ++n)
      {
        const double time = first + n * step;
        std::fill(values.begin(), values.end(), 0);
        for (Term &term : all)
          if (term.height > 0)
            {
              const Complex factor = std::exp(term.rate * time);
              for (unsigned int s = 0; s < n_signals; ++s)
                values[s] += term.amplitudes[s].real() * factor.real() -
                             term.amplitudes[s].imag() * factor.imag();
              // Most terms die long before the last, and then cost nothing.
              if (term.height * term.height * std::norm(factor) <
                  negligible * negligible)
                term.height = 0;
            }
        take(time, values.data());
      }
  }
} // namespace hpmaxwell
