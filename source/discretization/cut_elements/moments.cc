#include "moments.h"

#include <optional>

#include "basis/eigenvalues.h"
#include "discretization/pieces/polygon.h"

namespace hpmaxwell
{
  namespace
  {
    /// The bounding box of a surface along three orthonormal directions, and
    /// its volume, or in 2D its area. A flat surface gets a tiny thickness, so
    /// that the box's coordinates stay finite.
    std::pair<Frame, double>
    box_along(const Surface     &surface,
              const Matrix3     &directions,
              const unsigned int dim)
    {
      Frame frame{dim, {}, {}};
      Point lower(HUGE_VAL, HUGE_VAL, HUGE_VAL), upper = -1 * lower;
      for (unsigned int a = 0; a < dim; ++a)
        frame.axes[a] = {directions[a][0],
                         directions[a][1],
                         dim == 3 ? directions[a][2] : 0};
      surface([&](const Facet &triangle) {
        for (const Point &point : triangle)
          for (unsigned int a = 0; a < dim; ++a)
            {
              lower[a] = std::min(lower[a], dot(frame.axes[a], point));
              upper[a] = std::max(upper[a], dot(frame.axes[a], point));
            }
      });
      double measure = 1;
      for (unsigned int a = 0; a < dim; ++a)
        {
          const double width =
            std::max(upper[a] - lower[a], 1e-9 * (upper[0] - lower[0]));
          frame.center =
            frame.center + (lower[a] + upper[a]) / 2 * frame.axes[a];
          frame.axes[a] = 2 / width * frame.axes[a];
          measure *= width;
        }
      return {frame, measure};
    }

    /// Integrates the products of Legendre polynomials over triangles, from the
    /// product with the index `first` up to twice the degree.
    ///
    /// An integral over a volume becomes one over its surface by Gauss's
    /// theorem. If F is the antiderivative of f along the frame's last axis e,
    /// then
    ///   integral of f dV = integral of F (n . e) dA.
    /// So no cut cell has to be divided into tetrahedra.
    ///
    /// The quadrature points are collected in batches, so that the loops over
    /// them vectorise.
    class MomentSums
    {
    public:
      MomentSums(const Frame        &frame,
                 const Moments::Over over,
                 const unsigned int  degree,
                 const unsigned int  first)
        : frame(frame)
        , set(TotalDegree::of(frame.dim))
        , over(over)
        , degree(degree)
        , first(first)
      {
        for (unsigned int w = 0;
             w < (over == Moments::Over::surface_and_normals ? 4 : 1);
             ++w)
          sums[w].resize(set.size(2 * degree + 1));
      }

      /// Adds the quadrature points of a triangle. Duffy's transformation
      ///   x = x_0 + s ((x_1 - x_0) + t (x_2 - x_1))
      /// maps the unit square onto it, with the Jacobian 2 s times its area.
      /// That factor costs one more Gauss point in s. The rule is exact up to
      /// the degree 2 `degree` + 1, which the antiderivatives reach.
      void
      add(const Facet &triangle)
      {
        const Point area  = area_vector(triangle),
                    &last = frame.axes[frame.dim - 1];

        // For a volume, the area counts by its projection along the last axis.
        // That axis has the length 1 / half-width, and the antiderivative is by
        // the frame's coordinate, so its square divides here.
        const double size = over == Moments::Over::volume ?
                              dot(area, last) / dot(last, last) :
                              norm(area);
        if (size == 0)
          return;
        const GaussRule &outer = gauss_rule(degree + 2),
                        &inner = gauss_rule(degree + 1);
        for (unsigned int a = 0; a < frame.dim; ++a)
          {
            const double start = frame.coordinate(a, triangle[0]),
                         along = dot(frame.axes[a], triangle[1] - triangle[0]),
                         aside = dot(frame.axes[a], triangle[2] - triangle[1]);
            for (unsigned int i = 0, p = n; i < degree + 2; ++i)
              for (unsigned int j = 0; j < degree + 1; ++j)
                coordinates[a][p++] =
                  start + outer.points[i] * (along + inner.points[j] * aside);
          }
        for (unsigned int i = 0; i < degree + 2; ++i)
          for (unsigned int j = 0; j < degree + 1; ++j, ++n)
            {
              weights[n] = 2 * size * outer.points[i] * outer.weights[i] *
                           inner.weights[j];
              for (unsigned int d = 0; d < 3; ++d)
                normals[d][n] = area[d] / size;
            }
        if (n + (degree + 2) * (degree + 1) > batch)
          flush();
      }

      /// Adds the points of the batch to the sums, and empties it.
      void
      flush()
      {
        for (unsigned int a = 0; a < 3; ++a)
          tabulate(a);
        for (unsigned int m = first; m < sums[0].size(); ++m)
          {
            const auto [i, j, k] = set.modes[m];
            const double *x = factors[0][i], *y = factors[1][j],
                         *z = factors[2][k];
            double plain = 0, by_x = 0, by_y = 0, by_z = 0;
            if (over == Moments::Over::surface_and_normals)
              {
#pragma omp simd reduction(+ : plain, by_x, by_y, by_z)
                for (unsigned int p = 0; p < n; ++p)
                  {
                    const double value = x[p] * y[p] * z[p];
                    plain += value;
                    by_x += value * normals[0][p];
                    by_y += value * normals[1][p];
                    by_z += value * normals[2][p];
                  }
                sums[1][m] += by_x;
                sums[2][m] += by_y;
                sums[3][m] += by_z;
              }
            else
#pragma omp simd reduction(+ : plain)
              for (unsigned int p = 0; p < n; ++p)
                plain += x[p] * y[p] * z[p];
            sums[0][m] += plain;
          }
        n = 0;
      }

      std::array<std::vector<double>, 4> sums;

    private:
      /// Evaluates the Legendre polynomials of one axis at the batch's points,
      /// by their three-term recurrence. Those of the first axis carry the
      /// quadrature weights. For a volume, those of the last axis are replaced
      /// by their antiderivatives.
      void
      tabulate(const unsigned int a)
      {
        auto &rows = factors[a];
        for (unsigned int p = 0; p < n; ++p)
          rows[0][p] = a == 0 ? weights[p] : 1;
        const bool integrates =
          over == Moments::Over::volume && a + 1 == frame.dim;
        for (unsigned int k = 1; k <= 2 * degree + integrates && a < frame.dim;
             ++k)
          {
            const double scale   = 1 / legendre_recurrence(k),
                         back    = legendre_recurrence(k - 1);
            const double *before = rows[k > 1 ? k - 2 : 0];
#pragma omp simd
            for (unsigned int p = 0; p < n; ++p)
              rows[k][p] =
                scale * (coordinates[a][p] * rows[k - 1][p] - back * before[p]);
          }
        if (!integrates)
          return;

        // With the coefficients a_k of legendre_recurrence(), an antiderivative
        // of p_k is a_(k+1) p_(k+1) / (k + 1) - a_k p_(k-1) / k.
        double before[batch] = {};
        for (unsigned int k = 0; k <= 2 * degree; ++k)
          {
            const double up   = legendre_recurrence(k + 1) / (k + 1),
                         down = k > 0 ? legendre_recurrence(k) / k : 0;
#pragma omp simd
            for (unsigned int p = 0; p < n; ++p)
              {
                const double own = rows[k][p];
                rows[k][p]       = up * rows[k + 1][p] - down * before[p];
                before[p]        = own;
              }
          }
      }

      static constexpr unsigned int batch = 120;

      const Frame        &frame;
      const TotalDegree  &set;
      const Moments::Over over;
      const unsigned int  degree, first;

      unsigned int n = 0;
      double       coordinates[3][batch], weights[batch], normals[3][batch];
      double       factors[3][TotalDegree::n_degrees + 1][batch];
    };
  } // namespace

  Frame
  fit_frame(const Surface &surface, const unsigned int dim, const Point &normal)
  {
    // Polynomials on a box that is much larger than the shape are nearly
    // dependent on it. So the box follows the principal axes of the surface's
    // covariance. The midpoints of a triangle's edges integrate that quadratic
    // exactly, and measuring from a point of the surface avoids cancellation.
    std::optional<Point> origin;
    Point                sum;
    Matrix3              spread{};
    double               total = 0;
    surface([&](const Facet &triangle) {
      origin              = origin.value_or(triangle[0]);
      const double weight = norm(area_vector(triangle));
      for (unsigned int v = 0; v < 3; ++v)
        {
          Point x = 0.5 * (triangle[v] + triangle[(v + 1) % 3]) - *origin;
          x       = x - dot(x, normal) * normal;
          x[2] *= dim == 3;
          total += weight;
          sum = sum + weight * x;
          for (unsigned int i = 0; i < 9; ++i)
            spread[i / 3][i % 3] += weight * x[i / 3] * x[i % 3];
        }
    });

    // Scale the covariance so that its eigenvalues lie between 0 and 1. The
    // normal then gets the eigenvalue -1, and in 2D the z axis -2, which puts
    // them last.
    const double scale = spread[0][0] + spread[1][1] + spread[2][2];
    for (unsigned int i = 0; i < 9; ++i)
      spread[i / 3][i % 3] =
        (spread[i / 3][i % 3] - sum[i / 3] * sum[i % 3] / total) / scale -
        normal[i / 3] * normal[i % 3];
    spread[2][2] -= dim == 2 ? 2 : 0;

    // The principal axes are arbitrary if a shape is about as wide as it is
    // long. So they are taken only if their box is clearly smaller than the
    // upright one.
    const auto [oriented, measure] =
      box_along(surface, principal_axes(spread), dim);
    if (norm(normal) > 0)
      return oriented;
    const auto [upright, larger] =
      box_along(surface, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, dim);
    return measure < 0.7 * larger ? oriented : upright;
  }

  void
  Moments::add_integrals(const Surface       &surface,
                         const Frame         &frame,
                         const Over           over,
                         const unsigned int   degree,
                         const double         factor,
                         std::vector<double> &sums)
  {
    MomentSums rule(frame, over, degree, 0);
    surface([&](const Facet &triangle) { rule.add(triangle); });
    rule.flush();
    for (std::size_t m = 0; m < sums.size(); ++m)
      sums[m] += factor * rule.sums[0][m];
  }

  void
  Moments::extend(const Surface     &surface,
                  const Frame       &frame,
                  const Over         over,
                  const unsigned int degree)
  {
    // Each degree adds its moments with a rule of its own, so a moment does not
    // depend on the degree that was asked for. The first rule serves all
    // degrees up to 3, which is the default. The moment of the constant is the
    // measure.
    for (unsigned int q = 3; q <= std::max(degree, 3U); ++q)
      if (const std::size_t first = means[0].size();
          first < TotalDegree::of(frame.dim).size(2 * q + 1))
        {
          MomentSums rule(frame, over, q, first);
          surface([&](const Facet &triangle) { rule.add(triangle); });
          rule.flush();
          if (first == 0)
            measure = rule.sums[0][0];
          for (unsigned int w = 0; w < 4; ++w)
            for (std::size_t m = first; m < rule.sums[w].size(); ++m)
              means[w].push_back(rule.sums[w][m] / measure);
        }
  }
} // namespace hpmaxwell
