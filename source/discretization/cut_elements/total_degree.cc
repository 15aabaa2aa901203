#include "total_degree.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr unsigned int n_degrees = TotalDegree::n_degrees;

    /// By a, b and c: the coefficient of p_c in the product of p_a and p_b.
    using Products =
      std::array<std::array<std::array<double, n_degrees + 1>, max_degree + 1>,
                 max_degree + 1>;

    /// The table of Products. With the recurrence's coefficients r_k,
    ///   r_b p_a p_b = x p_a p_(b-1) - r_(b-1) p_a p_(b-2),
    /// and multiplying by x takes p_c to r_(c+1) p_(c+1) + r_c p_(c-1).
    const Products &
    linearization()
    {
      static const Products table = [] {
        Products all{};
        for (unsigned int a = 0; a <= max_degree; ++a)
          {
            all[a][0][a] = 1;
            for (unsigned int b = 1; b <= max_degree; ++b)
              for (unsigned int c = 0; c <= a + b; ++c)
                all[a][b][c] =
                  ((c > 0 ? legendre_recurrence(c) * all[a][b - 1][c - 1] : 0) +
                   legendre_recurrence(c + 1) * all[a][b - 1][c + 1] -
                   (b > 1 ? legendre_recurrence(b - 1) * all[a][b - 2][c] :
                            0)) /
                  legendre_recurrence(b);
          }
        return all;
      }();
      return table;
    }
  } // namespace

  double
  legendre_recurrence(const unsigned int n)
  {
    static const auto table = [] {
      std::array<double, n_degrees + 2> all{};
      for (unsigned int k = 1; k < all.size(); ++k)
        all[k] = k / std::sqrt(4.0 * k * k - 1);
      return all;
    }();
    return table[n];
  }

  const TotalDegree &
  TotalDegree::of(const unsigned int dim)
  {
    static const TotalDegree all[] = {TotalDegree(1),
                                      TotalDegree(2),
                                      TotalDegree(3)};
    return all[dim - 1];
  }

  TotalDegree::TotalDegree(const unsigned int dim)
    : dim(dim)
  {
    for (unsigned int n = 0; n < n_degrees; ++n)
      for (unsigned int k = 0; k <= (dim > 2 ? n : 0); ++k)
        for (unsigned int j = 0; j <= (dim > 1 ? n - k : 0); ++j)
          {
            indices[n - j - k][j][k] = modes.size();
            modes.push_back(
              {std::uint8_t(n - j - k), std::uint8_t(j), std::uint8_t(k)});
          }
  }

  void
  TotalDegree::evaluate(const Frame       &frame,
                        const Point       &point,
                        const unsigned int n,
                        double            *values) const
  {
    std::array<std::array<double, max_points>, 3> factors = {{{1}, {1}, {1}}};
    for (unsigned int a = 0; a < dim; ++a)
      factors[a] = legendre_values((1 + frame.coordinate(a, point)) / 2);
    for (unsigned int m = 0; m < n; ++m)
      values[m] = factors[0][modes[m][0]] * factors[1][modes[m][1]] *
                  factors[2][modes[m][2]];
  }

  Matrix
  TotalDegree::gram(const std::vector<double> &moments,
                    const unsigned int         n) const
  {
    // Along each axis, p_a p_b is a sum of the p_c with c = |a - b|,
    // |a - b| + 2, ..., a + b. So the mean of a product is a short sum of
    // moments, and needs no quadrature.
    const Products &table = linearization();
    Matrix          result(n, n);
    for (unsigned int r = 0; r < n; ++r)
      for (unsigned int s = 0; s <= r; ++s)
        {
          const Mode &a = modes[r], &b = modes[s];
          double      sum = 0;
          for (int i = std::abs(a[0] - b[0]); i <= a[0] + b[0]; i += 2)
            for (int j = std::abs(a[1] - b[1]); j <= a[1] + b[1]; j += 2)
              for (int k = std::abs(a[2] - b[2]); k <= a[2] + b[2]; k += 2)
                sum += table[a[0]][b[0]][i] * table[a[1]][b[1]][j] *
                       table[a[2]][b[2]][k] * moments[indices[i][j][k]];
          result[r][s] = result[s][r] = sum;
        }
    return result;
  }

  std::vector<double>
  TotalDegree::derivative(const double      *coefficients,
                          const unsigned int n,
                          const Point       &rates) const
  {
    // On [-1, 1], p_n' is the sum of sqrt(2n + 1) sqrt(2k + 1) p_k over
    // k = n - 1, n - 3 and so on.
    std::vector<double> result(n);
    for (unsigned int m = 0; m < n; ++m)
      for (unsigned int a = 0; a < dim; ++a)
        for (int k = modes[m][a] - 1; k >= 0; k -= 2)
          {
            Mode lower = modes[m];
            lower[a]   = k;
            result[index(lower)] += rates[a] * legendre_trace[k] *
                                    legendre_trace[modes[m][a]] *
                                    coefficients[m];
          }
    return result;
  }

  Matrix
  TotalDegree::change_frame(const Frame       &from,
                            const Frame       &to,
                            const unsigned int degree)
  {
    const TotalDegree &source = of(from.dim), &target = of(to.dim);
    Matrix             result(source.size(degree + 1), target.size(degree + 1));
    result[0][0] = 1;
    for (unsigned int m = 1; m < source.size(degree + 1); ++m)
      {
        // Build each product from those of lower degree, by the recurrence
        // along one of its axes:
        //   r_n p_n = x p_(n-1) - r_(n-1) p_(n-2).
        // The old coordinate x is a constant plus a slope times each new one,
        // and multiplying by a new coordinate is the same recurrence again.
        // Unlike monomials, this never forms large numbers that cancel.
        Mode               mode = source.modes[m];
        const unsigned int a    = mode[0] > 0 ? 0 :
                                  mode[1] > 0 ? 1 :
                                                2,
                           n    = mode[a]--;
        const double      *last = result[source.index(mode)];
        const unsigned int size = target.size(source.degree(m));
        double            *row  = result[m];
        for (unsigned int t = 0; t < size; ++t)
          row[t] = from.coordinate(a, to.center) * last[t];
        for (unsigned int b = 0; b < to.dim; ++b)
          {
            const double slope =
              dot(from.axes[a], to.axes[b]) / dot(to.axes[b], to.axes[b]);
            for (unsigned int t = 0; t < size; ++t)
              {
                Mode               other = target.modes[t];
                const unsigned int k     = other[b]++;
                row[target.index(other)] +=
                  slope * legendre_recurrence(k + 1) * last[t];
                if (other[b] = k - 1; k > 0)
                  row[target.index(other)] +=
                    slope * legendre_recurrence(k) * last[t];
              }
          }
        if (--mode[a]; n > 1)
          for (unsigned int t = 0; t < size; ++t)
            row[t] -=
              legendre_recurrence(n - 1) * result[source.index(mode)][t];
        for (unsigned int t = 0; t < result.n_columns; ++t)
          row[t] /= legendre_recurrence(n);
      }
    return result;
  }
} // namespace hpmaxwell
