#include "widened_ports.h"


#include "operators/ports/port_model.h"
#include "simulation/meshing/plain_boxes.h"

namespace hpmaxwell
{
  namespace
  {
    double &
    face(Box &box, const unsigned int side)
    {
      return (side % 2 ? box.upper : box.lower)[side / 2];
    }

    /// The coordinate of a face, counted outwards.
    double
    outwards(Box box, const unsigned int side)
    {
      return (side % 2 ? 1 : -1) * face(box, side);
    }

    bool
    is_open(const Boundary side)
    {
      return side == Boundary::pml || side == Boundary::radiation;
    }

    /// The rectangles of the ports and the domain, as they grow.
    class Widening
    {
    public:
      Widening(const SceneDescription &scene, const Model &model)
        : domain(model.domain.box)
        , boxes(list_plain_boxes(scene))
        , model(model)
      {
        for (const Port &port : model.ports)
          rectangles.push_back(port.rectangle);
      }

      /// Whether a box reaches a side of the domain that the user has given.
      bool
      reaches(const Box &box, const unsigned int side) const
      {
        return outwards(box, side) >= outwards(model.domain.box, side) -
                                        model.domain.uncertainty(side / 2);
      }

      /// Moves the rim of a port by @p distance. Tells whether nothing was in
      /// the way.
      bool
      widen(const std::uint32_t p, const double distance)
      {
        const Port        &port   = model.ports[p];
        const unsigned int behind = 2 * port.axis + (port.sign < 0);
        if (!reaches(port.rectangle, behind) ||
            !is_open(model.domain.sides[behind]))
          return false;
        bool is_free = true;
        for (unsigned int side = 0; side < 2 * model.dim; ++side)
          if (side / 2 != port.axis)
            is_free = move_side(p, side, distance) && is_free;
        return is_free;
      }

      Box                   domain;
      std::vector<Box>      rectangles;
      std::vector<PlainBox> boxes;

    private:
      /// Only boxes can be continued beyond the side, and sources may fill the
      /// domain.
      bool
      may_extend(const unsigned int side) const
      {
        bool may = is_open(model.domain.sides[side]) && model.sources.empty();
        for (const Port &port : model.ports)
          may =
            may && !(port.axis == side / 2 && reaches(port.rectangle, side));
        for (const auto *list : {&model.scene.objects(), &model.scene.films()})
          for (const Scene::ObjectInfo &object : *list)
            may = may && (!reaches(object.bounds, side) ||
                          (-outwards(object.bounds, side ^ 1) <
                             outwards(model.domain.box, side) &&
                           std::any_of(boxes.begin(),
                                       boxes.end(),
                                       [&](const PlainBox &box) {
                                         return box.rank == object.rank;
                                       })));
        return may;
      }

      /// The part of the given domain that stands for a @p strip in front of a
      /// port. It keeps clear of metal that the strip only ends on.
      Box
      probe(Box strip, const Port &port, const unsigned int side) const
      {
        const double margin = 1e-3 * norm(port.rectangle.size());
        const Box    inner  = model.domain.box.grown(-margin);
        for (unsigned int s = 0; s < 2 * model.dim; ++s)
          {
            const unsigned int d = s / 2;
            face(strip, s) +=
              (s % 2 ? margin : -margin) * (d == side / 2 ? 1 : -1);
            face(strip, s) =
              std::clamp(face(strip, s), inner.lower[d], inner.upper[d]);
          }
        strip.lower[port.axis] = strip.upper[port.axis] =
          port.rectangle.lower[port.axis] + port.sign * margin;
        return strip;
      }

      /// Whether all of a side of the rim lies on metal.
      bool
      is_on_metal(Box rim, const Port &port, const unsigned int side) const
      {
        face(rim, side ^ 1)       = face(rim, side);
        const Box          across = probe(rim, port, side);
        constexpr unsigned n      = 32;
        for (unsigned int i = 0; i <= n; ++i)
          {
            Point from     = across.lower + double(i) / n * across.size(),
                  to       = from;
            from[side / 2] = across.lower[side / 2];
            to[side / 2]   = across.upper[side / 2];
            if (!model.scene.blocks(from, to))
              return false;
          }
        return true;
      }

      bool
      move_side(const std::uint32_t p,
                const unsigned int  side,
                const double        distance)
      {
        const Port &port = model.ports[p];
        Box        &own  = rectangles[p];
        if ((reaches(own, side) && !is_open(model.domain.sides[side])) ||
            is_on_metal(own, port, side))
          return true;

        // A rim near the side would only leave thin cells.
        const double wanted   = outwards(own, side) + distance,
                     end      = outwards(domain, side),
                     reached  = wanted > end && may_extend(side) ? wanted :
                                wanted + distance > end          ? end :
                                                                   wanted;
        Box strip             = own;
        face(strip, side ^ 1) = face(own, side);
        face(strip, side)     = side % 2 ? reached : -reached;
        if (model.scene.touches_metal(probe(strip, port, side)))
          return false;
        for (const Box &other : rectangles)
          if (&other != &own && other.meets(strip))
            return false;

        const bool has_moved = reached > outwards(own, side) + distance / 2;
        own                  = own.hull(strip);
        domain               = domain.hull(own);
        return has_moved || !is_open(model.domain.sides[side]);
      }

      const Model &model;
    };
  } // namespace

  std::vector<std::uint32_t>
  WidenedPorts::list_open(const Model &model)
  {
    // Behind a shield, the field on the rim is round-off.
    std::vector<std::uint32_t> all;
    for (std::uint32_t p = 0; p < model.ports.size(); ++p)
      if (const auto &mode = model.ports[p].computed;
          mode && mode->rim_effect > 1e-8)
        all.push_back(p);
    return all;
  }

  WidenedPorts::WidenedPorts(const ModelDescription &description,
                             const Model            &model,
                             const Pass             &pass)
  {
    // Near a line the rim's effect falls as the square of its distance, so each
    // pass doubles that. Further out it falls exponentially, and a pass adds
    // one cell.
    const double half_wave =
      model.units.speed / model.bands.pulses.value().highest / 2;
    Widening widening(description.scene, model);
    for (unsigned int step = 0; step < pass.index; ++step)
      {
        moved.clear();
        for (const std::uint32_t p : pass.open_ports)
          {
            double least = HUGE_VAL;
            for (const double side : model.ports.at(p).rectangle.size())
              least = side > 0 ? std::min(least, side) : least;
            if (widening.widen(p, std::min(std::ldexp(least, step), half_wave)))
              moved.push_back(p);
          }
      }

    // Tells whether a box has grown, and takes note of it.
    const auto has_grown =
      [&](const std::string &what, const Box &before, const Box &after) {
        if (before.contains(after))
          return false;
        changes.push_back(
          message(what, " reaches from ", after.lower, " to ", after.upper));
        return true;
      };
    if (has_grown("the domain", model.domain.box, widening.domain))
      domain = widening.domain;
    for (const std::uint32_t p : pass.open_ports)
      if (has_grown("Port " + model.ports[p].name,
                    model.ports[p].rectangle,
                    widening.rectangles[p]))
        rectangles[p] = widening.rectangles[p];

    // Boxes that reached a side, such as a substrate, follow it.
    for (const PlainBox &object : widening.boxes)
      {
        Box longer = object.box;
        for (unsigned int side = 0; side < 2 * model.dim; ++side)
          if (widening.reaches(longer, side) &&
              outwards(widening.domain, side) >
                std::max(outwards(longer, side),
                         outwards(model.domain.box, side)))
            face(longer, side) = face(widening.domain, side);
        if (has_grown("Object " + description.scene.objects[object.rank].name,
                      object.box,
                      longer))
          bounds[object.rank] = longer;
      }
  }

  CaseDescription
  WidenedPorts::applied_to(CaseDescription description) const
  {
    ModelDescription &model = description.model;
    model.domain.box        = domain.value_or(model.domain.box);
    for (const auto &[port, rectangle] : rectangles)
      model.ports.at(port).rectangle = rectangle;
    for (const auto &[object, box] : bounds)
      model.scene.objects.at(object).bounds = box;
    return description;
  }
} // namespace hpmaxwell
