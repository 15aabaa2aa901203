#pragma once

#include <hpmaxwell/model/faceting.h>

#include "total_degree.h"

namespace hpmaxwell
{
  /// Calls its argument with each triangle of a surface.
  using Surface =
    std::function<void(const std::function<void(const Facet &)> &)>;

  /// A small box around a surface of a case of @p dim dimensions, with its
  /// thinnest axis last. If @p normal is not zero, that axis lies along it.
  Frame
  fit_frame(const Surface &surface, unsigned int dim, const Point &normal);

  /// The means of the products of TotalDegree, which give all matrices.
  class Moments
  {
  public:
    enum class Over
    {
      volume, ///< That the surface encloses, by Gauss's theorem.
      surface,
      surface_and_normals ///< Also times each component of the normal.
    };

    /// Adds those that products of two polynomials of @p degree need. The rule
    /// for a moment depends on its own degree alone, so it never changes.
    void
    extend(const Surface &surface,
           const Frame   &frame,
           Over           over,
           unsigned int   degree);

    /// Adds @p factor times the integrals that go with these means to @p sums.
    static void
    add_integrals(const Surface       &surface,
                  const Frame         &frame,
                  Over                 over,
                  unsigned int         degree,
                  double               factor,
                  std::vector<double> &sums);

    /// Without a weight, and times the three components.
    std::array<std::vector<double>, 4> means;

  private:
    double measure = 0;
  };
} // namespace hpmaxwell
