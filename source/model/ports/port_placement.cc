#include "port_placement.h"

#include "model/sides.h"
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

    Point
    corner(const Box &box, const unsigned int bits)
    {
      return {(bits & 1 ? box.upper : box.lower)[0],
              (bits & 2 ? box.upper : box.lower)[1],
              (bits & 4 ? box.upper : box.lower)[2]};
    }

    /// Whether metal, or a side of the domain that is, reaches into a box.
    bool
    meets_conductor(const Model &model, Box box)
    {
      const Domain &domain = model.domain;
      for (unsigned int side = 0; side < 2 * model.dim; ++side)
        if (const unsigned int d = side / 2;
            side % 2 ? box.upper[d] >= domain.box.upper[d] :
                       box.lower[d] <= domain.box.lower[d])
          {
            // Only its corners are tried, as below.
            const auto has_metal = [&](const unsigned int which) {
              for (unsigned int bits = 0; bits < 8; ++bits)
                {
                  Point point = corner(box, bits);
                  point[d]    = side_plane(domain, which) +
                             (which % 2 ? -0.5 : 0.5) * box.size()[d];
                  if (domain.contains({point, point}) &&
                      has_metal_towards(model, which, point))
                    return true;
                }
              return false;
            };
            if (domain.sides[side] == Boundary::pec || has_metal(side) ||
                (domain.is_periodic(d) && has_metal(side ^ 1)))
              return true;

            // What lies beyond the side is not there.
            (side % 2 ? box.upper : box.lower)[d] =
              side_plane(domain, side) +
              (side % 2 ? -1 : 1) * domain.uncertainty(d);
          }
      if (is_metal_at(model.scene, box.center()))
        return true;

      // Segments between opposite corners, and from each to the next.
      for (unsigned int bits = 0; bits < 8; ++bits)
        for (const unsigned int step : {1, 2, 4})
          if (!(bits & step) &&
              model.scene.blocks(corner(box, bits), corner(box, bits | step)))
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
  check_guide_placement(const Place &place,
                        const Port  &port,
                        const Model &model)
  {
    const Scene    &scene = model.scene;
    const PortPlane plane(port, model.domain);
    const double    near     = model.domain.uncertainty(port.axis);
    const Point     step     = 1.0 / n_samples * plane.rectangle.size();
    const auto      in_front = [&](const unsigned int i, const unsigned int j) {
      return plane.to_case(plane.rectangle.lower +
                           Point((i + 0.5) * step[0], (j + 0.5) * step[1]));
    };
    const auto in_plane = [&](Point point) {
      point[port.axis] = port.rectangle.lower[port.axis];
      return point;
    };

    for (const Scene::ObjectInfo &film : scene.films())
      if (const Point common =
            plane.to_section(film.bounds).intersection(plane.rectangle).size();
          film.bounds.size()[port.axis] == 0 &&
          film.bounds.grown(near).meets(port.rectangle) &&
          *std::min_element(common.begin(), common.begin() + model.dim - 1) >
            near)
        place.fail("",
                   "has the film " + film.name +
                     " in its plane, so it is not clear on which side of the "
                     "port that lies. Move the port away from it");

    // A port is an opening in any wall that closes its guide. A sheet that
    // closes only a part of the guide is an obstacle, which would be lost.
    for (unsigned int j = 0; j < (model.dim == 3 ? n_samples : 1); ++j)
      for (unsigned int i = 0; i < n_samples; ++i)
        if (const Point at    = in_front(i, j);
            const auto  sheet = scene.sheet_at(in_plane(at), port.axis, near))
          for (const auto &[u, v] : {std::pair(i - 1, j),
                                      std::pair(i + 1, j),
                                      std::pair(i, j - 1),
                                      std::pair(i, j + 1)})
            if (std::max(u, v) < n_samples &&
                !scene.sheet_at(in_plane(in_front(u, v)), port.axis, near) &&
                !scene.blocks(at, in_front(u, v)))
              place.fail("",
                         message("is partly covered by the sheet ",
                                 scene.objects()[*sheet].name,
                                 ", whose edge lies in the port near ",
                                 in_plane(at),
                                 ". Move the port away from it"));
  }

  void
  check_lumped_placement(const Place &place,
                         const Port  &port,
                         const Model &model)
  {
    const Domain      &domain = model.domain;
    const Box         &sheet  = port.rectangle;
    const unsigned int normal = port.axis,
                       along  = port.gap[0] != 0 ? 0 :
                                port.gap[1] != 0 ? 1 :
                                                   2,
                       across = 3 - normal - along;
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
          place.fail(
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
          place.fail("",
                     message("touches no conductor at its end ",
                             "xyz"[along],
                             " = ",
                             edge.lower[along],
                             ". A lumped port must reach from metal to metal "
                             "along its Direction"));
      }
  }
} // namespace hpmaxwell
