#include <iomanip>
#include <numeric>

#include "checks.h"
#include "discretization/coverage/open_share.h"
#include "discretization/cut_geometry/cut_geometry.h"

namespace hpmaxwell
{
  namespace
  {
    /// How well the cells hold a current, in squared norms.
    struct Projection
    {
      double whole    = 0; ///< The current itself.
      double misread  = 0; ///< The error of the solver's quadrature.
      double left_out = 0; ///< By the polynomials, in cells far below a wave.
    };

    /// At a few cells to the wavelength, what the polynomials leave out does
    /// not radiate. At twenty and more, k h < 0.3, the near field counts, and
    /// the upwind flux spreads the error along the row of cells.
    constexpr double small_cell = 0.3;

    /// As project(), with the solver's rule on each of @p n_parts along every
    /// axis. Returns the mean square over all of @p box.
    double
    project_in_parts(const FieldFunction &function,
                     const Box           &box,
                     const Box           &support,
                     const Extents       &n,
                     const unsigned int   n_parts,
                     std::vector<double> &modes)
    {
      modes.assign(n_components * n_entries(n), 0);
      std::vector<double> summand(modes.size());
      double              mean_square = 0;
      for (unsigned int i = 0; i < n_parts * n_parts * n_parts; ++i)
        {
          Box    part;
          double share = 1;
          for (unsigned int d = 0, rest = i; d < 3; ++d, rest /= n_parts)
            {
              const double size = support.size()[d] / n_parts;
              part.lower[d]     = support.lower[d] + size * (rest % n_parts);
              part.upper[d]     = part.lower[d] + size;
              share *=
                box.size()[d] > 0 ? size / box.size()[d] : rest % n_parts == 0;
            }
          if (share <= 0)
            continue;
          mean_square += share * project(function,
                                         box,
                                         part,
                                         n,
                                         Excitation::extra_points,
                                         summand.data())[0];
          for (std::size_t m = 0; m < modes.size(); ++m)
            modes[m] += summand[m];
        }
      return mean_square;
    }

    Projection
    project_current(const SolverState &state, const unsigned int s)
    {
      const Space  &space   = state.field->space();
      const Source &source  = *state.input.model.sources[s];
      const double  time    = state.excitation.crest(s);
      const double  omega   = state.excitation.envelope.dominant;
      const auto    current = [&](const Point &x) {
        return FieldValue{source.current(x, time), {}};
      };
      const auto square = [](const std::vector<double> &v) {
        return std::inner_product(v.begin(), v.end(), v.begin(), 0.0);
      };

      double     sums[3] = {};
      const auto visit   = [&](const std::uint32_t c) {
        if (c >= space.n_cells || space.layout(c).kind != CellKind::interior)
          return;
        const CellId &id    = space.topology->ids[c];
        const Box     box   = space.grid.box(id),
                  part      = box.intersection(source.region());
        const double volume = space.grid.measure(id);

        std::vector<double> modes;
        double              whole =
          project_in_parts(current, box, part, space.n(c), 1, modes);
        // Where the polynomials hold the current, any rule is good enough.
        if (square(modes) < (1 - 1e-4) * whole)
          {
            std::vector<double> finer;
            whole = project_in_parts(current, box, part, space.n(c), 2, finer);
            for (std::size_t i = 0; i < modes.size(); ++i)
              sums[1] += volume * std::pow(modes[i] - finer[i], 2);
            const Point size = box.size();
            if (space.grid.dim > 1 &&
                omega * *std::max_element(size.begin(), size.end()) <
                  small_cell * space.topology->speed(c))
              sums[2] += volume * (whole - square(finer));
          }
        sums[0] += volume * whole;
      };
      space.communicator.collectively([&] {
        space.topology->index.for_each(space.grid.span(source.region()), visit);
      });
      space.communicator.sum(sums, 3);
      return {sums[0], sums[1], sums[2]};
    }

    std::string
    judge_current(const SolverState &state,
                  const unsigned int s,
                  const std::string &name)
    {
      const Projection found = project_current(state, s);
      const double     error =
        std::sqrt(std::max(found.misread, found.left_out) / found.whole);
      if (!(error > error_limit))
        return {};
      return message(name,
                     " is too narrow or too abrupt for its cells, which miss ",
                     std::lround(100 * std::min(error, 1.0)),
                     "% of its current. Refine the mesh there. If the current "
                     "fills a box, give that as its Lower corner and Upper "
                     "corner.");
    }

    /// Within its box, a dipole does not have the near field of a point. That
    /// matters little in a closed resonator, or at the dipole itself.
    std::string
    judge_near_field(const Model                      &model,
                     const Drive                      &dipole,
                     const std::vector<Monitor::Site> &sites)
    {
      const Box &box = dipole.region;
      for (const Monitor::Site &site : sites)
        if (model.domain.is_open() && box.contains(site.box) &&
            norm(site.box.center() - box.center()) > norm(box.size()) / 20)
          return message(std::setprecision(3),
                         dipole.name,
                         " is spread over the box from ",
                         box.lower,
                         " to ",
                         box.upper,
                         ", so ",
                         site.name,
                         " within it does not see the field of a point. Use "
                         "Type = current with a smaller box.");
      return {};
    }
  } // namespace

  std::vector<Drive>
  drives_of(const SolverState &state)
  {
    std::vector<Drive> drives;
    for (Drive &drive : list_drives(state.input.model))
      if (!drive.port || drive.port == state.excited)
        drives.push_back(std::move(drive));
    return drives;
  }

  Warnings
  check_sources(const SolverState                &state,
                const std::vector<Monitor::Site> &sites)
  {
    const Model             &model  = state.input.model;
    const std::vector<Drive> drives = drives_of(state);
    if (drives.empty() && model.initial_field.is_zero())
      return {"the field stays zero, since there is no Initial field, no "
              "Source, and no Port that is driven. Give a port a Frequency "
              "range, or Excite = true"};

    Warnings warnings;
    for (unsigned int s = 0; s < model.sources.size(); ++s)
      {
        // A formula may well reach into metal, but a dipole needs all its box.
        const Drive &drive     = drives[s];
        const bool   is_dipole = drive.pulse && !drive.plane_wave();
        const double share     = open_share(state.field->space(), drive.region);
        std::string  text;
        const char *const metal =
          state.input.geometry.cut->has_facets() ?
            "metal" :
            "metal, or in the staircase that stands for it";
        if (share == 0)
          text = drive.name + " lies in " + metal + ", and drives nothing";
        else if (share < 0.999 && is_dipole)
          text = drive.name + " lies partly in " + metal +
                 ", and loses that part of its current. Move it away from the "
                 "surface";
        else if (is_dipole)
          text = judge_near_field(model, drive, sites);
        else if (!drive.pulse && !state.input.adaptivity.enabled)
          text = judge_current(state, s, drive.name);
        if (!text.empty())
          warnings.push_back(text);
      }
    return warnings;
  }
} // namespace hpmaxwell
