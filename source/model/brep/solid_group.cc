#include "solid_group.h"

#include <BOPAlgo_Builder.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <TopoDS.hxx>

#include "contacts.h"
#include "opencascade.h"

namespace hpmaxwell
{
  namespace
  {
    using Solids = std::map<std::size_t, TopoDS_Shape>;
    using Pieces = std::map<std::size_t, std::vector<TopoDS_Shape>>;

    /// Dimensions are rounded by less than this fraction of the size of the
    /// solids: 1 um of 10 mm.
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
      std::vector<std::size_t> numbers;
      std::vector<Box>         boxes;
      for (const auto &[number, solid] : solids)
        {
          numbers.push_back(number);
          boxes.push_back(contact_box(solid));
        }
      std::vector<Solids> sets;
      for (const auto &members :
           connected_sets(boxes.size(), meeting_pairs(boxes)))
        {
          Solids &set = sets.emplace_back();
          for (const std::size_t i : members)
            set[numbers[i]] = solids.at(numbers[i]);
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
      Box         box;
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
               contact_box(face),
               to_point(surface.Cylinder().Location()),
               to_point(surface.Cylinder().Axis().Direction().XYZ()),
               surface.Cylinder().Radius()});
          else if (surface.GetType() == GeomAbs_Sphere)
            found.push_back({number,
                             contact_box(face),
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
      const std::vector<RoundFace> faces = round_faces(solids);
      std::vector<Box>             boxes;
      for (const RoundFace &face : faces)
        boxes.push_back(face.box);
      double largest = 0;
      for (const auto &[first, second] : meeting_pairs(boxes))
        if (const RoundFace &a = faces[first], &b = faces[second];
            a.solid != b.solid &&
            std::min(norm(a.axis - b.axis), norm(a.axis + b.axis)) <
              contact_distance)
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
      const double least  = contact_distance * diagonal(box),
                   misfit = largest_misfit(solids, rounding * diagonal(box));
      if (2 * misfit > least)
        if (Pieces pieces = imprint(solids, 2 * misfit);
            pieces.size() == solids.size())
          return pieces;
      Pieces pieces = imprint(solids, least);

      // A plating may be thinner than that distance, and still touch exactly.
      if (pieces.size() < solids.size())
        if (Pieces exact = imprint(solids, 0); exact.size() > pieces.size())
          return exact;
      return pieces;
    }

    /// The @p pieces of some solids, each once.
    std::vector<TopoDS_Shape>
    distinct_pieces(const Pieces &pieces)
    {
      TopTools_IndexedMapOfShape seen;
      std::vector<TopoDS_Shape>  found;
      for (const auto &[number, own] : pieces)
        for (const TopoDS_Shape &piece : own)
          if (!seen.Contains(piece))
            seen.Add(found.emplace_back(piece));
      return found;
    }
  } // namespace

  SolidGroup::SolidGroup(const Solids &solids) { add_clusters(solids); }

  void
  SolidGroup::add_clusters(const Solids &solids)
  {
    for (const Solids &set : neighbourhoods(solids))
      {
        if (set.size() == 1)
          continue;
        Pieces pieces = imprint(set);
        if (pieces.size() == set.size())
          {
            for (const auto &[number, solid] : set)
              cluster_of[number] = clusters.size();
            clusters.push_back({std::move(pieces)});
            continue;
          }

        // A solid that has failed may have left its marks on the others, so
        // these are imprinted again without it.
        Solids sound;
        for (const auto &[number, solid] : set)
          if (pieces.count(number) > 0)
            sound[number] = solid;
          else
            failures.insert(number);
        add_clusters(sound);
      }
  }

  bool
  SolidGroup::is_joined(const std::size_t solid) const
  {
    return cluster_of.count(solid) > 0;
  }

  SolidGroup::Mesh
  SolidGroup::mesh(const std::set<std::size_t> &chosen,
                   const Fineness              &fineness)
  {
    std::map<std::size_t, Pieces> by_cluster;
    for (const std::size_t number : chosen)
      if (const auto place = cluster_of.find(number); place != cluster_of.end())
        by_cluster[place->second][number] =
          clusters[place->second].pieces.at(number);

    Mesh result;
    for (const auto &[c, own] : by_cluster)
      {
        std::optional<BrepFacets> &common = clusters[c].mesh;
        if (!common || !(common->fineness == fineness))
          common.emplace(distinct_pieces(clusters[c].pieces), fineness);

        // A gap may be the fault of the imprint, or of a solid that is not
        // asked for, so each may still close alone.
        if (common->gap)
          continue;
        const std::vector<Facet> facets = common->surface(distinct_pieces(own));
        result.facets.insert(result.facets.end(), facets.begin(), facets.end());
        for (const auto &[number, pieces] : own)
          result.solids.insert(number);
      }
    return result;
  }
} // namespace hpmaxwell
