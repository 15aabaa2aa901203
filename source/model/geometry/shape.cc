#include <hpmaxwell/model/shape.h>

#include "model/input/read_direction.h"

namespace hpmaxwell
{
  void
  Shape::declare_material(const Section     &section,
                          const std::string &default_value)
  {
    section.declare("Material",
                    default_value,
                    "What the object is made of: pec, dielectric, metal, or "
                    "copper, aluminium, gold, silver, water or FR4. Where "
                    "objects overlap, the later one wins.");
  }

  bool
  Shape::rim_meets(const Box &) const
  {
    return false;
  }

  double
  Shape::uncertainty() const
  {
    return 0;
  }

  std::optional<std::vector<Facet>>
  Shape::facets(const Faceting &) const
  {
    return std::nullopt;
  }

  void
  Shape::require_three_dimensions(const Section     &section,
                                  const unsigned int dim)
  {
    if (dim != 3)
      section.fail("Shape",
                   message("the shape '",
                           section.text("Shape"),
                           "' needs Dimension = 3; use box, sphere or prism"));
  }

  Point
  Shape::read_direction(const Section &section, const std::string &entry)
  {
    const std::string text = section.text(entry);
    for (unsigned int d = 0; d < 3; ++d)
      if (text.size() == 1 && (text[0] == "xyz"[d] || text[0] == "XYZ"[d]))
        return Point(d == 0, d == 1, d == 2);
    return internal::read_direction(section, entry, 3);
  }
} // namespace hpmaxwell
