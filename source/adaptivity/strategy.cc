#include <hpmaxwell/adaptivity/strategy.h>

namespace hpmaxwell
{
  void
  Limits::declare_parameters(const Section &adaptivity)
  {
    adaptivity.declare("Maximum level",
                       "3",
                       "How often adaptivity may bisect a root cell.");
    adaptivity.declare("Minimum degree",
                       "0",
                       "The lowest degree that it gives a cell.");
    adaptivity.declare("Maximum degree", "6", "The highest.");
    adaptivity.declare("Anisotropic",
                       "p",
                       "none, p, h or hp: what it chooses for each axis on its "
                       "own. h and hp need a single process.");
  }

  Limits::Limits(const Section &adaptivity)
    : max_level(adaptivity.integer("Maximum level", 0, 20))
    , min_degree(adaptivity.integer("Minimum degree", 0, hpmaxwell::max_degree))
    , max_degree(adaptivity.integer("Maximum degree", 0, hpmaxwell::max_degree))
  {
    if (!adaptivity.is_given("Maximum degree"))
      max_degree = std::max(max_degree, min_degree);
    if (max_degree < min_degree)
      adaptivity.fail("Maximum degree", "lies below Minimum degree");
    const unsigned int choice =
      adaptivity.choice("Anisotropic", {"none", "p", "h", "hp"});
    anisotropic_p = choice & 1;
    anisotropic_h = choice & 2;
  }

  Box
  Situation::surroundings(const std::uint32_t cell, const double part) const
  {
    return field.space().topology->field_bounds(cell).grown(part * reach);
  }
} // namespace hpmaxwell
