#include <hpmaxwell/model/placement.h>

namespace hpmaxwell
{
  namespace
  {
    /// The cosine and sine of an angle, exact for quarter turns.
    std::pair<double, double>
    cosine_and_sine(const double degrees)
    {
      const double angle = std::fmod(degrees, 360) * pi / 180;
      if (std::fmod(degrees, 90) == 0)
        return {std::round(std::cos(angle)), std::round(std::sin(angle))};
      return {std::cos(angle), std::sin(angle)};
    }

  } // namespace

  void
  Placement::declare_parameters(const Section &section)
  {
    section.declare(
      "Rotation",
      "",
      "Degrees about x, then y, then z, through the shape's "
      "reference point; in 2D one angle, about z. None if empty.");
    section.declare("Translation",
                    "",
                    "The displacement after the rotation. None if empty.");
  }

  Point
  Placement::read_angles(const Section &section, const unsigned int dim)
  {
    if (!section.is_given("Rotation"))
      return {};
    if (dim == 1)
      section.fail("Rotation", "nothing can be rotated in one dimension");
    if (dim == 2)
      return {0, 0, section.number("Rotation")};
    return section.point("Rotation", 3);
  }

  Placement::Placement(const Section     &section,
                       const unsigned int dim,
                       const Point       &reference)
  {
    const Point angles = read_angles(section, dim);
    for (unsigned int axis = 0; axis < 3; ++axis)
      {
        const auto [cosine, sine] = cosine_and_sine(angles[axis]);
        const Point first         = rows[(axis + 1) % 3];
        const Point second        = rows[(axis + 2) % 3];
        rows[(axis + 1) % 3]      = cosine * first - sine * second;
        rows[(axis + 2) % 3]      = sine * first + cosine * second;
      }

    offset = reference - rotate(reference);
    if (section.is_given("Translation"))
      offset = offset + section.point("Translation", dim);
  }

  Point
  Placement::operator()(const Point &point) const
  {
    return rotate(point) + offset;
  }

  Box
  Placement::operator()(const Box &box) const
  {
    Box image{offset, offset};
    for (unsigned int i = 0; i < 3; ++i)
      for (unsigned int j = 0; j < 3; ++j)
        {
          const double a = rows[i][j] * box.lower[j];
          const double b = rows[i][j] * box.upper[j];
          image.lower[i] += std::min(a, b);
          image.upper[i] += std::max(a, b);
        }
    return image;
  }

  Point
  Placement::rotate(const Point &direction) const
  {
    return {dot(rows[0], direction),
            dot(rows[1], direction),
            dot(rows[2], direction)};
  }

  Placement
  Placement::inverse() const
  {
    Placement back = *this;
    for (unsigned int i = 0; i < 3; ++i)
      back.rows[i] = {rows[0][i], rows[1][i], rows[2][i]};
    back.offset = -1 * back.rotate(offset);
    return back;
  }
} // namespace hpmaxwell
