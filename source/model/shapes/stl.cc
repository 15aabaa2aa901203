#include <hpmaxwell/model/placement.h>

#include "../facets/faceted_shape.h"
#include "../facets/shells.h"
#include "../facets/stl_file.h"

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
        if (is_closed())
          shells.emplace(facets(), uncertainty());
        if (shells && shells->has_flat_shell())
          section.fail("File",
                       "a closed part of the surface has no volume; "
                       "export a sheet as a single layer of triangles");
      }

      std::optional<double>
      volume() const override
      {
        return shells ? shells->volume() : 0.;
      }

      bool
      contains(const Point &point) const override
      {
        return shells && shells->contain(point);
      }

    private:
      explicit Stl(StlSurface content)
        : FacetedShape(std::move(content.triangles), content.uncertainty)
      {
      }

      static StlSurface
      read(const Section &section, const unsigned int dim)
      {
        require_three_dimensions(section, dim);
        const double                scale = section.positive("Scale");
        const Placement             place(section, dim, Point());
        const std::filesystem::path file = section.file("File");

        StlSurface surface;
        try
          {
            surface = read_stl(file);
          }
        catch (const InputError &error)
          {
            section.fail("File", message(file.string(), ": ", error.what()));
          }

        surface.uncertainty *= scale;
        for (Triangle &t : surface.triangles)
          t = {place(scale * t[0]), place(scale * t[1]), place(scale * t[2])};
        return surface;
      }

      std::optional<Shells> shells;
    };

    const bool registered = ShapeRegistry::add<Stl>("stl");
  } // namespace
} // namespace hpmaxwell
