#include "basis/eigenvalues.h"
#include "cut_bases.h"

namespace hpmaxwell
{
  namespace
  {
    using Vectors = std::vector<Point>;

    Point
    unit(const unsigned int axis)
    {
      return Point(axis == 0, axis == 1, axis == 2);
    }

    /// The largest eigenvalue of a symmetric operator on @p n vectors of three
    /// components.
    double
    largest(const unsigned int                                     n,
            const std::function<void(const Vectors &, Vectors &)> &apply)
    {
      return largest_eigenvalue(3 * n,
                                [&](const std::vector<double> &x,
                                    std::vector<double>       &y) {
                                  Vectors in(n), out(n);
                                  for (unsigned int i = 0; i < 3 * n; ++i)
                                    in[i / 3][i % 3] = x[i];
                                  apply(in, out);
                                  for (unsigned int i = 0; i < 3 * n; ++i)
                                    y[i] += out[i / 3][i % 3];
                                });
    }

    /// Replaces a trace v by v - n (n . v). On a curved face each component of
    /// n is a matrix on the face's polynomials.
    void
    keep_tangential(const CutFace     &face,
                    const FaceBasis   &basis,
                    const unsigned int dim,
                    Vectors           &trace)
    {
      const unsigned int n = trace.size();
      if (face.is_planar)
        {
          for (Point &value : trace)
            value = value - dot(value, face.normal) * face.normal;
          return;
        }
      Vectors normal(n);
      for (unsigned int d = 0; d < dim; ++d)
        {
          Vectors product(n);
          multiply_add(
            basis.normals[d], n, n, false, trace.data(), product.data());
          for (unsigned int k = 0; k < n; ++k)
            normal[k][0] += product[k][d];
        }
      for (unsigned int d = 0; d < dim; ++d)
        {
          Vectors product(n);
          multiply_add(
            basis.normals[d], n, n, false, normal.data(), product.data());
          for (unsigned int k = 0; k < n; ++k)
            trace[k][d] -= product[k][0];
        }
    }
  } // namespace

  /**
   * Whatever lies beyond its faces, the upwind flux damps no field faster than
   * the largest ratio of its squared tangential trace to its squared norm. The
   * curl of a whole cell reaches 0.7 of that; see TimeScheme::stable_step().
   */
  double
  measure_rate(const CutGeometry  &geometry,
               const CutBases     &bases,
               const std::uint32_t e,
               const unsigned int  degree)
  {
    const CutElement  &element = geometry.elements[e];
    const unsigned int dim     = geometry.grid.dim,
                       n       = n_total_modes(dim, degree + 1),
                       lower   = n_total_modes(dim, degree);

    // The penalty's rate is the largest eigenvalue of the sum over the faces of
    // (area / volume) T' P T, with the trace T and the tangential projection P.
    const double damping = largest(n, [&](const Vectors &in, Vectors &out) {
      for (const auto &[f, side] : element.faces)
        if (const CutFace &face = geometry.faces[f]; !face.is_negligible)
          {
            const kernels::DenseMatrix &matrix = bases.face(f)->traces[side];
            Vectors                     trace(matrix.n_rows[degree]);
            multiply_add(
              matrix, trace.size(), n, false, in.data(), trace.data());
            keep_tangential(face, *bases.face(f), dim, trace);
            for (Point &value : trace)
              value = face.area / element.volume * value;
            multiply_add(
              matrix, trace.size(), n, true, trace.data(), out.data());
          }
    });

    // The curl's rate is the root of the largest eigenvalue of C' C, with
    // C = sum e_d x D_d.
    const kernels::DenseMatrix *derivatives = bases.element(e)->derivatives;
    const double curl_square = largest(n, [&](const Vectors &in, Vectors &out) {
      Vectors curl(lower);
      for (const bool transposed : {false, true})
        for (unsigned int d = 0; d < dim; ++d)
          {
            Vectors turned = transposed ? curl : in;
            for (Point &value : turned)
              value =
                transposed ? cross(value, unit(d)) : cross(unit(d), value);
            multiply_add(derivatives[d],
                         lower,
                         n,
                         transposed,
                         turned.data(),
                         (transposed ? out : curl).data());
          }
    });
    return std::max(damping, std::sqrt(curl_square) / 0.7);
  }
} // namespace hpmaxwell
