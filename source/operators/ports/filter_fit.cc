#include "filter_fit.h"

#include "basis/decompositions.h"

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXcd;
  using Eigen::MatrixXd;
  using Eigen::VectorXcd;
  using Eigen::VectorXd;
  using Complex = std::complex<double>;

  namespace
  {
    /// A mismatch that needs no more poles, -70 dB, and one that is worth any
    /// number.
    constexpr double good_enough = 3e-4, needed = 2e-3;

    /// What R t - r has across t only excites other modes, so it counts less.
    constexpr double across = 0.2;

    /// The weights of frequencies beside the band, where the mode is a guess.
    /// Without them the ends of a pulse's spectrum would linger.
    constexpr double below = 0.05, above = 0.002;

    /// The norm of R stays below this. The rest is for the errors of the
    /// quadrature on the faces, and for peaks between the frequencies tested.
    constexpr double passive = 0.97;

    /// The norm of q, which feeds nothing back, need only stay moderate.
    constexpr double moderate = 10;

    /// Of the weight of a frequency in a round. The sum that is largest changes
    /// from round to round, and a faster growth overshoots the limit.
    constexpr double growth = 1.1;

    /// One, and the responses of oscillators to real signals.
    class RationalBasis
    {
    public:
      /// No pole is much above the angular frequency @p top.
      RationalBasis(const std::vector<Complex> &poles, const double top)
        : poles(poles)
      {
        for (unsigned int k = 0; k < poles.size(); ++k)
          for (const Complex phase : {Complex(1), Complex(0, 1)})
            if (phase.imag() == 0 || poles[k].imag() != 0)
              terms.push_back({k, -poles[k].real() * phase});

        // Each peak is at least as wide as the damping of its pole.
        for (unsigned int i = 0; i <= 24; ++i)
          omegas.push_back(top * std::tan(i * pi / 49));
        for (const Complex &pole : poles)
          for (const double offset :
               {-2.0, -1.0, -0.6, -0.3, 0.0, 0.3, 0.6, 1.0, 2.0})
            omegas.push_back(std::abs(pole.imag() + offset * pole.real()));
      }

      Index
      size() const
      {
        return terms.size() + 1;
      }

      VectorXcd
      operator()(const double omega) const
      {
        const Complex s(0, omega);
        VectorXcd     values = VectorXcd::Ones(size());
        for (std::size_t i = 0; i < terms.size(); ++i)
          {
            const auto &[k, weight] = terms[i];
            values[i]               = (weight / (s - poles[k]) +
                         std::conj(weight) / (s - std::conj(poles[k]))) /
                        2.0;
          }
        return values;
      }

      /// Gives a filter the response with these @p factors.
      void
      write(const VectorXd &factors,
            const Index     to,
            const Index     from,
            PortFilter     &filter) const
      {
        filter.direct[to][from] = factors[size() - 1];
        for (std::size_t i = 0; i < terms.size(); ++i)
          filter
            .weights[(to * poles.size() + terms[i].first) * filter.n_mixtures +
                     from] += factors[i] * terms[i].second;
      }

      const std::vector<Complex> poles;
      std::vector<double>        omegas; ///< They cover the whole axis.

    private:
      std::vector<std::pair<unsigned int, Complex>> terms;
    };

    /// Asks that a linear map take the values of some functions to a target.
    struct Condition
    {
      double    omega;
      MatrixXcd map;
      VectorXcd target;
    };

    /// The factors of the basis in each function, as columns. A norm of their
    /// values is the size of their sum with the weights that @p largest gives.
    /// Where it passes a limit, that sum's square is added to those of the
    /// errors, and as in Lawson's method counts more each time.
    MatrixXd
    fit(const RationalBasis                               &basis,
        const std::vector<Condition>                      &conditions,
        const std::function<VectorXcd(const VectorXcd &)> &largest,
        const double                                       limit)
    {
      const Index n = basis.size(), n_functions = conditions[0].map.cols();
      MatrixXd    normal = MatrixXd::Zero(n * n_functions, n * n_functions),
               loads     = MatrixXd::Zero(n, n_functions);
      for (const auto &[omega, map, target] : conditions)
        {
          const VectorXcd values   = basis(omega);
          const MatrixXcd squares  = values.conjugate() * values.transpose(),
                          coupling = map.adjoint() * map;
          loads +=
            (values.conjugate() * (map.adjoint() * target).transpose()).real();
          for (Index j = 0; j < n_functions; ++j)
            for (Index i = j; i < n_functions; ++i)
              if (coupling(i, j) != 0.0)
                normal.block(n * i, n * j, n, n) +=
                  (coupling(i, j) * squares).real();
        }

      std::vector<double> weights(basis.omegas.size(), 1e-9);
      MatrixXd            penalty =
        1e-15 * normal.diagonal().maxCoeff() * MatrixXd::Identity(n, n);
      for (std::size_t i = 0; i < weights.size(); ++i)
        {
          const VectorXcd values = basis(basis.omegas[i]);
          penalty +=
            weights[i] * (values.conjugate() * values.transpose()).real();
        }
      for (Index i = 0; i < n_functions; ++i)
        normal.block(n * i, n * i, n, n) += penalty;

      // With enough of the penalty the functions vanish, so this ends.
      while (true)
        {
          MatrixXd factors = solve_positive_definite(normal, loads.reshaped())
                               .reshaped(n, n_functions);

          bool is_bounded = true;
          for (std::size_t i = 0; i < weights.size(); ++i)
            {
              const VectorXcd terms  = basis(basis.omegas[i]),
                              values = factors.transpose() * terms,
                              sum    = largest(values);
              if (const double ratio =
                    std::abs(sum.cwiseProduct(values).sum()) / limit;
                  ratio > 0.97)
                {
                  weights[i] *= growth;
                  is_bounded          = is_bounded && ratio <= 1;
                  const VectorXcd row = (terms * sum.transpose()).reshaped();
                  normal += weights[i] * (row.real() * row.real().transpose() +
                                          row.imag() * row.imag().transpose());
                }
            }
          if (is_bounded)
            return factors;
        }
    }

    /// The place of an entry of a symmetric matrix among the distinct ones.
    Index
    packed(const Index i, const Index j)
    {
      return std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j);
    }

    MatrixXcd
    unpacked(const VectorXcd &entries, const Index m)
    {
      return MatrixXcd::NullaryExpr(m, m, [&](const Index i, const Index j) {
        return entries[packed(i, j)];
      });
    }

    PortFilter
    fit_with(const RationalBasis                &basis,
             const std::vector<Characteristics> &samples)
    {
      const Index            m = samples[0].along.size();
      std::vector<Condition> conditions;
      for (const auto &[omega, t, r, weight] : samples)
        {
          MatrixXcd map = MatrixXcd::Zero(m, packed(m, 0)), rows(m + 1, m);
          rows << across * MatrixXcd::Identity(m, m), t.transpose();
          for (Index i = 0; i < m; ++i)
            for (Index j = 0; j < m; ++j)
              map(i, packed(i, j)) = weight * t[j];
          conditions.push_back({omega, rows * map, weight * rows * r});
        }
      const MatrixXd reflection = fit(
        basis,
        conditions,
        [m](const VectorXcd &entries) {
          const MatrixXcd matrix = unpacked(entries, m);
          const VectorXcd right =
                            hermitian_eigenpairs(matrix.adjoint() * matrix)
                              .vectors.col(m - 1),
                          left = (matrix * right).normalized().conjugate();
          VectorXcd weights    = VectorXcd::Zero(entries.size());
          for (Index i = 0; i < m; ++i)
            for (Index j = 0; j < m; ++j)
              weights[packed(i, j)] += left[i] * right[j];
          return weights;
        },
        passive);

      conditions.clear();
      for (const auto &[omega, t, r, weight] : samples)
        conditions.push_back(
          {omega,
           weight * MatrixXcd::Identity(m, m),
           weight *
             (t - unpacked(reflection.transpose() * basis(omega), m) * r)});
      const MatrixXd measure = fit(
        basis,
        conditions,
        [](const VectorXcd &values) -> VectorXcd {
          return values.normalized().conjugate();
        },
        moderate);

      PortFilter filter(m, 0);
      filter.poles      = basis.poles;
      filter.n_mixtures = m;
      filter.mixtures   = Matrix(m, m);
      filter.weights.resize((m + 1) * filter.rest().size());
      for (Index j = 0; j < m; ++j)
        {
          filter.mixtures[j][j] = 1;
          for (Index i = 0; i < m; ++i)
            basis.write(reflection.col(packed(i, j)), i, j, filter);
          basis.write(measure.col(j), m, j, filter);
        }
      return filter;
    }

    /// @p n poles that are spread over the band, and a few for what lies beside
    /// it: other modes above, and a cutoff or a conductivity's rate below.
    std::vector<Complex>
    choose_poles(const unsigned int n,
                 const double       lowest,
                 const double       highest,
                 const double       cutoff,
                 const bool         is_lossy)
    {
      const double         width = highest - lowest;
      std::vector<Complex> poles;
      poles.reserve(n);
      for (unsigned int k = 0; k < n; ++k)
        poles.emplace_back(-width * std::min(1.0, 3.0 / n),
                           lowest + (k + 0.5) / n * width);
      if (n > 0)
        poles.emplace_back(-0.4 * width, highest + 0.5 * width);
      if (n < 2)
        return poles;
      poles.emplace_back(-0.1 * width, highest + 0.2 * width);
      if (cutoff > 0)
        for (const Complex &pole : cutoff_poles)
          poles.push_back(cutoff * pole);
      else
        for (double rate = highest / 2;
             rate > (is_lossy && n > 3 ? lowest / 8 : highest / 4);
             rate /= 3)
          poles.emplace_back(-rate);
      return poles;
    }

    /// The factors from all inputs of a filter to all its outputs.
    MatrixXcd
    responses(const PortFilter &filter, const double omega)
    {
      return MatrixXcd::NullaryExpr(filter.n_profiles + 1,
                                    filter.n_inputs,
                                    [&](const Index i, const Index j) {
                                      return filter.response(i, j, omega);
                                    });
    }

    /// The @p samples, and guesses beside the band. There the polynomials of a
    /// launch must grow more slowly than the pulse falls.
    std::vector<Characteristics>
    beside_band(const std::vector<Characteristics> &samples,
                const PulseDerivatives             &pulse)
    {
      std::vector<Characteristics> extended = samples;
      for (unsigned int i = 1; i <= 12; ++i)
        for (const Characteristics *end : {&samples.front(), &samples.back()})
          {
            Characteristics &guess = extended.emplace_back(*end);
            guess.omega += (end == &samples.back() ? 0.1 : -0.1) * i *
                           (pulse.highest - pulse.lowest);
            guess.weight *= guess.omega > 0 ? above : 0;
          }
      return extended;
    }

    /// Of the square of a launch's error. It is level across the pulse's band.
    double
    launch_weight(const PulseDerivatives &pulse,
                  const double            omega,
                  const double            weight)
    {
      return std::pow(weight * std::min(1.0, 10 * pulse.spectrum(omega)), 2);
    }

    double
    worst_impurity(const PortFilter                   &filter,
                   const std::vector<Characteristics> &samples,
                   const PulseDerivatives             &pulse)
    {
      double worst = 0;
      for (const Characteristics &sample : samples)
        worst = std::max(worst,
                         std::sqrt(
                           launch_weight(pulse, sample.omega, sample.weight)) *
                           FilterErrors(filter, sample, &pulse).impurity);
      return worst;
    }
  } // namespace

  PortFilter
  fit_filter(const std::vector<Characteristics> &samples, const double cutoff)
  {
    const double lowest = samples.front().omega, highest = samples.back().omega;

    // A conductivity changes a line's mode the more, the lower the frequency.
    const bool is_lossy = samples[0].against.imag().norm() > 0.02;

    std::vector<Characteristics> extended = samples;
    for (unsigned int i = 0; i < 4; ++i)
      {
        const Characteristics &first = samples.front(), &last = samples.back();
        if (cutoff == 0 && !is_lossy)
          extended.push_back(
            {i * lowest / 4,
             first.along.real(),
             first.against.real(),
             below * (1 - lowest / highest) * (1 - lowest / highest)});
        extended.push_back({highest + (i + 1) * (highest - lowest) / 8,
                            last.along,
                            last.against,
                            above / (i + 1)});
      }

    PortFilter best;
    double     least = HUGE_VAL;
    for (const unsigned int n : {0, 1, 3, 7, 12})
      {
        const PortFilter filter = fit_with(
          RationalBasis(choose_poles(n, lowest, highest, cutoff, is_lossy),
                        highest),
          extended);
        double error = 0;
        for (const Characteristics &sample : samples)
          error =
            std::max(error,
                     sample.weight * FilterErrors(filter, sample).mismatch);
        // More poles ring for longer, and must be worth it.
        if (!(error >= least / (least > needed ? 1 : 2)))
          std::tie(best, least) = std::pair(filter, error);
        if (least < (n < 7 ? good_enough : needed))
          break;
      }
    return best;
  }

  PortFilter
  with_launch(const PortFilter                   &filter,
              const std::vector<Characteristics> &samples,
              const PulseDerivatives             &pulse)
  {
    const Index m = filter.n_profiles, n = PulseDerivatives::size;
    MatrixXd    normal = MatrixXd::Zero(n, n), loads = MatrixXd::Zero(n, 2 * m);
    for (const auto &[omega, t, r, weight] : beside_band(samples, pulse))
      {
        VectorXcd values(n), target(2 * m);
        for (Index i = 0; i < n; ++i)
          values[i] = pulse.response(i, omega);
        target << t, r;
        const double square = launch_weight(pulse, omega, weight);
        normal += square * (values.conjugate() * values.transpose()).real();
        loads += square * (values.conjugate() * target.transpose()).real();
      }
    normal.diagonal() *= 1 + 1e-12;
    const MatrixXd factors = solve_positive_definite(normal, loads);

    PortFilter result = filter;
    result.n_inputs   = m + n;
    result.direct     = Matrix(m + 1, m + n);
    result.mixtures   = Matrix(m, m + n);
    for (Index j = 0; j < m; ++j)
      {
        result.mixtures[j][j] = 1;
        for (Index i = 0; i <= m; ++i)
          result.direct[i][j] = filter.direct[i][j];
        for (Index k = 0; k < n; ++k)
          {
            result.mixtures[j][m + k] = -factors(k, m + j);
            result.direct[j][m + k] += factors(k, j);
            for (Index i = 0; i <= m; ++i)
              result.direct[i][m + k] -=
                filter.direct[i][j] * factors(k, m + j);
          }
      }
    return result;
  }

  PortFilter
  with_relaxing_launch(const PortFilter                   &filter,
                       const std::vector<Characteristics> &samples,
                       const PulseDerivatives             &pulse)
  {
    std::vector<std::size_t> relaxing;
    for (std::size_t k = 0; k < filter.poles.size(); ++k)
      if (filter.poles[k].imag() == 0)
        relaxing.push_back(k);
    const double before = worst_impurity(filter, samples, pulse);
    if (relaxing.empty() || before < needed)
      return filter;

    // Below the band the mode is a guess, which keeps the slow states small.
    std::vector<Characteristics> extended = beside_band(samples, pulse);
    for (const double part : {0.5, 0.2, 0.05})
      {
        Characteristics &guess = extended.emplace_back(samples.front());
        guess.omega *= part;
        guess.weight *= above;
      }

    // The outputs should be t - R r, and last -q . r. Fit what they lack.
    const Index m = filter.n_profiles, n_signals = PulseDerivatives::size,
                n   = n_signals + relaxing.size();
    MatrixXd normal = MatrixXd::Zero(n, n), loads = MatrixXd::Zero(n, m + 1);
    for (const auto &[omega, t, r, weight] : extended)
      {
        VectorXcd values(n);
        for (Index i = 0; i < n_signals; ++i)
          values[i] = pulse.response(i, omega);
        for (std::size_t i = 0; i < relaxing.size(); ++i)
          values[n_signals + i] =
            1.0 / (1.0 - Complex(0, omega) / filter.poles[relaxing[i]]);
        const MatrixXcd response = responses(filter, omega);
        VectorXcd       lack     = -response.leftCols(m) * r -
                         response.rightCols(n_signals) * values.head(n_signals);
        lack.head(m) += t;
        const double square = launch_weight(pulse, omega, weight);
        normal += square * (values.conjugate() * values.transpose()).real();
        loads += square * (values.conjugate() * lack.transpose()).real();
      }
    normal.diagonal() *= 1 + 1e-10;
    const MatrixXd factors = solve_positive_definite(normal, loads);

    // One more mixture, which is the pulse itself.
    PortFilter result = filter;
    result.n_mixtures = m + 1;
    result.mixtures   = Matrix(m + 1, filter.n_inputs);
    std::copy(filter.mixtures.entries.begin(),
              filter.mixtures.entries.end(),
              result.mixtures.entries.begin());
    result.mixtures[m][m]     = 1;
    const std::size_t n_poles = filter.poles.size();
    result.weights.assign((m + 1) * n_poles * (m + 1), 0);
    for (Index i = 0; i <= m; ++i)
      {
        for (std::size_t k = i * n_poles; k < (i + 1) * n_poles; ++k)
          std::copy_n(&filter.weights[k * m], m, &result.weights[k * (m + 1)]);
        for (Index k = 0; k < n_signals; ++k)
          result.direct[i][m + k] += factors(k, i);
        for (std::size_t k = 0; k < relaxing.size(); ++k)
          result.weights[(i * n_poles + relaxing[k]) * (m + 1) + m] =
            -filter.poles[relaxing[k]] * factors(n_signals + k, i);
      }
    return worst_impurity(result, samples, pulse) < before / 2 ? result :
                                                                 filter;
  }

  FilterErrors::FilterErrors(const PortFilter       &filter,
                             const Characteristics  &mode,
                             const PulseDerivatives *pulse)
  {
    const VectorXcd &t = mode.along, &r = mode.against;
    const Index      m          = t.size();
    const MatrixXcd  response   = responses(filter, mode.omega);
    const MatrixXcd  reflection = response.topLeftCorner(m, m);
    const VectorXcd  q = response.row(m).head(m), ideal = t - reflection * r,
                    returned = reflection * t - r;
    VectorXcd launched       = VectorXcd::Zero(m + 1);
    if (pulse)
      {
        const auto factors = pulse->true_responses(mode.omega);
        for (unsigned int k = 0; k < factors.size(); ++k)
          launched += factors[k] * response.col(m + k);
      }

    // Whatever other modes there are, the waves v that enter and w that leave
    // hold the amplitudes a = t . v - r . w and b = t . w - r . v. With
    // v = launched + R w these are
    //   a = t . launched + returned . w,   b = ideal . w - r . launched.
    // Only in the small terms, returned and q - ideal, is w = a r + b t.
    const auto product = [](const VectorXcd &a, const VectorXcd &b) {
      return a.cwiseProduct(b).sum();
    };
    const VectorXcd  sent = launched.head(m), misread = q - ideal;
    Eigen::Matrix2cd of_waves, of_signals;
    of_waves << 1.0 - product(returned, r), -product(returned, t),
      product(misread, r), 1.0 + product(misread, t);
    of_signals << product(sent, t), 0, -launched[m] - product(sent, r), 1;
    calibration = solve_linear(of_waves, of_signals);

    // What has another profile than the mode's comes back in part, and then
    // meets those small terms.
    const auto stray = [&](const VectorXcd &found) {
      return (found - product(found, t) / product(ideal, t) * ideal).norm();
    };
    const double sensitivity = returned.norm() + stray(q);
    mismatch = std::abs(product(returned, t)) + returned.norm() * sensitivity;
    impurity = stray(sent);
    launch_error = impurity * sensitivity;
  }
} // namespace hpmaxwell
