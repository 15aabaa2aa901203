#include "mode_sweep.h"

#include "basis/decompositions.h"

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXcd;
  using Eigen::VectorXcd;
  using Eigen::VectorXd;

  namespace
  {
    /// The largest relative size of the last Chebyshev coefficient. The error
    /// of the interpolation is smaller still, and stays below -70 dB.
    constexpr double tolerance   = 3e-4;
    constexpr Index  most_points = 33;

    /// The band starts this much above the cutoff at least, as Spectra does.
    constexpr double above_cutoff = 1.02;

    /// Takes a mode from one wavenumber to the next.
    class Continuation
    {
    public:
      Continuation(const Port            &port,
                   const SectionMatrices &matrices,
                   const GuidedMode      &mode)
        : port(port)
        , matrices(matrices)
        , is_line(mode.current.size() > 0)
        , reference(matrices.transverse[0].cwiseProduct(mode.vector))
        , known{mode.eigenspace}
      {
      }

      /// d(beta^2) / d(k^2), which is (beta / k) d(beta) / dk. The last factor
      /// is the inverse of the group velocity, and so the stored energy over
      /// the power.
      Complex
      slope(const Eigenspace &modes) const
      {
        const VectorXcd u = modes.vectors.col(0);
        return modes.beta() / modes.k * u.dot(matrices.pencil.mass * u) /
               u.dot(matrices.pencil.power * u);
      }

      /// The mode at the wavenumber @p k. It starts from the nearest wavenumber
      /// that is known. If it arrives at another mode, it first goes half of
      /// the way.
      Eigenspace
      at(const double k, const unsigned int depth = 0)
      {
        Eigenspace from =
          *std::min_element(known.begin(),
                            known.end(),
                            [k](const Eigenspace &a, const Eigenspace &b) {
                              return std::abs(a.k - k) < std::abs(b.k - k);
                            });
        if (std::abs(from.k - k) < 1e-12 * k)
          return from;

        // Extrapolate whatever is most nearly linear: the squared effective
        // index in k for a line, and beta^2 in k^2 for a hollow guide.
        const Complex square = std::pow(from.beta() / from.k, 2),
                      guess =
                        is_line ?
                          k * std::sqrt(square + 2.0 * (slope(from) - square) *
                                                   (k / from.k - 1)) :
                          std::sqrt(square * from.k * from.k +
                                    slope(from) * (k * k - from.k * from.k));
        const std::optional<Eigenspace> found = continue_modes(
          matrices.pencil, from, k, guess, matrices.space->communicator);
        if (found && found->beta().real() > std::abs(found->beta().imag()) &&
            overlap(from, *found) > 0.8)
          return known.emplace_back(*found);
        if (depth == 8)
          throw InputError(message(
            port.place,
            ": mode ",
            port.mode_number,
            " cannot be followed to the frequency ",
            k * matrices.space->grid.model.units.speed / (2 * pi),
            ". Narrow the Frequency range, or refine the mesh on the port"));
        at(is_line ? std::sqrt(k * from.k) : (k + from.k) / 2, depth + 1);
        return at(k, depth + 1);
      }

      /// The factors of the combination of degenerate @p modes that is most
      /// like the mode with which the sweep began. It is scaled to have the
      /// product one with that mode, which makes its amplitude and phase smooth
      /// in k.
      VectorXcd
      factors(const Eigenspace &modes) const
      {
        const VectorXcd found = nearest(modes, reference);
        return found /
               reference.dot(matrices.pencil.mass * (modes.vectors * found));
      }

    private:
      /// The factors of the least-squares fit of the modes' transverse E to a
      /// @p target, in the electric energy.
      VectorXcd
      nearest(const Eigenspace &modes, const VectorXcd &target) const
      {
        const MatrixXcd electric =
                          matrices.transverse[0].asDiagonal() * modes.vectors,
                        weighted = matrices.pencil.mass * electric;
        return solve_linear(weighted.adjoint() * electric,
                            weighted.adjoint() * target);
      }

      /// The part of the electric energy of one that lies in the other.
      double
      overlap(const Eigenspace &from, const Eigenspace &to) const
      {
        const VectorXcd old = matrices.transverse[0].cwiseProduct(
                          from.vectors * factors(from)),
                        weighted = matrices.pencil.mass * old;
        return std::abs(weighted.dot(to.vectors * nearest(to, old)) /
                        weighted.dot(old));
      }

      const Port             &port;
      const SectionMatrices  &matrices;
      const bool              is_line;
      const VectorXcd         reference;
      std::vector<Eigenspace> known;
    };

    /// The factors of the values at @p n Chebyshev points in the last
    /// coefficient, which are also their barycentric weights.
    VectorXd
    alternating(const Index n)
    {
      return VectorXd::NullaryExpr(n, [n](const Index i) {
        return (i % 2 ? -1.0 : 1.0) / (i == 0 || i == n - 1 ? 2 : 1) / (n - 1);
      });
    }
  } // namespace

  ModeSweep::ModeSweep(const Port            &port,
                       const SectionMatrices &matrices,
                       const GuidedMode      &mode,
                       const double           from,
                       const double           to)
    : is_line(mode.current.size() > 0)
    , lowest(from)
    , highest(to)
  {
    // A hollow guide's beta^2 is nearly linear in k^2, so extrapolating it to
    // zero gives the cutoff. The mode cannot be followed to the cutoff itself,
    // so each step goes four fifths of the way, until the band's lower end is
    // reached.
    Continuation continuation(port, matrices, mode);
    for (Eigenspace last = mode.eigenspace; !is_line;)
      {
        const double left =
          (last.beta() * last.beta() / continuation.slope(last)).real();
        cutoff = std::sqrt(std::max(0.0, last.k * last.k - left));
        lowest = std::max(from, above_cutoff * cutoff);
        if (last.k < 1.002 * lowest)
          break;
        last = continuation.at(
          std::max(lowest, std::sqrt(cutoff * cutoff + left / 5)));
      }
    highest = std::max(highest, 1.01 * lowest);

    // Sample the quantities that are smooth in k at n Chebyshev points. The
    // error is estimated by their last Chebyshev coefficients, relative to
    // their values in the middle.
    const SparseMatrix &mass   = matrices.pencil.mass;
    const auto          sample = [&](const Index n) {
      points.resize(n);
      squares.resize(n);
      for (MatrixXcd &columns : fields)
        columns.resize(mass.rows(), n);
      for (Index i = 0; i < n; ++i)
        {
          const double     k = points[i] = point(i, n);
          const Eigenspace modes         = continuation.at(k);
          const VectorXcd  factors       = continuation.factors(modes),
                          u              = modes.vectors * factors;
          const Complex beta =
            factors.dot(modes.betas * factors) / factors.squaredNorm();
          squares[i]       = scale(k) * beta * beta;
          fields[0].col(i) = matrices.transverse[0].cwiseProduct(u);
          fields[1].col(i) =
            scale(k) * beta * k * matrices.transverse[1].cwiseProduct(u);
        }

      const VectorXcd last = alternating(n);
      error = std::abs(last.dot(squares) / squares[n / 2]);
      for (const MatrixXcd &columns : fields)
        {
          const VectorXcd rest = columns * last, middle = columns.col(n / 2);
          error = std::max(error,
                           std::sqrt(std::abs(rest.dot(mass * rest) /
                                              middle.dot(mass * middle))));
        }
    };

    // With 2n - 1 points the old ones are among the new, and are known already.
    const auto converge = [&] {
      error = HUGE_VAL;
      for (Index n = 3; error > tolerance && n <= most_points; n = 2 * n - 1)
        sample(n);
    };
    converge();
    is_logarithmic = is_line && error > tolerance;
    if (is_logarithmic)
      converge();

    // Every integral that operator() needs is a form in the interpolation's
    // weights, so it never has to touch the fields again.
    const SparseMatrix plain = matrices.gram([](const Material &) {
      return std::array{1.0, 1.0};
    });
    for (const unsigned int i : {0, 1})
      grams[i] = fields[i].transpose() * (plain * fields[i]);
    power         = fields[0].transpose() * (matrices.pencil.power * fields[1]);
    complex_power = fields[1].adjoint() * (matrices.pencil.power * fields[0]);
    if (is_line)
      currents = fields[1].transpose() * mode.current;
  }

  double
  ModeSweep::point(const Index i, const Index n) const
  {
    const double part = std::pow(std::sin(pi / 2 * i / (n - 1)), 2);
    return is_logarithmic ? lowest * std::pow(highest / lowest, part) :
                            lowest + (highest - lowest) * part;
  }

  VectorXd
  ModeSweep::weights(const double k) const
  {
    // The barycentric formula for the polynomial through Chebyshev points.
    const Index n      = points.size();
    VectorXd    result = alternating(n);
    for (Index i = 0; i < n; ++i)
      {
        const double distance =
          is_logarithmic ? std::log(k / points[i]) : k - points[i];
        if (distance == 0)
          return VectorXd::Unit(n, i);
        result[i] /= distance;
      }
    return result / result.sum();
  }

  ModeSweep::Value
  ModeSweep::operator()(const double k) const
  {
    const auto product = [](const VectorXcd &a, const VectorXcd &b) {
      return a.cwiseProduct(b).sum();
    };
    Value value{0, weights(k), {}, 0, 0};
    auto &[beta, electric, magnetic, impedance, own_power] = value;
    beta     = std::sqrt(product(electric, squares) / scale(k));
    magnetic = electric / (scale(k) * beta * k);

    // Scale the mode so that the integral of E x H is one. A line's
    // power-current impedance is then 1 / I^2.
    const Complex amplitude = std::sqrt(product(electric, power * magnetic));
    electric /= amplitude;
    magnetic /= amplitude;
    own_power = magnetic.dot(complex_power * electric);
    impedance = is_line ? std::pow(product(currents, magnetic), -2) :
                          std::sqrt(product(electric, grams[0] * electric) /
                                    product(magnetic, grams[1] * magnetic));
    return value;
  }
} // namespace hpmaxwell
