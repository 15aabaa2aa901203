#include <hpmaxwell/model/placement.h>
#include <hpmaxwell/model/units.h>

#include "model/cad/step_file.h"
#include "model/facets/faceted_shape.h"
#include "model/text/strings.h"

namespace hpmaxwell
{
  namespace
  {
    /// The entries "Solid" of all objects that put the file of @p section in
    /// the same place as it does.
    std::vector<std::string>
    selections_beside(const Section &section)
    {
      const Placement place(section, 3, Point());
      const auto      is_in_place = [&](const Placement &other) {
        const std::array<Point, 4> corners = {
          {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
        return std::all_of(corners.begin(), corners.end(), [&](const Point &p) {
          return other(p) == place(p);
        });
      };
      std::vector<std::string> selections;
      for (const Section &other : section.root().named_subsections("Object"))
        if (internal::folded(other.text("Shape")) == "step" &&
            is_in_place(Placement(other, 3, Point())) &&
            other.file("File") == section.file("File"))
          selections.push_back(other.text("Solid"));
      return selections;
    }

    /// Solids of a STEP file. Queries other than facets() see a coarse mesh of
    /// them.
    class Step : public FacetedShape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        declare_material(section, "pec");
        section.declare("File",
                        "",
                        "A STEP file, relative to the parameter file. Its own "
                        "unit of length counts.");
        section.declare("Solid",
                        "",
                        "The solids to take, by name or by number from 1, "
                        "split by commas; all if empty.");
      }

      Step(const Section &section, const unsigned int dim)
        : Step(Part(section, dim))
      {
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        return part.facets(faceting.angle, faceting.length);
      }

      std::vector<Facet>
      former_facets(const Faceting &faceting) const override
      {
        return part.facets(faceting.angle, faceting.length, true);
      }

      const void *
      group() const override
      {
        return part.file->group;
      }

    private:
      /// The file's solids, in their place.
      struct Part
      {
        Part(const Section &section, const unsigned int dim)
          : place(section, dim, Point())
          , subject(section.place("File") + ": " +
                    section.file("File").string() + ": ")
        {
          require_three_dimensions(section, dim);
          name_the_file([&] {
            file =
              std::make_shared<StepFile>(section.file("File"),
                                         section.text("Solid"),
                                         [&] {
                                           return selections_beside(section);
                                         });
          });
          const Units units(section.root());
          scale = units.si ? 1e-3 / units.length : 1 / file->unit;
        }

        template <typename Work>
        void
        name_the_file(const Work &work) const
        {
          try
            {
              work();
            }
          catch (const InputError &error)
            {
              throw InputError(subject + error.what());
            }
        }

        std::vector<Facet>
        facets(const double angle,
               const double length,
               const bool   is_former = false) const
        {
          std::vector<Facet> all;
          name_the_file(
            [&] { all = file->facets(angle, length / scale, is_former); });
          for (Facet &facet : all)
            for (Point &vertex : facet)
              vertex = place(scale * vertex);
          return all;
        }

        Solid
        solid() const
        {
          const std::optional<double> &volume = file->volume;
          return {to_triangles(facets(0.2, scale * file->size / 20)),
                  volume ? std::optional(*volume * scale * scale * scale) :
                           std::nullopt};
        }

        Placement                       place;
        std::string                     subject;
        std::shared_ptr<const StepFile> file;
        double                          scale = 1;
      };

      // CAD programs write seven digits at the least.
      explicit Step(Part given)
        : FacetedShape(given.solid(), 1e-7 * given.scale * given.file->size)
        , part(std::move(given))
      {
      }

      const Part part;
    };

    const bool registered = ShapeRegistry::add<Step>("step");
  } // namespace
} // namespace hpmaxwell
