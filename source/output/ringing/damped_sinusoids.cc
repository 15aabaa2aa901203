#include "damped_sinusoids.h"

#include <cassert>
#include <random>

#include "basis/decompositions.h"

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXcd;
  using Eigen::MatrixXd;
  using Eigen::VectorXcd;

  namespace
  {
    /// A matrix whose rows are stretches of successive samples. Each row is a
    /// sum of the sinusoids, so the matrix's rank is their number. Any linear
    /// combination of the signals has the same poles, so with more than three
    /// signals, three random combinations at each shift stand for all.
    MatrixXd
    hankel_matrix(const SampleRange &samples, const Index n_columns)
    {
      const Index n_shifts   = samples.length - n_columns + 1,
                  n_mixtures = std::min(samples.n_signals, 3U);
      MatrixXd         rows  = MatrixXd::Zero(n_shifts * n_mixtures, n_columns);
      std::minstd_rand random;
      for (Index i = 0; i < rows.rows(); ++i)
        for (unsigned int s = 0; s < samples.n_signals; ++s)
          {
            const double factor =
              samples.n_signals == n_mixtures ?
                s == i % n_mixtures :
                2.0 * random() / std::minstd_rand::max() - 1;
            for (Index j = 0; j < n_columns && factor != 0; ++j)
              rows(i, j) += factor * samples(i / n_mixtures + j, s);
          }
      return rows;
    }

    /// The number of singular values above the noise. Noise gives a plateau, on
    /// which the last quarter of them lies if there are enough samples.
    /// Anything below 1e-11 of the largest is the SVD's own round-off.
    Index
    count_sinusoids(const Eigen::VectorXd &singular_values)
    {
      const double noise =
        std::max(1e-11 * singular_values[0],
                 3 * singular_values[singular_values.size() * 3 / 4]);
      return (singular_values.array() > noise).count();
    }

    /// The matrix pencil method. The leading right singular vectors span the
    /// sequences z_k^n.
    VectorXcd
    find_poles(const SampleRange &samples)
    {
      // Hua and Sarkar find the least variance from a third to a half.
      const Index n = samples.length * 2 / 5;
      const auto [values, vectors] =
        right_singular_pairs(hankel_matrix(samples, n));
      const Index rank = count_sinusoids(values);
      if (rank == 0)
        return {};

      // A shift by one sample multiplies each sequence by its pole. So the
      // poles are the eigenvalues of the matrix that takes the vectors to their
      // shifts.
      const MatrixXd earlier = vectors.topLeftCorner(n - 1, rank),
                     later   = vectors.bottomLeftCorner(n - 1, rank);
      return eigenvalues_of(least_squares(earlier, later));
    }
  } // namespace

  DampedSinusoids::DampedSinusoids(const SampleRange &samples)
    : length(samples.length)
  {
    assert(length >= least_length && length <= most_length);
    // Nothing passive grows, but noise may move an undamped pole outwards.
    for (const Complex pole : find_poles(samples))
      if (std::abs(pole) > 1e-3 && std::log(std::abs(pole)) * length < 1)
        poles.push_back(pole);
    if (poles.empty())
      return;

    // The amplitudes are a least-squares fit with the Vandermonde matrix. Tiny
    // powers are cut to zero before they become denormal.
    MatrixXcd matrix = MatrixXcd::Ones(length, poles.size());
    for (Index k = 0; k < matrix.cols(); ++k)
      for (Index n = 1; n < matrix.rows(); ++n)
        matrix(n, k) =
          std::norm(matrix(n - 1, k)) > 1e-60 ? matrix(n - 1, k) * poles[k] : 0;
    powers = std::make_unique<PivotedQR>(std::move(matrix));
    const MatrixXcd values =
      Eigen::Map<const MatrixXd>(samples.first, samples.n_signals, length)
        .transpose();
    const MatrixXcd found = powers->solve(values);
    amplitudes.assign(found.data(), found.data() + found.size());
  }

  DampedSinusoids::DampedSinusoids(DampedSinusoids &&) noexcept = default;
  DampedSinusoids::~DampedSinusoids()                           = default;

  std::vector<double>
  DampedSinusoids::misprediction(const SampleRange &samples) const
  {
    std::vector<double> rest(samples.first,
                             samples.first +
                               samples.length * samples.n_signals);
    for (std::size_t k = 0; k < poles.size(); ++k)
      {
        Complex power = std::pow(poles[k], double(length));
        for (std::size_t n = 0; n < samples.length; ++n, power *= poles[k])
          for (unsigned int s = 0; s < samples.n_signals; ++s)
            rest[n * samples.n_signals + s] -= (amplitude(k, s) * power).real();
      }
    return rest;
  }

  std::vector<DampedSinusoids::Complex>
  DampedSinusoids::weights(const std::vector<Complex> &factors) const
  {
    if (poles.empty())
      return std::vector<Complex>(length);
    const VectorXcd found = powers->solve_transposed(
      Eigen::Map<const VectorXcd>(factors.data(), factors.size()));
    return {found.begin(), found.end()};
  }
} // namespace hpmaxwell
