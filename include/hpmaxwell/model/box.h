#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>

namespace hpmaxwell
{
  constexpr double pi = 3.14159265358979323846;

  /**
   * A position or direction. Maxwell's fields have three components in every
   * dimension, so points do too: coordinates that a case lacks are zero.
   */
  struct Point : std::array<double, 3>
  {
    /// From its coordinates.
    constexpr Point(const double x = 0, const double y = 0, const double z = 0)
      : std::array<double, 3>{{x, y, z}}
    {
    }
  };

  /// The sum of two vectors.
  inline Point
  operator+(const Point &a, const Point &b)
  {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
  }

  /// The difference of two vectors.
  inline Point
  operator-(const Point &a, const Point &b)
  {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  }

  /// A multiple of a vector.
  inline Point
  operator*(const double s, const Point &a)
  {
    return {s * a[0], s * a[1], s * a[2]};
  }

  /// The scalar product.
  inline double
  dot(const Point &a, const Point &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  /// The vector product.
  inline Point
  cross(const Point &a, const Point &b)
  {
    return {a[1] * b[2] - a[2] * b[1],
            a[2] * b[0] - a[0] * b[2],
            a[0] * b[1] - a[1] * b[0]};
  }

  /// The Euclidean length.
  inline double
  norm(const Point &a)
  {
    return std::sqrt(dot(a, a));
  }

  /// Writes "(x, y, z)".
  inline std::ostream &
  operator<<(std::ostream &out, const Point &p)
  {
    return out << '(' << p[0] << ", " << p[1] << ", " << p[2] << ')';
  }

  /**
   * A closed, axis-aligned box. It may be flat, and it is flat at zero along
   * the axes that a case lacks.
   */
  struct Box
  {
    Point lower; ///< The corner with the smallest coordinates.
    Point upper; ///< The corner with the largest.

    /// The midpoint.
    Point
    center() const
    {
      return 0.5 * (lower + upper);
    }

    /// The edge lengths.
    Point
    size() const
    {
      return upper - lower;
    }

    /// The box with every face moved outwards by @p margin.
    Box
    grown(const double margin) const
    {
      const Point step(margin, margin, margin);
      return {lower - step, upper + step};
    }

    /// Whether the two boxes have a point in common.
    bool
    meets(const Box &other) const
    {
      for (unsigned int d = 0; d < 3; ++d)
        if (other.upper[d] < lower[d] || other.lower[d] > upper[d])
          return false;
      return true;
    }

    /// Whether @p p lies inside or on the surface.
    bool
    contains(const Point &p) const
    {
      return meets({p, p});
    }

    /// Whether all of @p other does.
    bool
    contains(const Box &other) const
    {
      return contains(other.lower) && contains(other.upper);
    }

    /// The common part of two boxes that meet.
    Box
    intersection(const Box &other) const
    {
      Box common;
      for (unsigned int d = 0; d < 3; ++d)
        {
          common.lower[d] = std::max(lower[d], other.lower[d]);
          common.upper[d] = std::min(upper[d], other.upper[d]);
        }
      return common;
    }

    /// The smallest box around both.
    Box
    hull(const Box &other) const
    {
      Box both;
      for (unsigned int d = 0; d < 3; ++d)
        {
          both.lower[d] = std::min(lower[d], other.lower[d]);
          both.upper[d] = std::max(upper[d], other.upper[d]);
        }
      return both;
    }
  };
} // namespace hpmaxwell
