#include "shell_union.h"

#include <hpmaxwell/model/errors.h>

namespace hpmaxwell
{
  namespace
  {
    /// A shell and its place among the others.
    struct NestedShell
    {
      Shell shell;

      /// The orientations of all the shells that have these triangles.
      std::vector<int> copies;

      /// The parts that lie around it without meeting it, the largest first.
      std::vector<const NestedShell *> enclosing{};

      /// The parts that it meets.
      std::vector<const NestedShell *> neighbors{};

      /// Its share in the winding number: 1 for a body, negative for a cavity.
      int weight = 1;
    };

    [[noreturn]] void
    refuse(const NestedShell &part, const std::string &cause)
    {
      const Box &bounds = part.shell.surface.bounds();
      throw InputError(message("the closed surface between ",
                               bounds.lower,
                               " and ",
                               bounds.upper,
                               ' ',
                               cause,
                               "; unite the bodies before the export, or give "
                               "each a file and an Object of its own"));
    }

    /// The distinct shells, the largest first.
    std::vector<NestedShell>
    distinct_parts(std::vector<Shell> shells)
    {
      std::stable_sort(shells.begin(),
                       shells.end(),
                       [](const Shell &a, const Shell &b) {
                         return a.volume > b.volume;
                       });
      std::vector<NestedShell> parts;
      for (Shell &shell : shells)
        {
          const int  orientation = shell.orientation;
          const auto twin =
            std::find_if(parts.begin(),
                         parts.end(),
                         [&](const NestedShell &part) {
                           return part.shell.surface.triangles() ==
                                  shell.surface.triangles();
                         });
          if (twin == parts.end())
            parts.push_back({std::move(shell), {orientation}});
          else
            {
              twin->copies.push_back(orientation);
              if (twin->shell.orientation != orientation)
                twin->shell.orientation = 0;
            }
        }
      return parts;
    }

    /// Fills in NestedShell::enclosing and NestedShell::neighbors.
    void
    relate(std::vector<NestedShell> &parts, const double uncertainty)
    {
      for (auto part = parts.begin(); part != parts.end(); ++part)
        for (auto larger = parts.begin(); larger != part; ++larger)
          {
            const TriangleTree &surface = larger->shell.surface;
            if (!surface.bounds()
                   .grown(uncertainty)
                   .meets(part->shell.surface.bounds()))
              continue;
            if (part->shell.meets(larger->shell, uncertainty))
              {
                part->neighbors.push_back(&*larger);
                larger->neighbors.push_back(&*part);
              }
            else if (surface.winding_number(
                       part->shell.surface.triangles()[0].middle()) != 0)
              part->enclosing.push_back(&*larger);
          }
    }

    bool
    are_opposed(const NestedShell &a, const NestedShell &b)
    {
      return a.shell.orientation * b.shell.orientation < 0;
    }

    /// Whether the file orients @p part against the outermost shell around it.
    bool
    is_turned_inwards(const NestedShell &part)
    {
      return !part.enclosing.empty() && are_opposed(part, *part.enclosing[0]);
    }

    /// Whether @p part lies within a shell that it touches and is oriented
    /// against. If it reaches outside, it is a mirrored body instead.
    bool
    is_flush_cavity(const NestedShell &part, const double uncertainty)
    {
      std::vector<const NestedShell *> opposed;
      for (const NestedShell *other : part.neighbors)
        if (are_opposed(part, *other))
          opposed.push_back(other);
      if (opposed.empty())
        return false;

      // Sample the inside of the part. Each point must lie in one of the
      // opposed shells, and at least one of these must hold all points.
      std::vector<const NestedShell *> around_all = opposed;
      for (const Point &point : part.shell.samples(-2 * uncertainty))
        if (part.shell.surface.winding_number(point) > 0)
          {
            const auto misses = [&](const NestedShell *other) {
              return other->shell.surface.winding_number(point) == 0;
            };
            if (std::all_of(opposed.begin(), opposed.end(), misses))
              return false;
            around_all.erase(std::remove_if(around_all.begin(),
                                            around_all.end(),
                                            misses),
                             around_all.end());
          }
      if (around_all.empty())
        refuse(part, "may be a cavity that lies in no single body");

      // A shell that is not larger is the other side of the same surface.
      const Shell &host = around_all[0]->shell;
      return host.volume - part.shell.volume > uncertainty * host.area;
    }

    /// The number of bodies whose material lies around @p part.
    int
    depth(const NestedShell &part)
    {
      const Point point = part.shell.surface.triangles()[0].middle();
      int         sum   = 0;
      for (const NestedShell *outer : part.enclosing)
        sum += outer->weight * outer->shell.surface.winding_number(point);
      return sum;
    }

    /// NestedShell::weight, given that of the larger parts. The file's
    /// orientation is evidence only if it @p marks_cavities.
    int
    find_weight(const NestedShell &part,
                const bool         marks_cavities,
                const double       uncertainty)
    {
      if (part.enclosing.empty())
        return is_flush_cavity(part, uncertainty) ? -1 : 1;

      const auto [lowest, highest] =
        std::minmax_element(part.copies.begin(), part.copies.end());
      const bool host_is_oriented = part.enclosing[0]->shell.orientation != 0;
      if (host_is_oriented && *lowest * *highest < 0)
        return 0; // A body fills a cavity exactly.

      // A cavity must cancel the winding number of the bodies around it. If the
      // file lists it once for each of several overlapping bodies, it counts
      // that often.
      const int n_bodies = depth(part);
      const int cavity =
        -std::max(1, std::min<int>(n_bodies, part.copies.size()));

      // Where shells overlap or meet, nesting cannot decide, and the file's
      // orientation must.
      if (marks_cavities && host_is_oriented && part.shell.orientation != 0 &&
          (n_bodies > 1 || !part.neighbors.empty()))
        return is_turned_inwards(part) ? cavity : 1;

      for (const NestedShell *other : part.neighbors)
        if (!other->enclosing.empty())
          refuse(part,
                 "meets another within a third, and their orientation does "
                 "not tell bodies from cavities");

      // Plain nesting alternates between body and cavity.
      return n_bodies == 1 ? cavity : 1;
    }

    /// Refuses a body in the overlap of two cavities, which would outweigh it.
    void
    check_cavities(const NestedShell &body)
    {
      std::vector<const NestedShell *> near = body.enclosing;
      near.insert(near.end(), body.neighbors.begin(), body.neighbors.end());
      const auto is_among = [](const std::vector<const NestedShell *> &list,
                               const NestedShell                      *part) {
        return std::count(list.begin(), list.end(), part) > 0;
      };
      for (const NestedShell *first : near)
        for (const NestedShell *second : first->neighbors)
          if (first->weight < 0 && second->weight < 0 && body.weight > 0 &&
              is_among(near, second) && !first->enclosing.empty() &&
              first->enclosing == second->enclosing && depth(*first) == 1)
            refuse(body, "lies in two cavities that meet");
    }

    /// Refuses a shell with a piece that is turned inside out, as when a
    /// mirrored body is joined to others. A fold of a scanned surface is let
    /// pass if it is thinner than any mesh would resolve.
    void
    check_winding(const NestedShell &part)
    {
      const TriangleTree &surface = part.shell.surface;
      const double        step    = 1e-4 * norm(surface.bounds().size());
      for (const Point &point : part.shell.samples(step))
        if (surface.winding_number(point) < 0)
          refuse(part, "is turned partly outwards and partly inwards");
    }

    /// Whether the volume of @p part just adds to the others', or comes off.
    bool
    is_additive(const NestedShell &part, const double uncertainty)
    {
      const Box core = part.shell.surface.bounds().grown(-uncertainty);
      for (const NestedShell *other : part.neighbors)
        if (core.meets(other->shell.surface.bounds()))
          return false;
      const int inside = depth(part) + part.weight;
      return inside == 0 || inside == 1;
    }

    /// The triangles of all parts, but for those that cancel each other, as in
    /// the wall between two bodies.
    std::vector<Triangle>
    net_surface(const std::vector<NestedShell> &parts)
    {
      std::vector<Triangle> all, net;
      for (const NestedShell &part : parts)
        for (const Triangle &t : part.shell.surface.triangles())
          all.insert(all.end(),
                     std::abs(part.weight),
                     part.weight > 0 ? t : t.flipped());
      std::sort(all.begin(), all.end());
      for (const Triangle &t : all)
        if (!net.empty() && net.back() == t &&
            net.back().orientation() != t.orientation())
          net.pop_back();
        else
          net.push_back(t);
      return net;
    }
  } // namespace

  Solid
  unite(std::vector<Shell> shells, const double uncertainty)
  {
    // The solid is where the winding number is positive. Each shell gets a
    // weight in that number, from the largest to the smallest, since a shell's
    // role depends on those around it.
    std::vector<NestedShell> parts = distinct_parts(std::move(shells));
    relate(parts, uncertainty);

    const bool marks_cavities =
      std::any_of(parts.begin(), parts.end(), is_turned_inwards);
    for (NestedShell &part : parts)
      part.weight = find_weight(part, marks_cavities, uncertainty);

    double volume   = 0;
    bool   is_known = true;
    for (const NestedShell &part : parts)
      {
        const bool meets_itself = part.shell.meets_itself();
        if (meets_itself)
          check_winding(part);
        check_cavities(part);
        volume += part.weight * part.shell.volume;
        is_known &= !meets_itself && is_additive(part, uncertainty);
      }
    return {net_surface(parts),
            is_known ? std::optional(volume) : std::nullopt};
  }
} // namespace hpmaxwell
