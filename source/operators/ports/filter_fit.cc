#include "filter_fit.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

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
    /// A mismatch that needs no more poles: -80 dB.
    constexpr double good_enough = 1e-4;

    /// The norm of R stays below this. The rest is for the errors of the
    /// quadrature on the faces, and for peaks between the frequencies tested.
    constexpr double passive = 0.97;

    /// The norm of q, which feeds nothing back, need only stay moderate.
    constexpr double moderate = 3;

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
          filter.weights[(to * poles.size() + terms[i].first) * filter.size +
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

    /// The factors of the basis in each function, as columns. A multiple of
    /// their squares on the whole axis is added to the sum of the errors'
    /// squares: the least that keeps their @p norm below a limit everywhere.
    MatrixXd
    fit(const RationalBasis                            &basis,
        const std::vector<Condition>                   &conditions,
        const std::function<double(const VectorXcd &)> &norm,
        const double                                    limit)
    {
      const Index n = basis.size(), n_functions = conditions[0].map.cols();
      MatrixXd    normal = MatrixXd::Zero(n * n_functions, n * n_functions),
               loads     = MatrixXd::Zero(n, n_functions),
               penalty   = MatrixXd::Zero(n, n);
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
      for (const double omega : basis.omegas)
        penalty += (basis(omega).conjugate() * basis(omega).transpose()).real();
      penalty += 1e-6 * basis.omegas.size() * MatrixXd::Identity(n, n);

      // With enough of the penalty the functions vanish, so this ends.
      for (double multiple = 1e-9;; multiple *= 4)
        {
          MatrixXd system = normal;
          for (Index i = 0; i < n_functions; ++i)
            system.block(n * i, n * i, n, n) += multiple * penalty;
          MatrixXd factors =
            system.ldlt().solve(loads.reshaped()).reshaped(n, n_functions);
          if (std::all_of(basis.omegas.begin(),
                          basis.omegas.end(),
                          [&](const double omega) {
                            return !(norm(factors.transpose() * basis(omega)) >
                                     limit);
                          }))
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
          MatrixXcd map = MatrixXcd::Zero(m, packed(m, 0));
          for (Index i = 0; i < m; ++i)
            for (Index j = 0; j < m; ++j)
              map(i, packed(i, j)) = weight * t[j];
          conditions.push_back({omega, map, weight * r});
        }
      const MatrixXd reflection = fit(
        basis,
        conditions,
        [m](const VectorXcd &entries) {
          const MatrixXcd matrix = unpacked(entries, m);
          return std::sqrt(
            Eigen::SelfAdjointEigenSolver<MatrixXcd>(matrix.adjoint() * matrix,
                                                     Eigen::EigenvaluesOnly)
              .eigenvalues()[m - 1]);
        },
        passive);

      conditions.clear();
      for (const auto &[omega, t, r, weight] : samples)
        {
          const VectorXcd q =
            t - unpacked(reflection.transpose() * basis(omega), m) * r;
          VectorXcd target(m + 1);
          target << q, -r.cwiseProduct(q).sum();
          conditions.push_back({omega,
                                weight * MatrixXcd::Identity(m + 1, m + 1),
                                weight * target});
        }
      const MatrixXd launch = fit(
        basis,
        conditions,
        [](const VectorXcd &values) { return values.norm(); },
        moderate);

      PortFilter filter(m);
      filter.poles      = basis.poles;
      filter.n_mixtures = filter.size;
      filter.mixtures   = Matrix(filter.size, filter.size);
      filter.weights.resize(filter.size * filter.rest().size());
      for (Index i = 0; i <= m; ++i)
        {
          filter.mixtures[i][i] = 1;
          for (Index j = 0; j <= m; ++j)
            basis.write(std::max(i, j) < m ? reflection.col(packed(i, j)) :
                                             launch.col(std::min(i, j)),
                        i,
                        j,
                        filter);
        }
      return filter;
    }

    /// @p n poles that are spread over the band, and a few for what lies just
    /// below it: a cutoff, or a conductivity's rate.
    std::vector<Complex>
    choose_poles(const unsigned int n,
                 const double       lowest,
                 const double       highest,
                 const double       cutoff)
    {
      const double         width = highest - lowest;
      std::vector<Complex> poles;
      poles.reserve(n);
      for (unsigned int k = 0; k < n; ++k)
        poles.emplace_back(-width * std::min(1.0, 3.0 / n),
                           lowest + (k + 0.5) / n * width);
      if (n > 2 && lowest - cutoff < width && cutoff > lowest / 4)
        for (const Complex &pole : cutoff_poles)
          poles.push_back(cutoff * pole);
      else if (n > 2)
        for (double rate = lowest / 4; rate < width / 2; rate *= 3)
          poles.emplace_back(-rate);
      return poles;
    }
  } // namespace

  PortFilter
  fit_filter(const std::vector<Characteristics> &samples, const double cutoff)
  {
    const double lowest = samples.front().omega, highest = samples.back().omega;
    PortFilter   best;
    double       least = HUGE_VAL;
    for (const unsigned int n : {0, 2, 3, 5, 8})
      {
        const PortFilter filter =
          fit_with(RationalBasis(choose_poles(n, lowest, highest, cutoff),
                                 highest),
                   samples);
        double error = 0;
        for (const Characteristics &sample : samples)
          error = std::max(error, sample.weight * mismatch(filter, sample));
        if (!(error >= least))
          std::tie(best, least) = std::pair(filter, error);
        if (least < good_enough)
          break;
      }
    return best;
  }

  double
  mismatch(const PortFilter &filter, const Characteristics &mode)
  {
    const auto &[omega, t, r, weight] = mode;
    const Index     m                 = t.size();
    const MatrixXcd response =
      MatrixXcd::NullaryExpr(m + 1, m + 1, [&](const Index i, const Index j) {
        return filter.response(i, j, mode.omega);
      });

    // For the mode that only leaves, and for that which only enters: what the
    // filter adds to the entering mode, and to the outgoing signal.
    MatrixXcd inputs(m + 1, 2), outputs(m + 1, 2);
    inputs << t, r, 0, 1;
    outputs << r, t, 1, 0;
    const MatrixXcd errors = response * inputs - outputs;
    return std::max((t.transpose() * errors.topRows(m)).cwiseAbs().maxCoeff(),
                    errors.row(m).cwiseAbs().maxCoeff());
  }
} // namespace hpmaxwell
