#include <hpmaxwell/model/placement.h>

#include "model/cad/stl_file.h"
#include "model/facets/faceted_shape.h"

namespace hpmaxwell
{
  namespace
  {
    /// The triangles of an STL file: a solid if they form a closed surface, and
    /// a sheet otherwise.
    class Stl : public FacetedShape
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        declare_material(section, "pec");
        section.declare(
          "File",
          "",
          "An ASCII or binary STL file, relative to the parameter file.");
        section.declare(
          "Scale",
          "1",
          "The length of the file's unit, in the length unit of the case.");
      }

      Stl(const Section &section, const unsigned int dim)
        : Stl(read(section, dim))
      {
      }

    private:
      /// A solid, or a sheet as one of volume zero.
      struct Content
      {
        Solid  solid;
        double uncertainty;
      };

      explicit Stl(Content content)
        : FacetedShape(std::move(content.solid), content.uncertainty)
      {
      }

      static Content
      interpret(const StlSurface &surface)
      {
        if (auto solid = find_solid(surface.triangles, surface.uncertainty))
          return {std::move(*solid), surface.uncertainty};
        if (!surface.is_complete)
          throw InputError("the file counts 0 triangles, and those in it do "
                           "not close; is it truncated?");
        return {{distinct(surface.triangles), 0.}, surface.uncertainty};
      }

      static Content
      read(const Section &section, const unsigned int dim)
      {
        require_three_dimensions(section, dim);
        const double                scale = section.positive("Scale");
        const Placement             place(section, dim, Point());
        const std::filesystem::path file = section.file("File");

        Content content{};
        try
          {
            content = interpret(read_stl(file));
          }
        catch (const InputError &error)
          {
            section.fail("File", message(file.string(), ": ", error.what()));
          }

        content.uncertainty *= scale;
        if (content.solid.volume)
          *content.solid.volume *= scale * scale * scale;
        for (Triangle &t : content.solid.triangles)
          {
            const Triangle placed(place(scale * t[0]),
                                  place(scale * t[1]),
                                  place(scale * t[2]));
            t = t.orientation() > 0 ? placed : placed.flipped();
          }
        return content;
      }
    };

    const bool registered = ShapeRegistry::add<Stl>("stl");
  } // namespace
} // namespace hpmaxwell
