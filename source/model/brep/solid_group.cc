#include "solid_group.h"

#include <hpmaxwell/model/errors.h>

#include <BOPAlgo_Builder.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <TopoDS.hxx>

#include "opencascade.h"

namespace hpmaxwell
{
  namespace
  {
    using Solids = std::map<std::size_t, TopoDS_Shape>;
    using Pieces = std::map<std::size_t, std::vector<TopoDS_Shape>>;

    /// CAD programs write seven digits at the least, so two faces that are
    /// meant as one are closer than this fraction of the size of their solids.
    constexpr double contact = 1e-6;

    /// Dimensions are rounded by less than this fraction of it: 1 um of 10 mm.
    constexpr double rounding = 1e-4;

    double
    diagonal(const Bnd_Box &box)
    {
      return std::sqrt(box.SquareExtent());
    }

    /// @p solids in sets, such that the boxes of different sets are apart.
    std::vector<Solids>
    neighbourhoods(const Solids &solids)
    {
      std::map<std::size_t, Bnd_Box> rest;
      for (const auto &[number, solid] : solids)
        rest[number] = contact_box(solid);
      std::vector<Solids> sets;
      while (!rest.empty())
        {
          std::vector<std::pair<std::size_t, Bnd_Box>> found = {*rest.begin()};
          rest.erase(rest.begin());
          Solids &set = sets.emplace_back();
          for (std::size_t i = 0; i < found.size(); ++i)
            {
              set[found[i].first] = solids.at(found[i].first);
              for (auto other = rest.begin(); other != rest.end();)
                if (other->second.IsOut(found[i].second))
                  ++other;
                else
                  {
                    found.emplace_back(*other);
                    other = rest.erase(other);
                  }
            }
        }
      return sets;
    }

    /// A copy of @p solid whose place is part of its geometry. Faces in
    /// different places would round the vertices of a common edge differently.
    TopoDS_Shape
    copy_in_place(const TopoDS_Shape &solid)
    {
      return BRepBuilderAPI_Transform(solid.Located({}),
                                      solid.Location().Transformation(),
                                      true)
        .Shape();
    }

    /// A cylinder or a sphere that a face of a solid lies on.
    struct RoundFace
    {
      std::size_t solid;
      Bnd_Box     box;
      Point       center, axis; ///< A sphere's axis is zero.
      double      radius;
    };

    std::vector<RoundFace>
    round_faces(const Solids &solids)
    {
      std::vector<RoundFace> found;
      for (const auto &[number, solid] : solids)
        for (const TopoDS_Shape &face : parts_of(solid, TopAbs_FACE))
          if (const BRepAdaptor_Surface surface(TopoDS::Face(face), false);
              surface.GetType() == GeomAbs_Cylinder)
            found.push_back(
              {number,
               box_around(face),
               to_point(surface.Cylinder().Location()),
               to_point(surface.Cylinder().Axis().Direction().XYZ()),
               surface.Cylinder().Radius()});
          else if (surface.GetType() == GeomAbs_Sphere)
            found.push_back({number,
                             box_around(face),
                             to_point(surface.Sphere().Location()),
                             Point(),
                             surface.Sphere().Radius()});
      return found;
    }

    /**
     * The largest distance, up to @p limit, between round faces of two solids
     * that are meant to fit. Designers round their dimensions, so a bore of
     * 2.12725 may hold a sleeve of 2.1272. Up to 1e-3 of the radius, that is
     * less than facets of 5 degrees sag, so no mesh could keep the two apart.
     */
    double
    largest_misfit(const Solids &solids, const double limit)
    {
      const std::vector<RoundFace> faces   = round_faces(solids);
      double                       largest = 0;
      for (const RoundFace &a : faces)
        for (const RoundFace &b : faces)
          if (a.solid < b.solid && !a.box.IsOut(b.box) &&
              std::min(norm(a.axis - b.axis), norm(a.axis + b.axis)) < contact)
            {
              const Point  shift  = b.center - a.center;
              const double misfit = std::abs(a.radius - b.radius) +
                                    norm(shift - dot(shift, a.axis) * a.axis);
              if (misfit <= std::min(limit, 1e-3 * a.radius))
                largest = std::max(largest, misfit);
            }
      return largest;
    }

    /// Whether @p pieces fill @p solid, whose faces may have moved by
    /// @p distance. The fuse may lose a piece or a thin solid without a word.
    bool
    fill(const std::vector<TopoDS_Shape> &pieces,
         const TopoDS_Shape              &solid,
         const double                     distance)
    {
      GProp_GProps before, after, surface;
      BRepGProp::VolumeProperties(solid, before, 1e-5);
      BRepGProp::VolumeProperties(compound_of(pieces), after, 1e-5);
      BRepGProp::SurfaceProperties(solid, surface);
      return std::abs(after.Mass() - before.Mass()) <=
             std::min(1e-4 * before.Mass() + distance * surface.Mass(),
                      1e-2 * before.Mass());
    }

    /// The pieces into which @p solids divide each other, if faces within
    /// @p distance are one. A solid for which that fails is left out.
    Pieces
    imprint(const Solids &solids, const double distance)
    {
      Solids          copies;
      BOPAlgo_Builder fuse;
      for (const auto &[number, solid] : solids)
        fuse.AddArgument(copies[number] = copy_in_place(solid));
      fuse.SetFuzzyValue(distance);
      fuse.SetUseOBB(true);
      if (!succeeds([&] { fuse.Perform(); }) || fuse.HasErrors())
        return {};

      Pieces pieces;
      for (const auto &[number, copy] : copies)
        {
          std::vector<TopoDS_Shape> own;
          for (const TopoDS_Shape &solid : parts_of(copy, TopAbs_SOLID))
            if (const TopTools_ListOfShape *images = fuse.Images().Seek(solid))
              for (const TopoDS_Shape &image : *images)
                own.push_back(image);
            else
              own.push_back(solid);
          if (fill(own, solids.at(number), distance))
            pieces[number] = std::move(own);
        }
      return pieces;
    }

    /// The same, with the distance that the solids call for.
    Pieces
    imprint(const Solids &solids)
    {
      Bnd_Box box;
      for (const auto &[number, solid] : solids)
        box.Add(box_around(solid));
      const double least  = contact * diagonal(box),
                   misfit = largest_misfit(solids, rounding * diagonal(box));
      if (2 * misfit > least)
        if (Pieces pieces = imprint(solids, 2 * misfit);
            pieces.size() == solids.size())
          return pieces;
      return imprint(solids, least);
    }

    /// The pieces of those solids that @p is_wanted takes, each once.
    std::vector<TopoDS_Shape>
    pieces_of(const Pieces                           &pieces,
              const std::function<bool(std::size_t)> &is_wanted)
    {
      TopTools_IndexedMapOfShape seen;
      std::vector<TopoDS_Shape>  found;
      for (const auto &[number, own] : pieces)
        for (const TopoDS_Shape &piece : own)
          if (is_wanted(number) && !seen.Contains(piece))
            seen.Add(found.emplace_back(piece));
      return found;
    }
  } // namespace

  Bnd_Box
  contact_box(const TopoDS_Shape &solid)
  {
    Bnd_Box box = box_around(solid);
    box.SetGap(box.GetGap() + contact * diagonal(box));
    return box;
  }

  SolidGroup::SolidGroup(const Solids &solids, const double scale)
    : originals(solids)
    , scale(scale)
  {
    for (const Solids &set : neighbourhoods(solids))
      add_clusters(set);
  }

  void
  SolidGroup::add_clusters(const Solids &solids)
  {
    Pieces pieces = solids.size() > 1 ? imprint(solids) : Pieces();

    Solids sound;
    for (const auto &[number, solid] : solids)
      if (pieces.count(number) > 0)
        sound[number] = solid;
      else
        clusters.push_back({{{number, {solid}}}});
    if (sound.size() == solids.size())
      clusters.push_back({std::move(pieces)});
    else
      for (const Solids &set : neighbourhoods(sound))
        add_clusters(set);
  }

  bool
  SolidGroup::is_joined(const std::set<std::size_t> &chosen) const
  {
    for (const Cluster &cluster : clusters)
      {
        std::size_t n_chosen = 0;
        for (const auto &[number, pieces] : cluster.pieces)
          n_chosen += chosen.count(number);
        if (n_chosen > 0 && cluster.pieces.size() > 1)
          return true;
      }
    return false;
  }

  std::vector<Facet>
  SolidGroup::facets(const std::set<std::size_t> &chosen,
                     const Fineness              &fineness)
  {
    std::vector<Facet> all;
    const auto         append = [&](const std::vector<Facet> &more) {
      all.insert(all.end(), more.begin(), more.end());
    };
    for (Cluster &cluster : clusters)
      {
        const std::vector<TopoDS_Shape> own =
          pieces_of(cluster.pieces,
                    [&](const std::size_t n) { return chosen.count(n) > 0; });
        if (own.empty())
          continue;
        const bool is_single = cluster.pieces.size() == 1;
        if (is_single || !fineness.is_former)
          {
            if (!cluster.mesh || !(cluster.mesh->fineness == fineness))
              cluster.mesh.emplace(pieces_of(cluster.pieces,
                                             [](std::size_t) { return true; }),
                                   fineness);
            if (!cluster.mesh->gap)
              {
                append(cluster.mesh->surface(own));
                continue;
              }
          }

        // A gap may be the fault of the imprint, or of a solid that is not
        // asked for.
        for (const auto &[number, pieces] : cluster.pieces)
          if (chosen.count(number) > 0)
            {
              const std::vector<TopoDS_Shape> alone = {originals.at(number)};
              const BrepFacets                mesh =
                is_single ? *cluster.mesh : BrepFacets(alone, fineness);
              if (mesh.gap)
                throw InputError(
                  message("Solid ",
                          number + 1,
                          " cannot be meshed without a gap near ",
                          scale * *mesh.gap,
                          " mm. Heal the model there, or export "
                          "it as STL"));
              append(mesh.surface(alone));
            }
      }
    return all;
  }
} // namespace hpmaxwell
