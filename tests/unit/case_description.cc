// A case is read once, into a value from which each pass is built.

#include <gtest/gtest.h>

#include "simulation/setup/case.h"

namespace hpmaxwell::tests
{
  namespace
  {
    /// A box that counts how often its subsection is read.
    class CountedBox : public Shape
    {
    public:
      static inline unsigned int n_readings = 0;

      static void
      declare_parameters(const Section &section)
      {
        section.declare_box("the box");
        section.declare("Form", "box", "The shape that does the work.");
      }

      CountedBox(const Section &section, const unsigned int dim)
        : box(ShapeRegistry::create(section, "Form", dim))
      {
        ++n_readings;
      }

      Box
      bounds() const override
      {
        return box->bounds();
      }

      std::optional<double>
      volume() const override
      {
        return box->volume();
      }

      bool
      contains(const Point &point) const override
      {
        return box->contains(point);
      }

      std::vector<double>
      crossings(const Point &from, const Point &to) const override
      {
        return box->crossings(from, to);
      }

      bool
      surface_meets(const Box &other) const override
      {
        return box->surface_meets(other);
      }

      std::vector<double>
      planes(const unsigned int axis) const override
      {
        return box->planes(axis);
      }

      std::optional<std::vector<Facet>>
      facets(const Faceting &faceting) const override
      {
        return box->facets(faceting);
      }

    private:
      const std::unique_ptr<Shape> box;
    };

    /// A monitor of which the library knows nothing but its needs.
    struct BandListener : Monitor
    {
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Frequency range", "", "Where it listens.");
      }

      static MonitorNeeds
      needs(const Section &section, unsigned int /*dim*/)
      {
        MonitorNeeds needs;
        needs.frequencies         = MonitorNeeds::Frequencies::own;
        needs.band                = Band(section);
        needs.is_held_to_accuracy = true;
        return needs;
      }

      BandListener(const Section &, const MonitorContext &) {}

      void
      record(const Snapshot &) override
      {
      }
    };

    const bool has_description_plugins =
      ShapeRegistry::add<CountedBox>("counted box") &&
      MonitorRegistry::add<BandListener>("Band listener");

    /// A dipole in a closed square, with further @p assignments. The parameters
    /// do not outlive the call.
    CaseDescription
    describe_square(const std::vector<std::string> &assignments)
    {
      Parameters parameters;
      parameters.read_text(R"(
        set Dimension = 2
        set Units = natural
        subsection Mesh
          set Lower corner = 0, 0
          set Upper corner = 4, 4
        end
        subsection Source s
          set Type = dipole
          set Position = 0.5, 0.5
          set Frequency range = 0, 2
        end)");
      for (const std::string &assignment : assignments)
        parameters.set(assignment);
      return CaseDescription(parameters);
    }

    std::size_t
    n_roots_of(const CaseDescription &description)
    {
      return hpmaxwell::Case(description, Communicator(), Grid::Layout())
        .grid.n_roots();
    }
  } // namespace

  TEST(CaseDescription, PassesReadNoShapeAgain)
  {
    // Cleaning moves a face of the one, and turns the other upright. Only its
    // plugin can do the latter, in a second reading.
    for (const auto &[rotation, n_readings] :
         {std::pair("0", 1U), {"1e-4", 2U}})
      {
        CountedBox::n_readings = 0;
        const CaseDescription description =
          describe_square({"Probe p/Position = 3.5, 3.5",
                           "Object a/Lower corner = 1, 1",
                           "Object a/Upper corner = 2, 2",
                           "Object a/Permittivity = 2",
                           "Object b/Shape = counted box",
                           "Object b/Lower corner = 1.00001, 2.5",
                           "Object b/Upper corner = 3, 3",
                           "Object b/Permittivity = 3",
                           message("Object b/Rotation = ", rotation)});
        for (Pass pass; pass.index < 3; ++pass.index)
          {
            const hpmaxwell::Case input(description,
                                        Communicator(),
                                        Grid::Layout(),
                                        pass);
            EXPECT_EQ(input.model.scene.objects().at(1).bounds.lower[0], 1);
            EXPECT_EQ(input.cleaned.changes.size(), n_readings);
          }
        EXPECT_EQ(CountedBox::n_readings, n_readings);
        EXPECT_FALSE(description.model.scene.objects.at(1).bounds);
      }
  }

  TEST(CaseDescription, TheModeFollowsFromWhatIsLeftOpen)
  {
    const std::string probe  = "Probe p/Position = 3, 3",
                      degree = "Mesh/Degree = 2", end = "Solver/End time = 1";
    const auto mode = [](const std::vector<std::string> &assignments) {
      return describe_square(assignments).mode;
    };
    EXPECT_EQ(mode({probe}), RunMode::passes);
    EXPECT_EQ(mode({probe, end}), RunMode::passes);
    EXPECT_EQ(mode({probe, degree, "Solver/Accuracy = 0.1"}), RunMode::passes);
    EXPECT_EQ(mode({}), RunMode::ends_by_itself);
    EXPECT_EQ(mode({probe, degree}), RunMode::ends_by_itself);
    EXPECT_EQ(mode({probe, degree, end}), RunMode::fixed);
    EXPECT_EQ(mode({probe, end, "Solver/Accuracy = none"}), RunMode::fixed);
  }

  TEST(CaseDescription, APluginsMonitorGetsItsBandAndPasses)
  {
    const CaseDescription low = describe_square(
                            {"Band listener l/Frequency range = 0.2, 0.5"}),
                          high = describe_square(
                            {"Band listener l/Frequency range = 0.2, 2"});
    EXPECT_EQ(low.mode, RunMode::passes);

    const Bands bands = Model(low.model).bands;
    EXPECT_EQ(bands.results.value().highest, 0.5);
    EXPECT_EQ(bands.pulses.value().lowest, 0);
    EXPECT_EQ(bands.common.value().lowest, 0.1);
    EXPECT_EQ(bands.top, 2);

    // A quarter of the wavelength takes 16 times the cells, but for rounding.
    EXPECT_GT(n_roots_of(high), 8 * n_roots_of(low));
  }

  TEST(CaseDescription, AChangedCopyStillNamesTheLine)
  {
    CaseDescription changed      = describe_square({});
    changed.mesh.grid.root_cells = {{100000, 100000, 0}};
    try
      {
        n_roots_of(changed);
        FAIL() << "1e10 root cells are accepted";
      }
    catch (const InputError &error)
      {
        // The entry is not written, so the line is that of its subsection.
        EXPECT_NE(std::string(error.what()).find("4: Mesh/Root cells: makes"),
                  std::string::npos)
          << error.what();
      }
  }
} // namespace hpmaxwell::tests
