#include "model/cad/step_solids.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <TopoDS.hxx>

#include "model/brep/contacts.h"
#include "model/brep/opencascade.h"
#include "model/brep/solid_group.h"
#include "step_document.h"

namespace hpmaxwell
{
  namespace
  {
    /// The fineness of a mesh, for chords up to an @p angle and a @p length.
    Fineness
    fineness_for(const double angle, const double length, const bool is_former)
    {
      // A chord sags by an eighth of its length times its angle.
      const double turn = std::min(angle, 0.5);
      return {turn, length * turn / 8, is_former};
    }

    /// Appends the @p facets of a document to @p all, in their place.
    void
    append_placed(std::vector<Facet>  facets,
                  const Placement    &place,
                  const double        scale,
                  std::vector<Facet> &all)
    {
      for (Facet &facet : facets)
        {
          for (Point &vertex : facet)
            vertex = place(scale * vertex);
          all.push_back(facet);
        }
    }
  } // namespace

  /**
   * The solids of some objects, imprinted on each other. They are brought into
   * the coordinates of the first object's document, which suit OpenCASCADE's
   * tolerances as those of the case may not.
   */
  struct StepImprint
  {
    /// Objects with the same frame put the same document in the same place.
    using Frame = std::pair<const StepDocument *, std::array<Point, 4>>;

    static Frame
    frame_of(const StepSolids &object)
    {
      const Placement &place = object.place;
      return {object.document.get(),
              {place(Point()),
               place.rotate({1, 0, 0}),
               place.rotate({0, 1, 0}),
               place.rotate({0, 0, 1})}};
    }

    /// The pairs of @p objects that must be imprinted together.
    static ContactPairs
    find_contacts(const std::vector<StepSolids *> &objects);

    /// Imprints the @p objects, and tells each the numbers of its solids.
    explicit StepImprint(const std::vector<StepSolids *> &objects);

    /// The map from the coordinates of an @p object's document to these.
    gp_Trsf
    motion_of(const StepSolids &object) const;

    /// As those of StepSolids.
    const Placement place;
    const double    scale;
    double          size = 0;

    std::optional<SolidGroup> solids;
  };

  ContactPairs
  StepImprint::find_contacts(const std::vector<StepSolids *> &objects)
  {
    std::vector<Box>         solids, curved_faces;
    std::vector<std::size_t> owners_of_solids, owners_of_faces;
    for (std::size_t o = 0; o < objects.size(); ++o)
      for (const std::size_t body : objects[o]->chosen)
        {
          const StepSolids &object     = *objects[o];
          const auto        placed_box = [&](const TopoDS_Shape &shape) {
            const Box box = contact_box(shape);
            return object.place(
              Box{object.scale * box.lower, object.scale * box.upper});
          };
          const TopoDS_Shape &solid =
            object.document->assembly.bodies[body].shape;
          solids.push_back(placed_box(solid));
          owners_of_solids.push_back(o);
          for (const TopoDS_Shape &face : parts_of(solid, TopAbs_FACE))
            if (BRepAdaptor_Surface(TopoDS::Face(face), false).GetType() !=
                GeomAbs_Plane)
              {
                curved_faces.push_back(placed_box(face));
                owners_of_faces.push_back(o);
              }
        }

    // The solids of one assembly were drawn to fit each other. Others often
    // overlap on purpose, as vias in a plain board do, and a fuse of them all
    // would be slow and gain nothing. Those need it only where both are curved.
    ContactPairs contacts;
    for (const auto &[a, b] : meeting_pairs(solids))
      if (frame_of(*objects[owners_of_solids[a]]) ==
          frame_of(*objects[owners_of_solids[b]]))
        contacts.emplace_back(owners_of_solids[a], owners_of_solids[b]);
    for (const auto &[a, b] : meeting_pairs(curved_faces))
      contacts.emplace_back(owners_of_faces[a], owners_of_faces[b]);
    return contacts;
  }

  StepImprint::StepImprint(const std::vector<StepSolids *> &objects)
    : place(objects[0]->place)
    , scale(objects[0]->scale)
  {
    // A body that two objects take in the same place is one solid.
    std::map<std::pair<Frame, std::size_t>, std::size_t> numbers;
    std::map<std::size_t, TopoDS_Shape>                  shapes;
    Bnd_Box                                              bounds;
    for (StepSolids *object : objects)
      for (const std::size_t body : object->chosen)
        {
          const Frame frame = frame_of(*object);
          const auto [entry, is_new] =
            numbers.try_emplace({frame, body}, numbers.size());
          object->numbers[body] = entry->second;
          if (!is_new)
            continue;
          TopoDS_Shape shape = object->document->assembly.bodies[body].shape;
          if (frame != frame_of(*objects[0]))
            shape =
              BRepBuilderAPI_Transform(shape, motion_of(*object), true).Shape();
          bounds.Add(box_around(shape));
          shapes[entry->second] = shape;
        }
    size = scale * std::sqrt(bounds.SquareExtent());
    solids.emplace(shapes);
  }

  gp_Trsf
  StepImprint::motion_of(const StepSolids &object) const
  {
    // The map is affine, and its columns are the images of the unit vectors.
    const Placement back   = place.inverse();
    const auto      column = [&](const Point &unit) {
      return object.scale / scale * back.rotate(object.place.rotate(unit));
    };
    const Point x = column({1, 0, 0}), y = column({0, 1, 0}),
                z = column({0, 0, 1}),
                t = 1 / scale * back(object.place(Point()));
    gp_Trsf motion;
    // clang-format off
    motion.SetValues(x[0], y[0], z[0], t[0],
                     x[1], y[1], z[1], t[1],
                     x[2], y[2], z[2], t[2]);
    // clang-format on
    return motion;
  }

  StepSolids::StepSolids(const std::filesystem::path &file,
                         const std::string           &selection,
                         const Placement             &place,
                         const std::optional<double>  millimetre)
    : place(place)
  {
    with_opencascade([&] {
      document                     = StepDocument::open(file);
      const StepAssembly &assembly = document->assembly;
      chosen                       = assembly.select(selection);
      scale = assembly.scale * millimetre.value_or(1 / assembly.unit);

      Bnd_Box bounds;
      for (const std::size_t body : chosen)
        bounds.Add(box_around(assembly.bodies[body].shape));
      size = own_size = scale * std::sqrt(bounds.SquareExtent());
      if (chosen.size() == 1)
        volume = document->volume(*chosen.begin()) * scale * scale * scale;
    });
  }

  void
  StepSolids::imprint(const std::vector<StepSolids *> &all)
  {
    with_opencascade([&] {
      for (const std::vector<std::size_t> &set :
           connected_sets(all.size(), StepImprint::find_contacts(all)))
        {
          std::vector<StepSolids *> objects;
          for (const std::size_t o : set)
            objects.push_back(all[o]);
          const auto imprint = std::make_shared<StepImprint>(objects);
          for (StepSolids *object : objects)
            for (const auto &[body, number] : object->numbers)
              if (imprint->solids->is_joined(number))
                {
                  object->shared = imprint;
                  object->size   = imprint->size;
                }
              else if (imprint->solids->failures.count(number) > 0)
                object->failures.push_back(body + 1);
        }
    });
  }

  std::vector<Facet>
  StepSolids::facets(const double angle,
                     const double length,
                     const bool   is_former) const
  {
    const double chord = std::min(length, is_former ? own_size : size);

    std::vector<Facet> all;
    with_opencascade([&] {
      SolidGroup::Mesh joined;
      if (shared && !is_former)
        {
          std::set<std::size_t> wanted;
          for (const auto &[body, number] : numbers)
            wanted.insert(number);
          joined = shared->solids->mesh(
            wanted, fineness_for(angle, chord / shared->scale, false));
          append_placed(joined.facets, shared->place, shared->scale, all);
        }

      const Fineness fineness = fineness_for(angle, chord / scale, is_former);
      for (const std::size_t body : chosen)
        if (joined.solids.empty() || joined.solids.count(numbers.at(body)) == 0)
          append_placed(document->facets(body, fineness), place, scale, all);
    });
    return all;
  }
} // namespace hpmaxwell
