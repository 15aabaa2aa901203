#pragma once

#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /**
   * The plane just in front of a waveguide port, as a case of one dimension
   * less. Its x and y are the port's axes in ascending order, and its z points
   * into the device.
   */
  struct PortPlane
  {
    PortPlane(const Port &port, const Domain &domain);

    Point
    to_section(const Point &point) const
    {
      return {point[tangents[0]], point[tangents[1]]};
    }

    Box
    to_section(const Box &box) const
    {
      return {to_section(box.lower), to_section(box.upper)};
    }

    /// The part of a vector that lies in the plane.
    Point
    vector_to_case(const Point &vector) const;

    Point
    to_case(const Point &point) const;

    Box
    to_case(const Box &box) const
    {
      return {to_case(box.lower), to_case(box.upper)};
    }

    unsigned int                axis;
    std::array<unsigned int, 2> tangents;
    unsigned int                narrow;    ///< The shorter side: 0 or 1.
    double                      position;  ///< Along the axis.
    Box                         rectangle; ///< In its own coordinates.

    /// What closes each side. It is metal, unless the domain ends there with
    /// a magnetic wall or repeats.
    std::array<Boundary, 6> sides{};

    /// Whether the domain has no such side there.
    std::array<bool, 6> is_open{};
  };
} // namespace hpmaxwell
