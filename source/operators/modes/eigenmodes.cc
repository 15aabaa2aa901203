#include "eigenmodes.h"

#include <hpmaxwell/model/errors.h>

#include <arpack/arpack.hpp>

#include <mutex>
#include <numeric>
#include <random>

// ARPACK's header brings C's name for the imaginary unit.
#undef I

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXcd;
  using Eigen::VectorXcd;

  namespace
  {
    /// Of the residual, relative to the eigenvalue.
    constexpr double tolerance = 1e-7;

    /// Modes are degenerate if their squares of the index differ by less than
    /// this part of the highest. A mesh of two cells to the radius splits those
    /// of a round guide by a tenth of it.
    constexpr double degenerate = 1e-3;

    /// The eigenvalue of the largest magnitude, by ARPACK's Arnoldi iteration.
    /// @p vector starts it, and becomes the eigenvector.
    Complex
    dominant_eigenvalue(
      const std::function<VectorXcd(const VectorXcd &)> &apply,
      VectorXcd                                         &vector,
      const double                                       accuracy)
    {
      // ARPACK keeps its state in static variables.
      static std::mutex     mutex;
      const std::lock_guard lock(mutex);

      const a_int n = vector.size(), n_basis = std::min(n, 10),
                  n_work = n_basis * (3 * n_basis + 5);
      VectorXcd residual = vector, vectors(3 * n), work(n_work),
                more(2 * n_basis), values(2);
      MatrixXcd             basis(n, n_basis);
      Eigen::VectorXd       real_work(n_basis);
      std::array<a_int, 11> options{1, 0, 300, 1, 0, 0, 1};
      std::array<a_int, 14> places{};
      a_int                 request = 0, status = 1;
      while (true)
        {
          arpack::naupd(request,
                        arpack::bmat::identity,
                        n,
                        arpack::which::largest_magnitude,
                        1,
                        accuracy,
                        residual.data(),
                        n_basis,
                        basis.data(),
                        n,
                        options.data(),
                        places.data(),
                        vectors.data(),
                        work.data(),
                        n_work,
                        real_work.data(),
                        status);
          if (std::abs(request) != 1)
            break;
          vectors.segment(places[1] - 1, n) =
            apply(vectors.segment(places[0] - 1, n));
        }

      std::vector<a_int> selected(n_basis);
      MatrixXcd          found(n, 2);
      if (status == 0)
        arpack::neupd(1,
                      arpack::howmny::ritz_vectors,
                      selected.data(),
                      values.data(),
                      found.data(),
                      n,
                      0,
                      more.data(),
                      arpack::bmat::identity,
                      n,
                      arpack::which::largest_magnitude,
                      1,
                      accuracy,
                      residual.data(),
                      n_basis,
                      basis.data(),
                      n,
                      options.data(),
                      places.data(),
                      vectors.data(),
                      work.data(),
                      n_work,
                      real_work.data(),
                      status);
      if (status != 0)
        throw RunError(message("the search for a port's modes has failed, with "
                               "ARPACK's status ",
                               status));
      vector = found.col(0);
      return values[0];
    }

    MatrixXcd
    orthonormal(const MatrixXcd &vectors)
    {
      return vectors.householderQr().householderQ() *
             MatrixXcd::Identity(vectors.rows(), vectors.cols());
    }

    MatrixXcd
    apply_to_columns(const ShiftedInverse &inverse, MatrixXcd vectors)
    {
      for (Index j = 0; j < vectors.cols(); ++j)
        vectors.col(j) = inverse(vectors.col(j));
      return vectors;
    }

    /// The propagation constants for the eigenvalues of @p restricted.
    MatrixXcd
    unshifted(const ShiftedInverse &inverse, const MatrixXcd &restricted)
    {
      return restricted.partialPivLu().inverse() +
             inverse.shift *
               MatrixXcd::Identity(restricted.rows(), restricted.cols());
    }

    /// An orthonormal basis of the modes that are nearer to the shift than zero
    /// is. A Krylov space holds only one of two degenerate modes, so each
    /// search starts anew, without the modes found so far.
    MatrixXcd
    nearest_modes(const ShiftedInverse &inverse,
                  const Index           size,
                  const unsigned int    limit)
    {
      MatrixXcd    found(size, 0);
      std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
      const auto   deflated = [&](const VectorXcd &u) -> VectorXcd {
        const VectorXcd image = inverse(u);
        return image - found * (found.adjoint() * image);
      };
      while (found.cols() < limit)
        {
          VectorXcd vector(size);
          for (Complex &entry : vector)
            entry = double(random()) / std::mt19937::max() - 0.5;
          vector = deflated(vector);
          if (std::abs(dominant_eigenvalue(deflated, vector, 1e-2) *
                       inverse.shift) < 1)
            break;
          dominant_eigenvalue(deflated, vector, tolerance);
          found.conservativeResize(Eigen::NoChange, found.cols() + 1);
          found.rightCols(1) = vector;
          found              = orthonormal(found);
        }
      return found;
    }
  } // namespace

  std::vector<Eigenspace>
  travelling_modes(const Pencil       &pencil,
                   const double        k,
                   const double        index,
                   const unsigned int  limit,
                   const Communicator &communicator)
  {
    const ShiftedInverse inverse(pencil, k, 1.02 * index * k, communicator);
    const MatrixXcd found = nearest_modes(inverse, pencil.mass.rows(), limit);
    if (found.cols() == 0)
      return {};
    const MatrixXcd betas =
      unshifted(inverse, found.adjoint() * apply_to_columns(inverse, found));
    const Eigen::ComplexEigenSolver<MatrixXcd> solver(betas);
    const VectorXcd                           &values = solver.eigenvalues();

    std::vector<Index> order;
    for (Index i = 0; i < values.size(); ++i)
      if (values[i].real() > std::abs(values[i].imag()))
        order.push_back(i);
    std::sort(order.begin(), order.end(), [&](const Index a, const Index b) {
      return values[a].real() > values[b].real();
    });

    std::vector<Eigenspace> modes;
    for (auto first = order.begin(); first != order.end();)
      {
        const auto last = std::find_if(first, order.end(), [&](const Index i) {
          return std::abs(values[i] * values[i] -
                          values[*first] * values[*first]) >
                 degenerate * std::pow(index * k, 2);
        });
        MatrixXcd  chosen(values.size(), last - first);
        for (Index j = 0; j < chosen.cols(); ++j)
          chosen.col(j) = solver.eigenvectors().col(*first++);
        chosen = orthonormal(chosen);
        modes.push_back({k, found * chosen, chosen.adjoint() * betas * chosen});
      }
    return modes;
  }

  std::optional<Eigenspace>
  continue_modes(const Pencil       &pencil,
                 const Eigenspace   &modes,
                 const double        k,
                 Complex             guess,
                 const Communicator &communicator)
  {
    // Inverse iteration. No mode grows, so the shift misses them all.
    Eigenspace next{k, modes.vectors, {}};
    for (unsigned int round = 0; round < 3; ++round, guess = next.beta())
      {
        const ShiftedInverse inverse(pencil,
                                     k,
                                     guess + Complex(0, 1e-4 * k),
                                     communicator);
        for (unsigned int i = 0; i < 12; ++i)
          {
            const MatrixXcd images = apply_to_columns(inverse, next.vectors),
                            restricted = next.vectors.adjoint() * images;
            const double residual = (images - next.vectors * restricted).norm();
            next.vectors          = orthonormal(images);
            next.betas            = unshifted(inverse, restricted);
            if (residual < tolerance * images.norm())
              {
                // The restriction belongs to the basis before the last step.
                const MatrixXcd change = next.vectors.adjoint() * images;
                next.betas =
                  change * next.betas * change.partialPivLu().inverse();
                return next;
              }
          }
      }
    return std::nullopt;
  }
} // namespace hpmaxwell
