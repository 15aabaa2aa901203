// Measures the time loop against a triad, and against itself with other meshes,
// precisions, sizes, threads and processes. With the argument "cut" it measures
// cut cells instead. Run it on an idle machine.

#include <hpmaxwell/discretization/cut_cells.h>
#include <hpmaxwell/discretization/mesh.h>
#include <hpmaxwell/operators/stepper.h>
#include <hpmaxwell/simulation/environment.h>

#include <chrono>
#include <iomanip>
#include <iostream>

#include "operators/matrix_free/cell_update.h"

namespace
{
  using namespace hpmaxwell;

  /// The shortest of some runs of @p work, in seconds.
  template <typename Work>
  double
  fastest(const unsigned int n, const Work &work)
  {
    double best = HUGE_VAL;
    for (unsigned int i = 0; i < n; ++i)
      {
        const auto start = std::chrono::steady_clock::now();
        work();
        best = std::min(best,
                        std::chrono::duration<double>(
                          std::chrono::steady_clock::now() - start)
                          .count());
      }
    return best;
  }

  /// Elements a second of a = b + s c, on one core and far out of cache.
  double
  triad()
  {
    const std::size_t   n = 50000000;
    std::vector<double> a(n), b(n, 1), c(n, 2);
    const double        seconds = fastest(5, [&] {
      for (std::size_t i = 0; i < n; ++i)
        a[i] = b[i] + 3 * c[i];
    });
    if (a[n / 2] != 7)
      throw RunError("the triad is wrong");
    return n / seconds;
  }

  /// A mesh and a field to time.
  struct Setup
  {
    double       unknowns   = 50e6;
    unsigned int degree     = 4;
    Precision    precision  = Precision::in_double;
    bool         mixed      = false;
    Integrator   integrator = Integrator::order_4;
  };

  /// Bisects a slanted slab, and gives the cells degrees that vary by axis.
  std::shared_ptr<const Space>
  mixed_space(Mesh &mesh, const Grid &grid)
  {
    const auto height = [&](const CellId &id) {
      return dot(grid.box(id).center(), {0.5, 0.3, 0.2});
    };
    std::vector<Mesh::Flag> flags;
    for (const CellId &id : mesh.cells())
      flags.push_back(
        {std::uint8_t(std::abs(height(id) - 0.5) < 0.06 ? 7 : 0), false});
    mesh.change(flags);
    std::vector<Extents> extents(mesh.cells().size());
    for (std::size_t c = 0; c < extents.size(); ++c)
      for (unsigned int d = 0; d < 3; ++d)
        extents[c][d] = 3 + int(40 * height(mesh.cells()[c]) +
                                7 * grid.box(mesh.cells()[c]).center()[d]) %
                              4;
    return std::make_shared<const Space>(mesh.topology(), extents);
  }

  /// Unknowns a second and stage, counted as order 4 would need them for the
  /// same simulated time.
  double
  rate(const Setup &setup, const Communicator &communicator)
  {
    const int n = std::lround(
      std::cbrt(setup.unknowns / (setup.mixed ? 16 : 6)) / (setup.degree + 1));
    Parameters parameters;
    parameters.read_text(
      message("set Units = natural\nsubsection Mesh\nset Lower corner = "
              "0,0,0\nset Upper corner = 1,1,1\nset Root cells = ",
              n,
              ",",
              n,
              ",",
              n,
              "\nend"));
    Model::declare_parameters(parameters.root());
    Grid::declare_parameters(parameters.root());
    Staircase::declare_parameters(parameters.root());
    const Model     model(parameters.root());
    const Grid      grid(parameters.root(), model);
    const Staircase staircase(parameters.root(), grid);
    const auto      mesh = Mesh::create(staircase, communicator, {});

    const auto space =
      setup.mixed ?
        mixed_space(*mesh, grid) :
        std::make_shared<const Space>(mesh->topology(), setup.degree);
    Field field(space, setup.precision);
    Block ones;
    ones.fill(1);
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      field.write(c, ones.data());

    const MaxwellOperator maxwell(space, Flux::upwind);
    Stepper::Settings     settings;
    settings.local_steps = false;
    settings.integrator  = setup.integrator;
    Stepper            stepper(maxwell, field, settings);
    const unsigned int repeats = 3 + 5e7 / setup.unknowns;
    const double       seconds = communicator.max(
      fastest(repeats, [&] { stepper.advance(0, stepper.step()); }));
    const auto stages_per_time = [](const Integrator integrator) {
      const TimeScheme &scheme = TimeScheme::of(integrator);
      return scheme.stages.size() / scheme.stable_step({1, 1, 1}, 0);
    };
    return communicator.sum(stepper.n_updates()) / repeats / seconds *
           stages_per_time(Integrator::order_4) /
           stages_per_time(setup.integrator);
  }

  /// Compares the elements around a ball with the whole cells of the same mesh.
  void
  report_cut_cells(const std::string &material,
                   const unsigned int degree,
                   const Precision    precision)
  {
    Parameters parameters;
    parameters.read_text(
      "subsection Mesh\nset Lower corner = -6,-6,-6\nset Upper corner = "
      "6,6,6\nset Root cells = 12,12,12\nend\n"
      "subsection Object ball\nset Shape = sphere\nset Center = "
      "0.13,-0.21,0.34\nset Radius = 2.3\nset " +
      material + "\nend");
    Model::declare_parameters(parameters.root());
    Grid::declare_parameters(parameters.root());
    Staircase::declare_parameters(parameters.root());
    const Communicator one;
    const Model        model(parameters.root());
    const Grid         grid(parameters.root(), model);
    const CutCells     cut(grid, one, {degree, {}, HUGE_VAL});
    const auto         mesh = Mesh::create(cut, one, {});
    const auto space = std::make_shared<const Space>(mesh->topology(), degree);

    const MaxwellOperator maxwell(space, Flux::upwind);
    const TimeScheme     &scheme = TimeScheme::of(Integrator::order_4);
    Field                 source(space, precision), result(space, precision);
    with_number(precision, [&](auto zero) {
      std::fill_n(source.data<decltype(zero)>(),
                  n_components * space->n_modes(),
                  1);
    });
    std::vector<std::uint32_t> cells[2];
    double                     counts[2] = {}, steps[2] = {HUGE_VAL, HUGE_VAL};
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      if (const bool is_cut = space->layout(c).is_cut(); space->is_physical(c))
        {
          cells[is_cut].push_back(c);
          counts[is_cut] += std::max(1U, space->layout(c).n_elements);
          steps[is_cut] =
            std::min(steps[is_cut], scheme.stable_step(space->rates(c), 0));
        }
    // The two take turns, so that a slow spell of the machine meets both.
    double seconds[2] = {HUGE_VAL, HUGE_VAL};
    for (unsigned int turn = 0; turn < 40; ++turn)
      {
        const std::vector<std::uint32_t> &list = cells[turn % 2];
        seconds[turn % 2] =
          std::min(seconds[turn % 2],
                   fastest(5,
                           [&] {
                             update_cells(maxwell.table(Flux::upwind),
                                          space->media(),
                                          list.data(),
                                          list.data() + list.size(),
                                          {source, source, result, {1, 1}});
                           }) /
                     counts[turn % 2]);
      }
    std::cout << std::setprecision(3) << material << ", degree " << degree
              << (precision == Precision::in_double ? ", double" : ", single")
              << ": an element takes " << seconds[1] / seconds[0]
              << " x a whole cell's " << 1e6 * seconds[0]
              << " us, and the step is " << steps[1] / steps[0] << " x"
              << std::endl;
  }

  void
  report(const std::string &what,
         const double       value,
         const std::string &against,
         const double       reference)
  {
    std::cout << std::left << std::setw(42) << what << std::setprecision(3)
              << std::setw(10) << value << "updates/s, " << value / reference
              << " x " << against << std::endl;
  }
} // namespace

int
main(const int argc, char **argv)
{
  const Environment  environment(argv);
  const Communicator world = Environment::world(), one;
  if (argc > 1 && std::string(argv[1]) == "cut")
    {
      for (const char *material : {"Material = pec", "Permittivity = 4"})
        for (const Precision precision :
             {Precision::in_double, Precision::in_single})
          for (const unsigned int degree : {1, 2, 3, 4, 6})
            report_cut_cells(material, degree, precision);
      return 0;
    }
  double plain = 0;
  if (world.rank == 0)
    {
      const double stream = triad();
      std::cout << kernels::selected().name << " kernels; a triad streams "
                << stream << " elements/s\n";
      report("degree 4, 50 million unknowns, one core",
             plain = rate({}, one),
             "triad",
             stream);
      if (world.size == 1)
        {
          for (const unsigned int degree : {2, 6})
            report(message("degree ", degree),
                   rate({50e6, degree}, one),
                   "triad",
                   stream);
          report(
            "order 6, in updates of order 4",
            rate({50e6, 4, Precision::in_double, false, Integrator::order_6},
                 one),
            "order 4",
            plain);
          report("single precision",
                 rate({50e6, 4, Precision::in_single}, one),
                 "double",
                 plain);
          report("mixed degrees and hanging faces",
                 rate({50e6, 4, Precision::in_double, true}, one),
                 "uniform",
                 plain);
          report("a tenth of the size", rate({5e6}, one), "full size", plain);
          report("in cache", rate({2e5}, one), "full size", plain);
        }
    }
  const double shared = rate({}, world);
  if (world.rank == 0)
    report(
      message(world.size, " processes with ", world.n_threads, " threads each"),
      shared,
      "one core",
      plain);
}
