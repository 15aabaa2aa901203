#include <hpmaxwell/output/clock.h>
#include <hpmaxwell/output/monitor.h>
#include <hpmaxwell/output/table_file.h>

#include "model/geometry/snapping.h"
#include "point_sampler.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr unsigned int most_points  = 1000000;
    constexpr double       most_samples = 1e9;

    /// Whether metal lies all around a point, which on its surface it does not.
    bool
    is_in_metal(const Model &model, const Point &point)
    {
      const Box &domain = model.domain.box;
      for (unsigned int corner = 0; corner < 1U << model.dim; ++corner)
        {
          Point near;
          for (unsigned int d = 0; d < model.dim; ++d)
            {
              const double step = 1e-7 * domain.size()[d];
              near[d] = std::clamp(point[d] + (corner >> d & 1 ? step : -step),
                                   domain.lower[d] + step,
                                   domain.upper[d] - step);
            }
          if (!model.scene.materials()[model.scene.material_at(near)].metal)
            return false;
        }
      return true;
    }

    std::vector<Point>
    read_points(const Section &section, const MonitorContext &context)
    {
      const Model &model = context.model;
      const auto   read  = [&](const std::string &entry) {
        const Point point = read_snapped_point(section, entry, model);
        if (!model.domain.contains({point, point}))
          section.fail(entry, message(point, " lies outside the domain"));
        return point;
      };
      if (section.is_given("Position") ==
          (section.is_given("From") || section.is_given("To") ||
           section.is_given("Points")))
        section.fail("", "needs either Position, or From, To and Points");

      std::vector<Point> points;
      if (section.is_given("Position"))
        points.push_back(read("Position"));
      else
        {
          const Point        from = read("From"), to = read("To");
          const unsigned int n = section.is_given("Points") ?
                                   section.integer("Points", 2, most_points) :
                                   101;
          points.assign(n, to);
          for (unsigned int i = 0; i + 1 < n; ++i)
            for (unsigned int d = 0; d < model.dim; ++d)
              points[i][d] = from[d] + (to[d] - from[d]) * i / (n - 1);
        }

      for (const Point &point : points)
        if (is_in_metal(model, point))
          section.fail("", message("the point ", point, " lies in metal"));
        else if (model.scene.materials()[context.staircase.material_seen(point)]
                   .metal)
          section.fail(
            "",
            message("the point ",
                    point,
                    " lies in metal as the mesh sees it: move it "
                    "away from the surface, or raise Geometry level"));
      return points;
    }

    /// Writes E and H at a point or along a line into probe-NAME.csv.
    class Probe : public Monitor
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare("Position", "", "The point, if there is only one.");
        section.declare("From", "", "The first point of a line.");
        section.declare("To", "", "Its last point.");
        section.declare("Points",
                        "",
                        "The number of equally spaced points on the line, with "
                        "both ends; 101 if empty.");
        section.declare("Interval",
                        "0",
                        "The time between samples, or 0 for every step. The "
                        "last step is always sampled.");
      }

      Probe(const Section &section, const MonitorContext &context)
        : name(section.name())
        , communicator(context.communicator)
        , impedance(context.model.units.impedance)
        , sampler(read_points(section, context))
        , clock(section.non_negative("Interval"))
        , table(communicator,
                {"time", "x", "y", "z", "Ex", "Ey", "Ez", "Hx", "Hy", "Hz"})
      {
        if (clock.interval() > 0 &&
            context.root.subsection("Solver").number("End time") >
              most_samples * clock.interval())
          section.fail("Interval",
                       message("makes more than ",
                               most_samples,
                               " samples; 0 samples every step"));
      }

      std::vector<std::filesystem::path>
      result_files(const Run &run) const override
      {
        return {run.folder / ("probe-" + name + ".csv")};
      }

      std::optional<Site>
      site() const override
      {
        const Point &from = sampler.points().front(),
                    &to   = sampler.points().back();
        return Site{"Probe " + name, Box{from, from}.hull({to, to})};
      }

      void
      start(const Run &run) override
      {
        if (!run.resumed)
          {
            clock.reset();
            sampled = -1;
          }
        table.open(result_files(run)[0], run.resumed);
      }

      double
      next_time() const override
      {
        return clock.next_time();
      }

      void
      record(const Snapshot &snapshot) override
      {
        if (clock.tick(snapshot.time))
          sample(snapshot);
      }

      void
      finish(const Snapshot &snapshot) override
      {
        if (snapshot.time != sampled)
          sample(snapshot);
        table.flush();
      }

      void
      serialize(Archive &archive) override
      {
        archive(sampled);
        clock.serialize(archive);
        table.serialize(archive);
      }

    private:
      void
      sample(const Snapshot &snapshot)
      {
        const std::vector<Point> &points = sampler.points();
        std::vector<double>       values(6 * points.size());
        sampler.sample(snapshot.field,
                       [&](const std::size_t p, const FieldValue &value) {
                         for (unsigned int d = 0; d < 3; ++d)
                           {
                             values[6 * p + d] = value.electric[d];
                             values[6 * p + 3 + d] =
                               value.magnetic[d] / impedance;
                           }
                       });
        communicator.sum(values.data(), values.size());

        std::vector<double> row(10, snapshot.time);
        for (std::size_t p = 0; p < points.size(); ++p)
          {
            std::copy_n(points[p].begin(), 3, &row[1]);
            std::copy_n(&values[6 * p], 6, &row[4]);
            table.write(row);
          }
        sampled = snapshot.time;

        // Only a few rows at every step are worth holding back.
        unflushed += points.size();
        if (clock.interval() > 0 || unflushed >= 64)
          {
            table.flush();
            unflushed = 0;
          }
      }

      const std::string   name;
      const Communicator &communicator;
      const double        impedance;
      PointSampler        sampler;
      Clock               clock;
      TableFile           table;
      double              sampled   = -1;
      std::size_t         unflushed = 0;
    };

    const bool registered = MonitorRegistry::add<Probe>("Probe");
  } // namespace
} // namespace hpmaxwell
