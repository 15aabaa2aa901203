// A strategy and a monitor that the stock program loads. README.md has the
// mathematics and the results.

#include <hpmaxwell/adaptivity/strategy.h>
#include <hpmaxwell/discretization/sampling.h>
#include <hpmaxwell/output/monitor.h>
#include <hpmaxwell/output/table_file.h>

namespace
{
  using namespace hpmaxwell;

  // Gives the finest level to cells that are bright, compared with the
  // brightest that the run has seen.
  class Spotlight : public Strategy
  {
  public:
    // All strategies share the subsection "Adaptivity". The program now accepts
    // this entry there, and suggests it if it is misspelt.
    static void
    declare_parameters(const Section &section)
    {
      section.declare("Brightness",
                      "1e-6",
                      "For the strategy 'spotlight': the part of the largest "
                      "energy density so far from which cells are refined.");
    }

    // The readers of a Section refuse a bad value with its file and line.
    explicit Spotlight(const Section &section)
      : brightness(section.positive("Brightness"))
    {
    }

    // A strategy changes nothing itself. It says what boxes need, and the
    // program refines there and coarsens elsewhere.
    std::vector<Demand>
    demands(const Situation &now) override
    {
      const Space        &space = now.field.space();
      std::vector<double> densities(space.n_cells);
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (space.is_physical(c))
          {
            densities[c] = now.field.density(c);
            record       = std::max(record, densities[c]);
          }
      // Each process sees its own cells only.
      record = space.communicator.max(record);

      std::vector<Demand> all;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (densities[c] > brightness * record)
          all.emplace_back(now.surroundings(c),
                           now.limits.max_level,
                           now.limits.max_degree);
      return all;
    }

    // One function both saves and loads. Without it, a resumed run would take
    // the faint remains of the pulse for the brightest field, and refine them.
    void
    serialize(Archive &archive) override
    {
      archive(record);
    }

  private:
    const double brightness;
    double       record = 0;
  };

  // Integrates the square of E at one point over time.
  class Fluence : public Monitor
  {
  public:
    static void
    declare_parameters(const Section &section)
    {
      section.declare("Position", "", "Where the fluence is measured.");
    }

    // A constructor checks and writes nothing, since --check runs it too.
    Fluence(const Section &section, const MonitorContext &context)
      : name(section.name())
      , position(section.point("Position", context.model.dim))
      , table(context.communicator, {"time", "fluence"})
    {
      if (!context.model.domain.contains({position, position}))
        section.fail("Position", "lies outside the domain");
    }

    // Each excited port has a run of its own. A resumed run has its sum
    // already, and the table is cut back to where the checkpoint was.
    void
    start(const Run &run) override
    {
      if (!run.resumed)
        time = intensity = fluence = 0;
      table.open(run.folder / ("fluence-" + name + ".csv"), run.resumed);
    }

    // This is called at time zero and after every step.
    void
    record(const Snapshot &snapshot) override
    {
      const double now = intensity_of(snapshot.field);
      fluence += (snapshot.time - time) * (intensity + now) / 2;
      time      = snapshot.time;
      intensity = now;
      table.write({time, fluence});
    }

    void
    finish(const Snapshot &) override
    {
      table.flush();
    }

    void
    serialize(Archive &archive) override
    {
      archive(time, intensity, fluence);
      table.serialize(archive);
    }

  private:
    // The mesh moves, so the cell is looked up each time. One process has it,
    // and the sum tells the others.
    double
    intensity_of(const Field &field) const
    {
      const Point e = value_at(field, position).value_or(FieldValue()).electric;
      return field.space().communicator.sum(dot(e, e));
    }

    const std::string name;
    const Point       position;
    TableFile         table;
    double            time = 0, intensity = 0, fluence = 0;
  };

  // These run when the library is loaded. They make "Strategy = spotlight" and
  // "subsection Fluence NAME" known.
  const bool has_strategy = StrategyRegistry::add<Spotlight>("spotlight");
  const bool has_monitor  = MonitorRegistry::add<Fluence>("Fluence");
} // namespace
