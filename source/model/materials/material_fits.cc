#include "material_fits.h"

#include <algorithm>
#include <functional>

#include "basis/decompositions.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// The fastest pole of a fit, over the top of the band. A step is at most
    /// 0.6 over that top, and the integrators take a rate of 3.7 over the step.
    constexpr double fastest = 6;

    /**
     * The strengths x >= 0 of Debye terms for which A x is nearest to one, by
     * the projected Gauss-Seidel method on the normal equations.
     *
     * In a band of about 1.5 to 1 it stops short of the minimum, with a misfit
     * of 0.3% for 0.2%, and keeps terms that non_negative_least_squares() would
     * drop. A checkpoint holds a field for each term and does not say which
     * terms these are, so it could not be resumed with the other method.
     */
    Eigen::VectorXd
    fit_strengths(const Eigen::MatrixXd &a)
    {
      const Eigen::MatrixXd normal = a.transpose().lazyProduct(a);
      const Eigen::VectorXd loads  = a.colwise().sum();
      Eigen::VectorXd       x      = Eigen::VectorXd::Zero(a.cols());
      for (unsigned int sweep = 0; sweep < 20000; ++sweep)
        for (Eigen::Index i = 0; i < x.size(); ++i)
          x[i] =
            std::max(0.0,
                     x[i] + (loads[i] - normal.col(i).dot(x)) / normal(i, i));
      return x;
    }

    /// An even number of them, at least two to a decade.
    std::vector<double>
    spread_rates(const double lowest, const double highest)
    {
      std::vector<double> rates(
        2 * std::size_t(std::ceil(std::log10(highest / lowest) + 0.5)));
      for (std::size_t k = 0; k < rates.size(); ++k)
        rates[k] =
          lowest * std::pow(highest / lowest, k / (rates.size() - 1.0));
      return rates;
    }

    /// The sum of high passes with the given @p rates that is nearest to an
    /// @p impedance of s.
    SkinEffect
    fit_impedance(const std::vector<double>             &rates,
                  const AngularBand                     &band,
                  const std::function<Complex(Complex)> &impedance)
    {
      // Z(s) = sum_k w_k s / (s + rate_k) + w_n is passive if no weight is
      // negative. Each frequency gives a row for either part of Z.
      const std::vector<double> samples = band.samples();
      const Eigen::Index        n       = rates.size();
      Eigen::MatrixXd           terms(2 * samples.size(), n + 1);
      Eigen::VectorXd           targets(terms.rows());
      Eigen::Index              row = 0;
      for (const double omega : samples)
        {
          // The real part gives the loss, and counts more. The imaginary one
          // gives way where it is far larger, which rates so low cannot follow.
          const Complex s(0, omega), z = impedance(s);
          for (const Complex scale : {Complex(3 / z.real()),
                                      Complex(0, -2 * z.real() / std::norm(z))})
            {
              for (Eigen::Index k = 0; k < n; ++k)
                terms(row, k) = (scale * s / (s + rates[k])).real();
              terms(row, n) = scale.real();
              targets[row]  = (scale * z).real();
              ++row;
            }
        }
      const Eigen::VectorXd weights =
        non_negative_least_squares(terms, targets);
      return {weights[n], rates, {weights.begin(), weights.begin() + n}};
    }
  } // namespace

  std::vector<double>
  AngularBand::samples() const
  {
    std::vector<double> all(64);
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = lowest * std::pow(highest / lowest, i / (all.size() - 1.0));
    return all;
  }

  void
  fit_loss_tangent(Material          &material,
                   const double       tangent,
                   const double       omega,
                   const AngularBand &band)
  {
    // With a permittivity of one above all poles, the condition is linear.
    const std::vector<double> rates =
      spread_rates(band.lowest / 1.5, 1.5 * band.highest);
    const std::vector<double> samples = band.samples();
    Eigen::MatrixXd           terms(samples.size(), rates.size());
    for (Eigen::Index i = 0; i < terms.rows(); ++i)
      for (Eigen::Index k = 0; k < terms.cols(); ++k)
        {
          const double x = samples[i] / rates[k];
          terms(i, k)    = (x / tangent - 1) / (1 + x * x);
        }
    Material              unit;
    const Eigen::VectorXd strengths = fit_strengths(terms);
    for (std::size_t k = 0; k < rates.size(); ++k)
      if (strengths[k] > 0)
        unit.relaxations.push_back({strengths[k], 1 / rates[k]});

    const Complex found  = unit.susceptibility(omega);
    const double  factor = tangent * material.permittivity / -found.imag();
    material.permittivity -= factor * found.real();
    for (const auto &[strength, time] : unit.relaxations)
      material.relaxations.push_back({factor * strength, time});
  }

  SkinEffect
  fit_skin_effect(const AngularBand &band)
  {
    return fit_impedance(spread_rates(band.lowest / 2, fastest * band.highest),
                         band,
                         [](const Complex s) { return std::sqrt(s); });
  }

  SkinEffect
  fit_layered_wall(const std::vector<MetalLayer> &layers,
                   const std::vector<double>     &rates,
                   const AngularBand             &band)
  {
    // Each layer is a transmission line with the impedance skin sqrt(s), and
    // the propagation constant (1 + j) over its skin depth.
    return fit_impedance(rates, band, [&](const Complex s) {
      Complex behind = 0;
      for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer)
        {
          const Complex own  = layer->skin * std::sqrt(s),
                        tanh = std::isinf(layer->thickness) ?
                                 1 :
                                 std::tanh(layer->thickness *
                                           std::sqrt(2.0 * s / band.lowest));
          behind = own * (behind + own * tanh) / (own + behind * tanh);
        }
      return behind;
    });
  }

  void
  slow_down_poles(Material          &material,
                  const AngularBand &band,
                  const double       accuracy)
  {
    // What slower poles may change of the permittivity, and of its loss.
    const double permittivity_error = std::min(1e-4, accuracy / 100),
                 loss_error         = std::min(1e-2, accuracy / 4);

    const Material            exact   = material;
    const std::vector<double> samples = band.samples();
    const auto                take    = [&](const Material &trial) {
      const bool is_same =
        std::all_of(samples.begin(), samples.end(), [&](const double omega) {
          const Complex right =
                          exact.permittivity + exact.susceptibility(omega),
                        error = trial.permittivity +
                                trial.susceptibility(omega) - right;
          return std::abs(error) <= permittivity_error * std::abs(right) &&
                 std::abs(error.imag()) <= loss_error * std::abs(right.imag());
        });
      if (is_same)
        material = trial;
      return is_same;
    };

    // Each change keeps the value at zero, and the first powers of s.
    for (std::size_t k = 0; k < exact.relaxations.size(); ++k)
      for (Material trial = material;
           trial.relaxations[k].time * band.highest < 1;)
        {
          auto &[strength, time] = trial.relaxations[k];
          trial.permittivity += strength /= 2;
          time *= 2;
          if (!take(trial))
            break;
        }
    for (std::size_t k = 0; k < exact.oscillators.size(); ++k)
      for (Material trial = material;
           trial.oscillators[k].resonance > 2 * band.highest;)
        {
          auto &[plasma, resonance, damping] = trial.oscillators[k];
          trial.permittivity += std::pow(plasma / resonance, 2) / 2;
          plasma /= 2;
          resonance /= std::sqrt(2);
          if (!take(trial))
            break;
        }
  }
} // namespace hpmaxwell
