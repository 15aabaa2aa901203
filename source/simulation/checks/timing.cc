#include <iomanip>

#include "checks.h"
#include "model/geometry/box_distance.h"
#include "model/sample_points.h"

namespace hpmaxwell
{
  namespace
  {
    /// Little more than 1e-4 of a pulse's crest comes in its last eighth.
    constexpr double needed_part = 0.875;

    /// A slip of a unit is a factor of 1000 at least. Cases that are meant as
    /// they stand keep within this factor of the usual.
    constexpr double slip_factor = 300;

    /// No part of the crest of a pulse can be in a box before this time.
    double
    arrival(const Drive &drive, const Box &box, const double speed)
    {
      double way = distance(drive.region, box);
      if (const PlaneWave *wave = drive.plane_wave();
          wave && box.meets(drive.region))
        for (unsigned int d = 0; d < 3; ++d)
          way +=
            std::max(0.0,
                     wave->direction[d] *
                       ((wave->direction[d] > 0 ? box.lower : box.upper)[d] -
                        wave->origin[d]));
      return drive.pulse->duration() / 2 + way / speed;
    }

    /// The time near which a formula is strongest, if it is a pulse that has
    /// hardly begun at @p end_time; otherwise zero.
    double
    late_crest(const Source &source, const double end_time)
    {
      const auto strength = [&](const double time) {
        double largest = 0;
        for (unsigned int i = 0; i < 16; ++i)
          largest =
            std::max(largest,
                     norm(
                       source.current(sample_point(source.region(), i), time)));
        return largest;
      };
      // Up to 16000 times End time, in steps of 4%.
      double before = 0, later = 0, crest = 0, last = 0;
      try
        {
          for (unsigned int i = 1; i <= 256; ++i)
            {
              const double time = end_time * std::pow(2, i * 14.0 / 256);
              before =
                std::max(before, strength(end_time * evenly_spread(i, 3)));
              if (const double now = strength(time); now > later)
                std::tie(later, crest) = std::pair(now, time);
              else if (i > 240)
                last = std::max(last, now);
            }
        }
      catch (const std::runtime_error &)
        {
          // A formula need not be finite beyond the run.
          return 0;
        }
      const bool has_ended = last < 1e-3 * later && crest < 8192 * end_time;
      return has_ended && before < 0.1 * later ? crest : 0;
    }

    std::string
    judge_drive(const Case &input, const Drive &drive)
    {
      const double end_time = input.solver.end_time;
      const auto   digits   = std::setprecision(3);
      if (!drive.pulse)
        {
          const double crest = late_crest(*drive.source, end_time);
          return crest == 0 ? "" :
                              message(digits,
                                      "End time is ",
                                      end_time,
                                      ", before the pulse of ",
                                      drive.name,
                                      ", which comes near ",
                                      crest,
                                      ". Raise it, or check the formula.");
        }

      const double duration = drive.pulse->duration();
      if (end_time < needed_part * duration)
        return message(digits,
                       "End time is ",
                       end_time,
                       ", but the pulse of ",
                       drive.name,
                       " lasts until ",
                       duration,
                       input.model.units.si && duration > 30 * end_time ?
                         ". Is its Frequency range in Hz, and End time in "
                         "seconds?" :
                         ". Raise End time, or widen its Frequency range.");

      const double wavelength =
        input.model.units.speed / drive.pulse->band.highest;
      const double size = norm(input.model.domain.box.size());
      if (wavelength > slip_factor * size)
        return message(digits,
                       "the whole domain is ",
                       size / wavelength,
                       " of the shortest wavelength of ",
                       drive.name,
                       ". Are Length unit and its Frequency range right?");
      if (input.solver.ends_by_itself && input.model.dim > 1 &&
          size > slip_factor * wavelength)
        return message(digits,
                       "the domain is ",
                       size / wavelength,
                       " of the shortest wavelengths of ",
                       drive.name,
                       " across. Are Length unit and its Frequency range "
                       "right? If so, give End time.");
      return {};
    }
  } // namespace

  Warnings
  check_timing(const SolverState                &state,
               const std::vector<Monitor::Site> &monitored)
  {
    const Case              &input  = state.input;
    const std::vector<Drive> drives = drives_of(state);
    Warnings                 warnings;
    for (const Drive &drive : drives)
      if (std::string text = judge_drive(input, drive); !text.empty())
        warnings.push_back(std::move(text));
    if (!warnings.empty() || drives.empty() ||
        !input.model.initial_field.is_zero())
      return warnings;

    std::vector<Monitor::Site> sites = monitored;
    for (const Port &port : input.model.ports)
      sites.push_back({"Port " + port.name, port.rectangle});
    for (const Scene::ObjectInfo &object : input.model.scene.objects())
      sites.push_back({"Object " + object.name, object.bounds});

    const double speed = state.highest_speed();
    for (const Monitor::Site &site : sites)
      {
        double first = HUGE_VAL;
        for (const Drive &drive : drives)
          first =
            std::min(first, drive.pulse ? arrival(drive, site.box, speed) : 0);
        if (first > input.solver.end_time)
          return {message(std::setprecision(3),
                          "End time is ",
                          input.solver.end_time,
                          ", but no pulse can be at ",
                          site.name,
                          " before ",
                          first,
                          first > 30 * input.solver.end_time ?
                            ". Is Length unit right?" :
                            ". Raise End time.")};
      }
    return {};
  }

  void
  refuse_stiff_conductors(const SceneDescription &scene,
                          const Grid             &grid,
                          const SolverSettings   &solver)
  {
    const Model &model    = grid.model;
    double       smallest = HUGE_VAL;
    for (unsigned int d = 0; d < grid.dim; ++d)
      for (std::uint32_t i = 0; i < grid.n_roots(d); ++i)
        smallest = std::min(smallest, grid.lines(d)[i + 1] - grid.lines(d)[i]);

    // The loss is explicit, so it enters the step as the cells' rates do.
    const TimeScheme &scheme =
      TimeScheme::of(solver.integrator.value_or(Integrator::order_4));
    const double rate = 20 * model.units.speed / smallest;
    for (const Scene::ObjectInfo &object : model.scene.objects())
      if (const double loss = model.loss_rate(object.material);
          loss > 1000 * rate)
        if (const double step = scheme.stable_step({rate, 0, 0}, loss);
            solver.goal.end_time > 1e6 * step)
          scene.objects[object.rank].place.fail(
            "Conductivity",
            message(std::setprecision(2),
                    "would shorten the time step ",
                    loss / rate,
                    " times, to ",
                    step,
                    ", and the run would take ",
                    solver.goal.end_time / step,
                    " steps. For a good conductor, set Material = metal, "
                    "or Material = pec if the loss does not matter."));
  }
} // namespace hpmaxwell
