#include <complex>
#include <iomanip>

#include "checks.h"
#include "discretization/cut_geometry/cut_geometry.h"
#include "simulation/meshing/wave_resolution.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// The top of the band, as an angular frequency; zero if it is unknown.
    double
    highest_frequency(const SolverState &state)
    {
      const Model &model = state.input.model;
      double       omega = state.excitation.envelope.dominant;
      for (const Drive &drive : drives_of(state))
        if (drive.pulse)
          omega = std::max(omega, 2 * pi * drive.pulse->band.highest);
      // A pulse is often made wider than the results, to shorten the run.
      if (model.bands.has_spectra && model.spectra.band)
        omega = std::min(omega, 2 * pi * model.spectra.band->highest);
      return omega;
    }

    /// The most skin depths in a cell with which a half space absorbs the right
    /// power to 2%. This fits the scheme's solution for degrees 0 to 7, at any
    /// loss tangent from 30 up.
    double
    most_skin_depths(const unsigned int p)
    {
      return std::max(0.02, 0.29 * p * (p + 1));
    }

    /// The interval along an axis that holds a field.
    std::pair<double, double>
    extent_of_field(const Space &space, const unsigned int axis)
    {
      double lower = HUGE_VAL, upper = -HUGE_VAL;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (space.is_physical(c))
          {
            const Box box = space.grid.box(space.topology->ids[c]);
            lower         = std::min(lower, box.lower[axis]);
            upper         = std::max(upper, box.upper[axis]);
          }
      return {space.communicator.min(lower), space.communicator.max(upper)};
    }

    /// Whether the scene is the same in all planes normal to an axis, between
    /// @p lower and @p upper.
    bool
    is_uniform(const Space       &space,
               const unsigned int axis,
               const double       lower,
               const double       upper)
    {
      const Topology &topology  = *space.topology;
      const Scene    &scene     = space.grid.model.scene;
      const auto      is_within = [&](const double x) {
        return lower < x && x < upper;
      };
      const std::vector<double> planes = scene.planes(axis);
      bool varies = std::any_of(planes.begin(), planes.end(), [&](double x) {
        const double margin = space.grid.model.domain.uncertainty(axis);
        return is_within(x - margin) && is_within(x + margin);
      });
      for (std::uint32_t c = 0; c < space.n_cells && !varies; ++c)
        if (is_within(space.grid.box(topology.ids[c]).upper[axis]))
          for (const Topology::Neighbor &other :
               topology.neighbors(c, 2 * axis + 1))
            if (topology.cut_box(c) == none &&
                topology.cut_box(other.cell) == none)
              varies =
                varies ||
                topology.materials[other.cell] != topology.materials[c] ||
                (other.wall && !topology.material(c).metal);
      for (const CutFace &face : topology.cut.faces)
        if (face.side == none)
          for (const Facet &triangle : face.triangles)
            varies = varies ||
                     std::abs(area_vector(triangle)[axis]) > 1e-6 * face.area;
      return !space.communicator.any(varies);
    }

    /// A bound on the wavenumber along an axis, whatever the medium. The cells
    /// tell where the field is, which may be a guide within a larger domain.
    double
    wavenumber_bound(const SolverState &state,
                     const unsigned int axis,
                     const double       omega)
    {
      const Space &space        = state.field->space();
      const auto [lower, upper] = extent_of_field(space, axis);
      if (!is_uniform(space, axis, lower, upper))
        return HUGE_VAL;
      return largest_wavenumber(
        state.input.model, drives_of(state), axis, {lower, upper}, omega);
    }

    /// Whether a cell has degree 0 from wall to wall, by which the user says
    /// that nothing varies along an axis.
    bool
    is_declared_constant(const Space        &space,
                         const std::uint32_t cell,
                         const unsigned int  axis)
    {
      for (const unsigned int face : {2 * axis, 2 * axis + 1})
        for (const Topology::Neighbor &other :
             space.topology->neighbors(cell, face))
          if (space.layout(cell).is_cut() ||
              (!other.wall && other.cell != cell))
            return false;
      return space.n(cell)[axis] == 1 && space.grid.dim > 1;
    }

    /// The mean length along an axis of the largest element that a cell stores,
    /// or zero. One that has taken in pieces is longer than its cell.
    double
    mean_chord(const Space        &space,
               const std::uint32_t cell,
               const unsigned int  axis)
    {
      if (!space.layout(cell).is_cut())
        return 0;
      const CutGeometry &cut = space.topology->cut;
      const CutElement  &element =
        cut.elements[cut.boxes[space.topology->cut_box(cell)].largest];
      double shadows = 0;
      for (const auto &face : element.faces)
        for (const Facet &triangle : cut.faces[face[0]].triangles)
          shadows += std::abs(area_vector(triangle)[axis]);
      return 2 * element.volume * cut.scene.depth / shadows;
    }

    /// Whether a cell lies in a film between two other media, too thin to bind
    /// a wave. Along it, the field varies as in these.
    bool
    is_in_film(const Space &space, const std::uint32_t cell, const double omega)
    {
      const Topology &topology = *space.topology;
      // At this thickness, a guided wave is 5% shorter than a free one.
      const double thickest = 0.6 * std::pow(topology.speed(cell), 2) /
                              (omega * space.grid.model.units.speed);
      if (space.layout(cell).is_cut())
        {
          const CutGeometry &cut = topology.cut;
          const CutElement  &element =
            cut.elements[cut.boxes[topology.cut_box(cell)].largest];
          double area = 0, beside_faster = 0;
          for (const auto &[f, side] : element.faces)
            {
              area += cut.faces[f].area;
              if (const std::uint32_t other = cut.faces[f].elements[1 - side];
                  other != none &&
                  space.grid.model.speed(cut.elements[other].material) >
                    topology.speed(cell))
                beside_faster += cut.faces[f].area;
            }
          return beside_faster > 0.6 * area &&
                 2 * element.volume < thickest * beside_faster;
        }
      for (unsigned int d = 0; d < space.grid.dim; ++d)
        {
          bool is_film = space.grid.size(topology.ids[cell], d) < thickest;
          for (const unsigned int face : {2 * d, 2 * d + 1})
            {
              const Topology::Neighbors others = topology.neighbors(cell, face);
              is_film =
                is_film && others.begin() != others.end() &&
                std::all_of(others.begin(), others.end(), [&](auto other) {
                  return !other.wall &&
                         topology.speed(other.cell) > topology.speed(cell);
                });
            }
          if (is_film)
            return true;
        }
      return false;
    }

    /// How many whole skin depths lie between a cell of a conductor and the
    /// field that enters it along an axis. Three stands for any more.
    unsigned int
    depth_in_conductor(const Model              &model,
                       const std::vector<Drive> &drives,
                       const Box                &cell,
                       const unsigned int        axis,
                       const double              skin_depth)
    {
      const unsigned int own = model.scene.material_at(cell.center());
      for (unsigned int depth = 0; depth < 3; ++depth)
        {
          const double reach = (depth + 0.01) * skin_depth;
          for (const double x :
               {cell.lower[axis] - reach, cell.upper[axis] + reach})
            {
              Point point = cell.center();
              point[axis] = x;
              if (const unsigned int other = model.scene.material_at(point);
                  other != own && !model.scene.materials()[other].metal &&
                  model.domain.contains({point, point}))
                return depth;
            }
          for (const Drive &drive : drives)
            if (!drive.plane_wave() &&
                drive.region.grown(reach - 0.02 * skin_depth).meets(cell))
              return depth;
        }
      return 3;
    }

    /// The cell that falls shortest of a rule.
    struct Shortfall
    {
      double       rank = 0; ///< Higher is worse.
      double       size, length, allowed;
      unsigned int degree, axis, material;
      Point        center;

      /// Keeps the worse, or among equals the same on any partition.
      void
      take(const Shortfall &other)
      {
        if (std::tie(other.rank, other.center) > std::tie(rank, center))
          *this = other;
      }

      void
      take_from_all(const Communicator &communicator)
      {
        for (const auto &other : communicator.gather(std::vector{*this}))
          take(other[0]);
      }
    };

    std::string
    describe(const Case        &input,
             const Shortfall   &cell,
             const double       omega,
             const std::string &length)
    {
      return message(std::setprecision(3),
                     "the mesh is too coarse for the frequency ",
                     omega / (2 * pi),
                     input.adaptivity.enabled ?
                       ", even at Adaptivity/Maximum level and Maximum degree" :
                       "",
                     ": in ",
                     name_of_material(input.model.scene, cell.material),
                     ", near ",
                     cell.center,
                     ", it has ",
                     (cell.degree + 1) * cell.length / cell.size,
                     " unknowns along ",
                     "xyz"[cell.axis],
                     " to the ",
                     length,
                     " of ",
                     cell.length);
    }

    /// What goes with a shortfall of wavelengths.
    std::string
    advise(const Case &input, const Shortfall &cell)
    {
      if (cell.size > 30 * cell.length)
        return input.model.units.si ?
                 "Are Length unit and Frequency range right?" :
                 "Are the lengths and Frequency range right?";
      return input.adaptivity.enabled ?
               "Raise these, or use more Mesh/Root cells." :
               "Raise Mesh/Degree, or use more Root cells or lines.";
    }
  } // namespace

  Warnings
  check_resolution(const SolverState &state)
  {
    const Case              &input  = state.input;
    const Space             &space  = state.field->space();
    const Grid              &grid   = input.grid;
    const Limits            &limits = input.adaptivity.limits;
    const std::vector<Drive> drives = drives_of(state);
    const double             omega  = highest_frequency(state);
    if (omega == 0)
      return {};

    Shortfall wave{}, skin{};
    double    largest_error = 0;
    for (unsigned int d = 0; d < grid.dim; ++d)
      {
        const double bound = wavenumber_bound(state, d, omega);
        // The largest error of crossing each layer of root cells.
        std::vector<double> errors(grid.n_roots(d));
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          if (space.is_physical(c) && !is_declared_constant(space, c, d))
            {
              const CellId      &id       = space.topology->extent(c);
              const unsigned int material = space.topology->materials[c];
              unsigned int       level = id.level[d], p = space.n(c)[d] - 1;
              if (input.adaptivity.enabled)
                {
                  level = std::max(level,
                                   space.layout(c).may_be_bisected() ?
                                     limits.max_level :
                                     0);
                  p     = std::max(p, limits.max_degree);
                }
              const double h =
                std::max(std::ldexp(grid.size(id, d), id.level[d] - level),
                         mean_chord(space, c, d));

              const Complex ratio = input.model.permittivity(material, omega);
              Complex       gamma =
                propagation_constant(input.model, material, omega);
              const Box box = grid.box(id);
              if (std::abs(ratio.imag()) > ratio.real() && bound == HUGE_VAL)
                {
                  const double delta   = 1 / gamma.real(),
                               allowed = most_skin_depths(p) * delta;
                  if (const unsigned int depth =
                        h > allowed ? depth_in_conductor(
                                        input.model, drives, box, d, delta) :
                                      3;
                      depth < 3)
                    skin.take({h / allowed / (1 + depth),
                               h,
                               delta,
                               allowed,
                               p,
                               d,
                               material,
                               box.center()});
                  continue;
                }
              if (is_in_film(space, c, omega))
                continue;
              if (std::abs(gamma) > bound)
                gamma = {0, bound};
              const double n_crossings =
                             std::ldexp(grid.size(id, d), id.level[d]) / h,
                           error = n_crossings * crossing_error(gamma * h, p);
              const double wavelength =
                2 * pi / (gamma.imag() > 0 ? gamma.imag() : std::abs(gamma));
              errors[id.root(d)] = std::max(errors[id.root(d)], error);
              wave.take({error / n_crossings / h,
                         h,
                         wavelength,
                         0,
                         p,
                         d,
                         material,
                         box.center()});
            }

        const auto all = input.communicator.gather(errors);
        double     sum = 0;
        for (std::size_t i = 0; i < errors.size(); ++i)
          {
            for (const std::vector<double> &other : all)
              errors[i] = std::max(errors[i], other[i]);
            sum += errors[i];
          }
        largest_error = std::max(largest_error, sum);
      }
    wave.take_from_all(input.communicator);
    skin.take_from_all(input.communicator);

    // A tolerance is for the whole pulse, which has a tenth of its amplitude at
    // the top of the band.
    const std::unique_ptr<Strategy> strategy = input.adaptivity.make_strategy();
    const double tolerance = strategy && std::isfinite(strategy->tolerance()) ?
                               strategy->tolerance() :
                               0;
    Warnings     warnings;
    if (largest_error > std::clamp(10 * tolerance, error_limit, 1.0))
      warnings.push_back(
        message(describe(input, wave, omega, "wavelength"),
                ". A wave that crosses the domain may err by ",
                std::lround(100 * std::min(largest_error, 1.0)),
                "%. ",
                advise(input, wave)));
    if (skin.rank > 1)
      warnings.push_back(
        message(describe(input, skin, omega, "skin depth"),
                ", so the loss is wrong. Make the cells at the surface thinner "
                "than ",
                std::setprecision(2),
                skin.allowed,
                ", or make a good conductor Material = metal."));
    return warnings;
  }
} // namespace hpmaxwell
