#include "step.h"

#include <hpmaxwell/model/errors.h>
#include <hpmaxwell/model/units.h>

#include "model/cad/step_solids.h"
#include "model/facets/faceted_shape.h"
#include "model/text/strings.h"

namespace hpmaxwell
{
  namespace
  {
    /// Runs @p work, and puts a @p subject in front of its complaint.
    template <typename Work>
    auto
    with_subject(const std::string &subject, const Work &work)
    {
      try
        {
          return work();
        }
      catch (const InputError &error)
        {
          throw InputError(subject + error.what());
        }
    }

    /// The coarse mesh of some @p solids.
    Solid
    coarse_solid(const StepSolids &solids, const std::string &subject)
    {
      const auto facets = [&] {
        return solids.facets(0.2, solids.size / 20, false);
      };
      return {to_triangles(with_subject(subject, facets)), solids.volume};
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
        : Step(read(section, dim), subject_of(section))
      {
      }

      // CAD programs write seven digits at the least.
      Step(const StepSolids &solids, const std::string &subject)
        : FacetedShape(coarse_solid(solids, subject), 1e-7 * solids.size)
        , solids(solids)
        , subject(subject)
      {
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        return with_subject(subject, [&] {
          return solids.facets(faceting.angle, faceting.length, false);
        });
      }

      std::vector<Facet>
      former_facets(const Faceting &faceting) const override
      {
        return with_subject(subject, [&] {
          return solids.facets(faceting.angle, faceting.length, true);
        });
      }

      const void *
      group() const override
      {
        return solids.group();
      }

      const StepSolids  solids;
      const std::string subject; ///< The entry and the file, for messages.

    private:
      static std::string
      subject_of(const Section &section)
      {
        return section.place("File") + ": " + section.file("File").string() +
               ": ";
      }

      static StepSolids
      read(const Section &section, const unsigned int dim)
      {
        require_three_dimensions(section, dim);
        const Placement             place(section, dim, Point());
        const Units                 units(section.root());
        const std::optional<double> millimetre =
          units.si ? std::optional(1e-3 / units.length) : std::nullopt;
        return with_subject(subject_of(section), [&] {
          return StepSolids(section.file("File"),
                            section.text("Solid"),
                            place,
                            millimetre);
        });
      }
    };

    const bool registered = ShapeRegistry::add<Step>("step");
  } // namespace

  std::vector<std::string>
  join_step_shapes(std::vector<ObjectDescription> &objects)
  {
    std::map<std::size_t, StepSolids> by_object;
    std::vector<StepSolids *>         all;
    for (std::size_t o = 0; o < objects.size(); ++o)
      if (const auto *step = dynamic_cast<const Step *>(objects[o].shape.get()))
        all.push_back(&by_object.emplace(o, step->solids).first->second);
    if (all.empty())
      return {};
    with_subject("The solids of STEP files cannot be joined: ",
                 [&] { StepSolids::imprint(all); });

    std::vector<std::string> notes;
    for (const auto &[o, solids] : by_object)
      {
        ObjectDescription &object = objects[o];
        if (solids.group() != nullptr)
          object.shape = std::make_shared<Step>(
            solids, dynamic_cast<const Step &>(*object.shape).subject);

        std::vector<std::string> numbers;
        for (const std::size_t number : solids.failures)
          numbers.push_back(std::to_string(number));
        if (!numbers.empty())
          notes.push_back(
            message("Object ",
                    object.name,
                    ": OpenCASCADE cannot join Solid ",
                    internal::join(numbers, ", "),
                    " to the solids beside it. Where their curved faces touch, "
                    "slivers between the facets may shorten the time step. If "
                    "so, let them overlap."));
      }
    return notes;
  }
} // namespace hpmaxwell
