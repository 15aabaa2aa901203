#include "edge_basis.h"

#include <hpmaxwell/kernels/table.h>

#include <atomic>
#include <numeric>

#include "edge_samples.h"

namespace hpmaxwell
{
  namespace
  {
    std::atomic<std::uint64_t> n_bases = 0;

    /// The second function along an edge is left out if, relative to its
    /// square, less than this remains after the first is projected out.
    constexpr double least_difference = 1e-8;

    /// The two edges of a very thin plate have nearly the same functions, so
    /// the Gram matrix is nearly singular. Adding this to its diagonal bounds
    /// the coefficients, so that single precision can hold them.
    constexpr double added_mass = 1e-6;

    /// Calls @p visit with the entries of two polynomials.
    template <typename Visitor>
    void
    for_each_entry(Matrix1D &own, const Matrix1D &other, const Visitor &visit)
    {
      for (unsigned int i = 0; i < max_points; ++i)
        for (unsigned int j = 0; j < max_points; ++j)
          visit(own.entries[i][j], other.entries[i][j]);
    }

    /// Sets @p part to @p own times itself plus @p added times @p other.
    void
    mix(EdgeBasis::FunctionPart       &part,
        const double                   own,
        const EdgeBasis::FunctionPart &other,
        const double                   added)
    {
      const auto sum = [&](double &a, const double b) {
        a = own * a + added * b;
      };
      for_each_entry(part.polynomial, other.polynomial, sum);
      for (const unsigned int which : {0, 1})
        sum(part.weights[which], other.weights[which]);
    }
  } // namespace

  EdgeBasis::EdgeBasis(std::vector<CellEdge> own,
                       const Point          &size,
                       const Extents        &n)
    : edges(std::move(own))
    , size(size)
    , n(n)
    , serial(++n_bases)
    , shared(edges.size())
  {
    for (unsigned int e = 0; e < edges.size(); ++e)
      {
        const unsigned int axis = edges[e].axis;
        for (const unsigned int field : {0, 1})
          {
            const auto add = [&](const unsigned int kind,
                                 const unsigned int component) {
              parts.push_back({e,
                               axis,
                               field,
                               kind,
                               component,
                               n_numbers + 2 * kind + field,
                               {double(kind < 2), double(kind == 2)}});
            };

            // The gradient has two components, which share one coefficient.
            // Each potential also gives a function that points along the edge.
            for (const unsigned int d : axes_across(axis))
              add(0, d);
            add(1, axis);
            if (edges[e].potentials[field][1].amplitude != 0.0)
              add(2, axis);
          }
        first_numbers.push_back(n_numbers);
        n_numbers += n_components * n[axis];
      }
    orthonormalize();
    integrate();
  }

  /// Makes the functions of each edge orthogonal to the cell's polynomials and
  /// orthonormal among themselves, by Gram-Schmidt's process.
  void
  EdgeBasis::orthonormalize()
  {
    // Polynomials approximate most of a function, so subtracting them cancels
    // digits. A second pass removes what the first leaves by round-off.
    EdgeSamples samples(*this, {}, singular_ends(*this));
    for (unsigned int pass = 0; pass < 2; ++pass)
      {
        const EdgeMoments moments = samples.take_moments(n);
        for (std::size_t p = 0; p < parts.size(); ++p)
          for_each_entry(parts[p].polynomial,
                         moments.parts[p].polynomial,
                         [](double &a, const double b) { a += b; });
      }

    const Matrix means =
      samples.products(samples,
                       samples.tables,
                       [](const FunctionPart &a, const FunctionPart &b) {
                         return a.edge == b.edge ? scalar_product(a, b) : 0;
                       });

    // The gradient is orthogonal to the two functions along the edge, since it
    // has other components. So only the second of these (kind 2) needs the
    // first projected out. `shared` keeps the triangular factor that gives back
    // the original functions. Those, unlike the orthonormal ones, are the same
    // in all cells around the edge.
    std::vector<FunctionPart> kept;
    for (FunctionPart part : parts)
      {
        Matrix3     &factors = shared[part.edge][part.field];
        const double square  = means[part.index][part.index];
        double      &common  = factors[part.kind][part.kind / 2];
        if (part.kind == 2)
          common = means[part.index][part.index - 2] / factors[1][1];
        const double rest = square - (part.kind == 2 ? common * common : 0);
        if (rest <= least_difference * square)
          continue;
        const double norm = factors[part.kind][part.kind] = std::sqrt(rest);
        mix(part,
            1 / norm,
            part.kind == 2 ? kept.back() : part,
            part.kind == 2 ? -common / norm : 0);
        kept.push_back(part);
      }
    parts = std::move(kept);
  }

  /// Computes the Gram matrix, its inverse and the volume terms of the curl.
  void
  EdgeBasis::integrate()
  {
    // Within one edge the Gram matrix is the identity, so only the products of
    // different edges are integrated. A function that was left out gets a
    // diagonal entry too, which keeps the matrix invertible.
    const EdgeSamples samples(*this, {}, singular_ends(*this));
    gram =
      samples.products(samples,
                       samples.tables,
                       [](const FunctionPart &a, const FunctionPart &b) {
                         return a.edge != b.edge ? scalar_product(a, b) : 0;
                       });
    for (unsigned int i = 0; i < n_numbers; ++i)
      {
        gram[i][i] = 1 + (edges.size() > 1 ? added_mass : 0);
        for (unsigned int j = 0; j < i; ++j)
          gram[i][j] = gram[j][i] =
            std::abs(gram[i][j]) > 1e-9 ? gram[i][j] : 0;
      }

    inverse_gram = Orthonormal(gram).inverse_gram();

    // The curl is the sum over the axes of e_d x dH/dx_d. The terms are kept
    // apart, since an absorbing layer stretches each axis differently. Only
    // Ampere's law is integrated: Faraday's is its negative transpose.
    for (unsigned int d = 0; d < 3; ++d)
      curls[d] =
        samples.products(samples,
                         samples.derivatives(d),
                         [&](const FunctionPart &a, const FunctionPart &b) {
                           return a.field == 0 ? cross_product(d)(a, b) : 0;
                         });
  }

  std::array<double, 3>
  EdgeBasis::potential(const unsigned int           edge,
                       const unsigned int           field,
                       const unsigned int           which,
                       const std::array<double, 2> &distances) const
  {
    // The potential is the real part of f = A z^a, with z = x + i y. As f is
    // analytic, its gradient is (Re f', -Im f'), with f' = a f / z. A distance
    // that is measured from the cell's upper side changes the sign.
    const auto &[power, amplitude]    = edges[edge].potentials[field][which];
    const auto [x, y]                 = distances;
    const double               square = x * x + y * y;
    const std::complex<double> value  = amplitude *
                                       std::polar(std::pow(square, power / 2),
                                                  power * std::atan2(y, x)),
                               slope = value * std::complex<double>(x, -y) *
                                       (power / square);
    return {value.real(),
            edges[edge].sides[0] ? -slope.real() : slope.real(),
            edges[edge].sides[1] ? slope.imag() : -slope.imag()};
  }

  std::vector<Point>
  EdgeBasis::values(const Point &point, const double closest) const
  {
    const std::array   legendre = {legendre_values(point[0]),
                                   legendre_values(point[1]),
                                   legendre_values(point[2])};
    std::vector<Point> all(n_numbers);
    for (const FunctionPart &part : parts)
      {
        const std::array<unsigned int, 2> across = axes_across(part.axis);
        const auto [u, v]                        = across;
        std::array<double, 2> distances{};
        for (const unsigned int i : {0, 1})
          distances[i] = size[across[i]] *
                         std::abs(point[across[i]] - edges[part.edge].sides[i]);
        if (const double least = closest * std::min(size[u], size[v]);
            std::hypot(distances[0], distances[1]) < least)
          distances.fill(least / std::sqrt(2.0));

        double value = 0;
        for (const unsigned int which : {0, 1})
          value += part.weights[which] *
                   potential(part.edge,
                             part.field,
                             which,
                             distances)[(part.component + 3 - part.axis) % 3];
        for (unsigned int i = 0; i < n[u]; ++i)
          for (unsigned int j = 0; j < n[v]; ++j)
            value -=
              part.polynomial.entries[i][j] * legendre[u][i] * legendre[v][j];
        for (unsigned int k = 0; k < n[part.axis]; ++k)
          all[part.index + n_components * k][part.component] =
            value * legendre[part.axis][k];
      }
    return all;
  }

  void
  EdgeBasis::subtract_projections(const double *numbers, double *modes) const
  {
    // The factor -1 along the edge turns adding the moments into subtracting.
    EdgeMoments projections{n, n, parts, {}};
    for (Matrix1D &along : projections.along)
      for (unsigned int k = 0; k < max_points; ++k)
        along.entries[k][k] = -1;
    projections.add_to_modes(numbers, modes);
  }

  double
  EdgeBasis::mean_square(const double *numbers, const Material &material) const
  {
    // This is c' G c for E and for H, which have the even and the odd
    // coefficients. For a single edge the Gram matrix G is the identity.
    std::array<double, 2> sums{};
    for (unsigned int i = 0; i < n_numbers; ++i)
      sums[i % 2] +=
        numbers[i] *
        (edges.size() == 1 ?
           numbers[i] :
           std::inner_product(numbers, numbers + n_numbers, gram[i], 0.0));
    return material.permittivity * sums[0] + material.permeability * sums[1];
  }

  void
  EdgeBasis::add_solution(const double *loads, double *numbers) const
  {
    for (unsigned int i = 0; i < n_numbers; ++i)
      numbers[i] +=
        std::inner_product(loads, loads + n_numbers, inverse_gram[i], 0.0);
  }
} // namespace hpmaxwell
