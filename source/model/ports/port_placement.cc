#include "port_placement.h"

#include "port_plane.h"

namespace hpmaxwell
{
  namespace
  {
    /// Along each side of a port.
    constexpr unsigned int n_samples = 64;

    bool
    is_metal_at(const Scene &scene, const Point &point)
    {
      return scene.materials()[scene.material_at(point)].metal;
    }

    /// Whether metal, or a side of the domain that is, reaches into a box.
    bool
    meets_conductor(const Model &model, const Box &box)
    {
      const Domain &domain = model.domain;
      for (unsigned int side = 0; side < 2 * model.dim; ++side)
        if (const unsigned int d = side / 2;
            domain.sides[side] == Boundary::pec &&
            (side % 2 ? box.upper[d] >= domain.box.upper[d] :
                        box.lower[d] <= domain.box.lower[d]))
          return true;
      if (is_metal_at(model.scene, box.center()))
        return true;

      // Segments between opposite corners, and from each to the next.
      const auto corner = [&](const unsigned int bits) {
        return Point((bits & 1 ? box.upper : box.lower)[0],
                     (bits & 2 ? box.upper : box.lower)[1],
                     (bits & 4 ? box.upper : box.lower)[2]);
      };
      for (unsigned int bits = 0; bits < 8; ++bits)
        for (const unsigned int step : {1, 2, 4})
          if (!(bits & step) &&
              model.scene.blocks(corner(bits), corner(bits | step)))
            return true;
      return false;
    }
  } // namespace

  bool
  is_rectangular_guide(const Port &port, const Model &model)
  {

    const PortPlane    plane(port, model.domain);
    const Scene       &scene = model.scene;
    const Point        step  = 1.0 / n_samples * plane.rectangle.size();
    const unsigned int filling =
      scene.material_at(plane.to_case(plane.rectangle.center()));

    // Lines along each axis must meet metal at both ends, and nowhere else.
    for (unsigned int d = 0; d + 1 < model.dim; ++d)
      for (unsigned int line = 0; line < n_samples; ++line)
        {
          const auto point = [&](const double i) {
            Point at = plane.rectangle.lower;
            at[d] += (i + 0.5) * step[d];
            at[1 - d] += (line + 0.5) * step[1 - d];
            return plane.to_case(at);
          };
          for (unsigned int i = 0; i < n_samples; ++i)
            if (scene.material_at(point(i)) != filling)
              return false;
          const auto is_closed =
            [&](const unsigned int side, const double in, const double out) {
              return plane.is_open[side] ? scene.blocks(point(in), point(out)) :
                                           plane.sides[side] == Boundary::pec;
            };
          if (scene.blocks(point(0), point(n_samples - 1)) ||
              !is_closed(2 * d, 0, -1) ||
              !is_closed(2 * d + 1, n_samples - 1, n_samples))
            return false;
        }
    return true;
  }

  void
  check_lumped_placement(const Section &section,
                         const Port    &port,
                         const Model   &model)
  {
    const Domain      &domain = model.domain;
    const Box         &sheet  = port.rectangle;
    const unsigned int normal = port.axis,
                       along  = port.gap[0] != 0 ? 0 :
                                port.gap[1] != 0 ? 1 :
                                                   2,
                       across = 3 - normal - along;
    for (const unsigned int upper : {0, 1})
      if (const Boundary side = domain.sides[2 * normal + upper];
          sheet.lower[normal] ==
            (upper ? domain.box.upper : domain.box.lower)[normal] &&
          side != Boundary::pmc && side != Boundary::pec)
        section.fail(
          "", "lies in an open or periodic side of the domain. Move it inside");

    Point margin;
    for (unsigned int d = 0; d < model.dim; ++d)
      margin[d] =
        std::max(1e-4 * sheet.size()[along], 2 * domain.uncertainty(d));
    const auto meets = [&](const Box &box) {
      return meets_conductor(model, {box.lower - margin, box.upper + margin});
    };

    // Lines across the gap, of which two are the port's own sides.
    std::array<bool, 2> touches{};
    for (unsigned int line = 0; line <= n_samples; ++line)
      {
        const auto point = [&](const double i) {
          Point at = sheet.lower;
          at[along] += i / n_samples * sheet.size()[along];
          at[across] += double(line) / n_samples * sheet.size()[across];
          return Box{at, at};
        };
        unsigned int i = 0;
        while (i < n_samples && meets(point(i + 0.5)))
          ++i;
        if (i == n_samples)
          section.fail(
            "",
            message("is shorted: metal runs across its whole gap, from ",
                    point(0).lower,
                    " to ",
                    point(n_samples).lower));
        for (const unsigned int end : {0, 1})
          touches[end] = touches[end] || meets(point(end * n_samples));
      }

    // A wire may be thinner than the lines are apart.
    for (const unsigned int end : {0, 1})
      {
        Box edge          = sheet;
        edge.lower[along] = edge.upper[along] =
          (end ? sheet.upper : sheet.lower)[along];
        if (!touches[end] && !meets(edge))
          section.fail("",
                       message("touches no conductor at its end ",
                               "xyz"[along],
                               " = ",
                               edge.lower[along],
                               ". A lumped port must reach from metal to metal "
                               "along its Direction"));
      }
  }
} // namespace hpmaxwell
