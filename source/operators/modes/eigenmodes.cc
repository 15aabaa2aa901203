#include "eigenmodes.h"

#include <hpmaxwell/model/box.h>
#include <hpmaxwell/model/errors.h>

#include <arpack/arpack.hpp>

#include <mutex>
#include <numeric>
#include <random>

#include "basis/decompositions.h"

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
    constexpr double residual_tolerance = 1e-7;

    /**
     * Modes are degenerate if their squares of beta differ by less than this.
     * A mesh of two cells to the radius splits those of a round guide by a
     * ten-thousandth of the square of the slowest wavenumber. In a guide that
     * is many wavelengths wide, distinct modes lie closer. There the mesh errs
     * by a part of the square of the transverse wavenumber, and modes are
     * (pi / width)^2 apart at least.
     */
    double
    degenerate_spread(const Complex      beta,
                      const double       k,
                      const SearchRange &range)
    {
      const double square = std::pow(range.index_of_materials * k, 2);
      return std::min(1e-3 * square,
                      1e-2 * std::abs(square - beta * beta) +
                        0.1 * std::pow(pi / range.width, 2));
    }

    /// Of Arnoldi's iteration. A mode that stands apart takes fewer than ten.
    constexpr int most_restarts = 30;

    /// The eigenvalue of the largest magnitude, by ARPACK's Arnoldi iteration.
    /// @p vector starts it, and becomes the eigenvector. There is none if
    /// others lie too close to it.
    std::optional<Complex>
    dominant_eigenvalue(
      const std::function<VectorXcd(const VectorXcd &)> &apply,
      VectorXcd                                         &vector,
      const double                                       accuracy,
      const int                                          restarts)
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
      std::array<a_int, 11> options{1, 0, restarts, 1, 0, 0, 1};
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

      if (status == 1)
        return std::nullopt;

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
      return orthonormal_columns(vectors, vectors.cols());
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
      return inverse_of(restricted) +
             inverse.shift *
               MatrixXcd::Identity(restricted.rows(), restricted.cols());
    }

    /// Finds the modes around a shift one by one, the nearest first. A Krylov
    /// space holds only one of two degenerate modes, so each search starts
    /// anew, without the modes found so far.
    class ModeSearch
    {
    public:
      ModeSearch(const Pencil       &pencil,
                 const double        k,
                 const double        shift,
                 const Communicator &communicator)
        : inverse(pencil, k, shift, communicator)
        , found(pencil.mass.rows(), 0)
        , pencil(pencil)
        , k(k)
        , communicator(communicator)
      {
      }

      /// Adds the next mode, unless it lies beyond the @p radius.
      bool
      find_next(const double radius)
      {
        VectorXcd vector(found.rows());
        for (Complex &entry : vector)
          entry = double(random()) / std::mt19937::max() - 0.5;
        vector       = deflated(inverse, vector);
        Complex beta = estimate(inverse, vector);
        if (std::abs(beta - inverse.shift) > radius)
          return false;

        // The modes of a wide port crowd. A shift at a tenth of the distance
        // moves their eigenvalues ten times as far apart, and stays clear of
        // the estimate's error of a hundredth.
        std::optional<ShiftedInverse> nearer;
        for (unsigned int round = 0; !nearest(nearer ? *nearer : inverse,
                                              vector,
                                              residual_tolerance,
                                              most_restarts);
             ++round)
          {
            if (round == 6)
              fail();
            const Complex shift = nearer ? nearer->shift : inverse.shift;
            nearer.emplace(pencil,
                           k,
                           beta + (shift - beta) / 10.0,
                           communicator);
            beta = estimate(*nearer, vector);
          }
        found.conservativeResize(Eigen::NoChange, found.cols() + 1);
        found.rightCols(1) = vector;
        found              = orthonormal(found);
        return true;
      }

      const ShiftedInverse inverse;
      MatrixXcd            found; ///< An orthonormal basis of the modes.

    private:
      [[noreturn]] static void
      fail()
      {
        throw RunError(
          "the search for a port's modes does not converge, since "
          "too many lie close together. Make its rectangle smaller");
      }

      VectorXcd
      deflated(const ShiftedInverse &around, const VectorXcd &u) const
      {
        const VectorXcd image = around(u);
        return image - found * (found.adjoint() * image);
      }

      std::optional<Complex>
      nearest(const ShiftedInverse &around,
              VectorXcd            &vector,
              const double          accuracy,
              const int             restarts) const
      {
        return dominant_eigenvalue(
          [&](const VectorXcd &u) { return deflated(around, u); },
          vector,
          accuracy,
          restarts);
      }

      /// The propagation constant, to a hundredth of its distance.
      Complex
      estimate(const ShiftedInverse &around, VectorXcd &vector) const
      {
        const std::optional<Complex> value =
          nearest(around, vector, 1e-2, 10 * most_restarts);
        if (!value)
          fail();
        return around.shift + 1.0 / *value;
      }

      const Pencil       &pencil;
      const double        k;
      const Communicator &communicator;
      std::mt19937        random{1}; // NOLINT(cert-msc32-c,cert-msc51-cpp)
    };

    /// The propagation constants within a radius of a real shift. It answers
    /// for the travelling modes whose magnitudes lie between two bounds.
    struct Disc
    {
      double shift, radius, from, to;
    };

    /**
     * Discs that cover the sector |Im beta| < Re beta. The first reaches from
     * zero to twice the @p usual wavenumber, and is all that a guide of plain
     * dielectrics needs. Each further one has 0.8 times its shift as its
     * radius, and so holds the sector from 0.34 to 1.08 times that, but none
     * of the evanescent modes along the imaginary axis.
     */
    std::vector<Disc>
    cover(const double usual, const double highest)
    {
      const double      shift = 1.02 * usual;
      std::vector<Disc> discs = {{shift, shift, 0, 1.3 * shift}};
      while (discs.back().to < highest)
        {
          const double from = discs.back().to, next = from / 0.36;
          discs.push_back({next, 0.8 * next, from, 1.05 * next});
        }
      discs.back().to = HUGE_VAL;
      return discs;
    }

    /// Modes count by falling propagation constant. Those that barely travel,
    /// as in the bulk of a conducting substrate, come after all others.
    bool
    precedes(const Complex a, const Complex b)
    {
      const auto rank = [](const Complex beta) {
        return std::pair(std::abs(beta.imag()) < 0.8 * beta.real(),
                         beta.real());
      };
      return rank(a) > rank(b);
    }

    /// Appends the travelling modes of a @p disc.
    void
    add_modes(const ModeSearch        &search,
              const Disc              &disc,
              const double             k,
              const SearchRange       &range,
              std::vector<Eigenspace> &modes)
    {
      const MatrixXcd &found = search.found;
      const MatrixXcd  betas =
        unshifted(search.inverse,
                  found.adjoint() * apply_to_columns(search.inverse, found));
      const auto       pairs  = complex_eigenpairs(betas);
      const VectorXcd &values = pairs.values;

      std::vector<Index> order;
      for (Index i = 0; i < values.size(); ++i)
        if (values[i].real() > std::abs(values[i].imag()) &&
            std::abs(values[i]) >= disc.from && std::abs(values[i]) < disc.to)
          order.push_back(i);
      std::sort(order.begin(), order.end(), [&](const Index a, const Index b) {
        return precedes(values[a], values[b]);
      });

      for (auto first = order.begin(); first != order.end();)
        {
          const auto last =
            std::find_if(first, order.end(), [&](const Index i) {
              return std::abs(values[i] * values[i] -
                              values[*first] * values[*first]) >
                     degenerate_spread(values[*first], k, range);
            });
          MatrixXcd chosen(values.size(), last - first);
          for (Index j = 0; j < chosen.cols(); ++j)
            chosen.col(j) = pairs.vectors.col(*first++);
          chosen = orthonormal(chosen);
          modes.push_back(
            {k, found * chosen, chosen.adjoint() * betas * chosen});
        }
    }
  } // namespace

  std::vector<Eigenspace>
  travelling_modes(const Pencil       &pencil,
                   const double        k,
                   const SearchRange  &range,
                   const unsigned int  limit,
                   const Communicator &communicator)
  {
    std::vector<Eigenspace> modes;
    for (const Disc &disc :
         cover(range.index_of_materials * k, range.index_of_modes * k))
      {
        ModeSearch search(pencil, k, disc.shift, communicator);
        for (unsigned int n = 0; n < limit; ++n)
          if (!search.find_next(disc.radius))
            break;
        if (search.found.cols() > 0)
          add_modes(search, disc, k, range, modes);
      }
    std::stable_sort(modes.begin(),
                     modes.end(),
                     [](const Eigenspace &a, const Eigenspace &b) {
                       return precedes(a.beta(), b.beta());
                     });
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
            if (residual < residual_tolerance * images.norm())
              {
                // The restriction belongs to the basis before the last step.
                const MatrixXcd change = next.vectors.adjoint() * images;
                next.betas = change * next.betas * inverse_of(change);
                return next;
              }
          }
      }
    return std::nullopt;
  }
} // namespace hpmaxwell
