#include "port_plane.h"

namespace hpmaxwell
{
  PortPlane::PortPlane(const Port &port, const Domain &domain)
    : axis(port.axis)
    , tangents{axis == 0 ? 1U : 0U, axis == 2 ? 1U : 2U}
    , rectangle(to_section(port.rectangle))
  {
    // Rounding must not turn the mode of a square guide.
    const Point size = rectangle.size();
    narrow = size[1] - size[0] <= std::max(domain.uncertainty(tangents[0]),
                                           domain.uncertainty(tangents[1]));

    // Faces of parts from files lie in the port only to some digits.
    position = port.rectangle.lower[axis] +
               port.sign * std::max(1e-6 * size[1 - narrow],
                                    4 * domain.uncertainty(axis));

    const Box  whole   = to_section(domain.box);
    const auto reaches = [&](const unsigned int side) {
      const unsigned int d = side / 2;
      return (side % 2 ? whole.upper[d] - rectangle.upper[d] :
                         rectangle.lower[d] - whole.lower[d]) <=
             domain.round_off(tangents[d]);
    };
    for (unsigned int side = 0; side < 2 * (domain.dim - 1); ++side)
      {
        const Boundary there = domain.sides[2 * tangents[side / 2] + side % 2];
        is_open[side]        = !reaches(side) || there == Boundary::pml ||
                        there == Boundary::radiation ||
                        (there == Boundary::periodic && !reaches(side ^ 1));
        sides[side] = is_open[side] ? Boundary::pec : there;
      }
  }

  Point
  PortPlane::vector_to_case(const Point &vector) const
  {
    Point result;
    result[tangents[0]] = vector[0];
    result[tangents[1]] = vector[1];
    return result;
  }

  Point
  PortPlane::to_case(const Point &point) const
  {
    Point result = vector_to_case(point);
    result[axis] = position;
    return result;
  }
} // namespace hpmaxwell
