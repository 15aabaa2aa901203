#include "huygens_box.h"

#include <limits>

#include "model/geometry/snapping.h"
#include "model/sides.h"

namespace hpmaxwell
{
  namespace
  {
    /// More than the resolution of a position in any root cell.
    double
    hair(const Domain &domain, const unsigned int axis)
    {
      return 1e-6 * domain.box.size()[axis];
    }

    /// The last dielectric that fills the domain, or vacuum.
    unsigned int
    background(const Model &model)
    {
      const Box   &domain = model.domain.box;
      unsigned int medium = 0;
      for (unsigned int o = 0; o < model.scene.objects().size(); ++o)
        {
          bool fills = true;
          for (unsigned int corner = 0; corner < 8; ++corner)
            {
              Point point;
              for (unsigned int d = 0; d < 3; ++d)
                point[d] = corner >> d & 1 ?
                             domain.upper[d] - hair(model.domain, d) :
                             domain.lower[d] + hair(model.domain, d);
              fills = fills && model.scene.object_contains(o, point);
            }
          if (fills)
            medium = model.scene.objects()[o].material;
        }
      return medium;
    }

    /// Whether the guide of a port has the cross-section @p cut.
    bool
    is_guide(const Model &model, const unsigned int axis, const Box &cut)
    {
      const Domain &domain = model.domain;
      Point         center = cut.center();
      center[axis]         = std::clamp(center[axis],
                                domain.box.lower[axis] + hair(domain, axis),
                                domain.box.upper[axis] - hair(domain, axis));
      for (unsigned int side = 0; side < 6; ++side)
        if (const unsigned int d = side / 2; d != axis)
          {
            Point beyond = center;
            beyond[d] += (side % 2 ? 0.501 : -0.501) * cut.size()[d];
            if (domain.contains({beyond, beyond}) &&
                !model.scene.blocks(center, beyond))
              return false;
          }
      return true;
    }
  } // namespace

  HuygensBox::HuygensBox(const Section &section, const Model &model)
    : clearance(std::numeric_limits<double>::infinity())
  {
    if (model.dim != 3)
      section.fail("", "a far field needs three dimensions");
    const Domain &domain = model.domain;
    box                  = read_snapped_box(section, model);
    if (!domain.contains(box))
      section.fail("", "its box must lie within the domain");
    for (unsigned int d = 0; d < 3; ++d)
      {
        if (box.size()[d] <= hair(domain, d))
          section.fail("Upper corner",
                       message("the box is flat along ", "xyz"[d]));
        box.lower[d] -= hair(domain, d);
        box.upper[d] += hair(domain, d);
      }
    box = box.intersection(domain.box);

    medium                   = background(model);
    const Material &material = model.scene.materials()[medium];
    if (!material.is_ideal_dielectric())
      section.fail("",
                   "metal or a lossy material fills the domain, so no wave "
                   "reaches the far field");

    find_mirrors(section, domain);
    check_sources(section, model);
    find_feeds(section, model);
    check_objects(section, model);
  }

  double
  HuygensBox::gap(const Box &part) const
  {
    double least = std::numeric_limits<double>::infinity();
    for (unsigned int side = 0; side < 6; ++side)
      if (!is_mirror(side))
        least = std::min(least,
                         side % 2 ? plane(side) - part.upper[side / 2] :
                                    part.lower[side / 2] - plane(side));
    return least;
  }

  void
  HuygensBox::find_mirrors(const Section &section, const Domain &domain)
  {
    for (unsigned int side = 0; side < 6; ++side)
      {
        const Boundary     kind = domain.sides[side];
        const unsigned int d    = side / 2;
        if (kind == Boundary::pml || kind == Boundary::radiation)
          continue;
        const std::string name =
          message("XYZ"[d], side % 2 ? " upper" : " lower");
        if (kind == Boundary::periodic || mirrors[d] != 0)
          section.fail("",
                       message("no wave can leave along ",
                               "xyz"[d],
                               ": make the side ",
                               name,
                               " pml or radiation"));
        if (plane(side) != side_plane(domain, side))
          section.fail("",
                       "the side " + name +
                         " reflects: make it pml or radiation, or let the box "
                         "reach it if it is a plane of symmetry");
        mirrors[d]      = kind == Boundary::pec ? -1 : 1;
        mirror_sides[d] = side;
      }
  }

  void
  HuygensBox::check_sources(const Section &section, const Model &model)
  {
    if (!model.initial_field.is_zero())
      section.fail("",
                   "a far field needs a run that starts without a field: "
                   "replace Initial field by a source");
    if (model.sources.empty() &&
        std::none_of(model.ports.begin(),
                     model.ports.end(),
                     [](const Port &port) { return port.excite; }))
      section.fail("", "nothing radiates: add a source, or excite a port");

    for (const auto &source : model.sources)
      {
        const Box region = source->region();
        if (gap(region) <= 0)
          section.fail("",
                       message("its box must enclose every source, but one "
                               "reaches from ",
                               region.lower,
                               " to ",
                               region.upper));
        const PlaneWave *wave = source->plane_wave();
        if (!wave)
          {
            clearance = std::min(clearance, gap(region));
            continue;
          }
        plane_wave = source.get();
        if (model.sources.size() > 1)
          section.fail("",
                       "a radar cross-section needs the plane wave as the "
                       "only source");
        for (unsigned int d = 0; d < 3; ++d)
          if (mirrors[d] != 0 && (wave->direction[d] != 0 ||
                                  std::abs(std::abs(wave->polarization[d]) -
                                           (mirrors[d] < 0)) > 1e-9))
            section.fail("",
                         message("the plane wave lacks the symmetry of the "
                                 "domain's side along ",
                                 "xyz"[d]));
      }
  }

  void
  HuygensBox::find_feeds(const Section &section, const Model &model)
  {
    for (const Port &port : model.ports)
      {
        if (port.kind == Port::Kind::lumped)
          {
            if (gap(port.rectangle) <= 0)
              section.fail("", "its box must enclose Port " + port.name);
            clearance = std::min(clearance, gap(port.rectangle));
            continue;
          }
        const unsigned int d = port.axis, side = 2 * d + (port.sign < 0);
        const double       at  = port.rectangle.lower[d];
        Box                cut = port.rectangle;
        cut.lower[d] = cut.upper[d] = plane(side);
        if (!box.grown(hair(model.domain, d)).contains(cut) ||
            port.sign * (plane(side ^ 1) - at) <= 0)
          section.fail("",
                       "Port " + port.name +
                         " must lie in its box, or lead into it");
        if (is_mirror(side))
          continue;

        if (is_guide(model, d, cut))
          feeds[side].push_back(cut);
        else if (port.sign * (at - plane(side)) < 2 * hair(model.domain, d))
          section.fail("",
                       "its box must enclose Port " + port.name +
                         ", or cut the guide where that has the port's size");
      }
  }

  void
  HuygensBox::check_objects(const Section &section, const Model &model)
  {
    for (const Scene::ObjectInfo &film : model.scene.films())
      if (gap(film.bounds.intersection(model.domain.box)) <= 0)
        section.fail("", "its box must enclose Object " + film.name);
    for (const Scene::ObjectInfo &object : model.scene.objects())
      {
        if (object.material == medium || !object.bounds.meets(model.domain.box))
          continue;
        const Box  bounds    = object.bounds.intersection(model.domain.box);
        const bool metal     = model.scene.materials()[object.material].metal;
        const auto feeds_box = [&](const Port &port) {
          // A feed leaves the box on the side of its port, and on no other.
          const unsigned int d                         = port.axis;
          Box                rest                      = bounds;
          (port.sign > 0 ? rest.lower : rest.upper)[d] = box.center()[d];
          Box guide = port.rectangle.grown(1e-3 * norm(port.rectangle.size()));
          if (!metal)
            {
              guide.lower[d] = bounds.lower[d];
              guide.upper[d] = bounds.upper[d];
            }
          return port.kind != Port::Kind::lumped && gap(rest) > 0 &&
                 (metal ? guide.meets(bounds) : guide.contains(bounds));
        };
        if (gap(bounds) > 0)
          clearance = std::min(clearance, gap(bounds));
        else if (std::any_of(model.ports.begin(), model.ports.end(), feeds_box))
          continue;
        else if (metal && bounds.meets(box))
          cut_objects.push_back(object.name);
        else
          section.fail("",
                       message("its box must lie in one lossless material and "
                               "enclose Object ",
                               object.name,
                               ", which reaches from ",
                               bounds.lower,
                               " to ",
                               bounds.upper));
      }
  }
} // namespace hpmaxwell
