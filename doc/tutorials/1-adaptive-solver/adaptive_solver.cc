// An adaptive solver from hpmaxwell's parts and deal.II's. README.md has the
// mathematics and the results.

#include <hpmaxwell/adaptivity/estimator.h>
#include <hpmaxwell/discretization/deal_ii_version.h>
#include <hpmaxwell/discretization/dofs.h>
#include <hpmaxwell/discretization/sampling.h>
#include <hpmaxwell/operators/stepper.h>

#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/solution_transfer.h>

#include <fstream>
#include <iostream>

namespace
{
  using namespace hpmaxwell;
  using Vector = dealii::Vector<double>;

  constexpr unsigned int degree       = 3;
  constexpr unsigned int finest_level = 4;
  constexpr double       end_time     = 0.25;
  constexpr unsigned int n_intervals  = 16;
  constexpr double       interval     = end_time / n_intervals;

  // What is simulated is given as in a .prm file: a narrow band that runs
  // diagonally through a periodic square.
  const char *const description = R"(
    set Dimension = 2
    set Units     = natural
    subsection Mesh
      set Lower corner = 0, 0
      set Upper corner = 1, 1
      set Root cells   = 8, 8
    end
    subsection Boundary
      set Default = periodic
    end)";

  // The Model holds the domain and the formulas, the Grid the root cells, and
  // the Staircase the materials. Each declares the entries that it reads.
  Section
  describe(Parameters &parameters)
  {
    const std::string g = "exp(-100 * sin(pi * (x + y - sqrt(2) * t))^2)";
    parameters.read_text(description);
    parameters.set("Exact field/E = 0; 0; " + g);
    parameters.set(
      message("Exact field/H = ", g, " / sqrt(2); -", g, " / sqrt(2); 0"));

    Model::declare_parameters(parameters.root());
    Grid::declare_parameters(parameters.root());
    Staircase::declare_parameters(parameters.root());
    parameters.check_names();
    return parameters.root();
  }

  // The mesh tells an Observer when the flags are final and when the new cells
  // exist. Those are the two moments that SolutionTransfer needs. It moves one
  // vector for each of the six components.
  class Transfer : public Mesh::Observer
  {
  public:
    Transfer(FieldDoFs<2> &dofs, const Field &field)
      : dofs(dofs)
      , before(dofs.to_vectors<Vector>(field))
      , transfer(dofs.dof_handler())
    {
    }

    void
    before_change() override
    {
      transfer.prepare_for_coarsening_and_refinement(before);
    }

    void
    after_change() override
    {
      dofs.distribute();
      after = dofs.zero_vectors<Vector>();
      deal_ii_version::interpolate(transfer, before, after);
    }

    std::vector<Vector> after;

  private:
    FieldDoFs<2>                       &dofs;
    const std::vector<Vector>           before;
    dealii::SolutionTransfer<2, Vector> transfer;
  };

  class AdaptiveSolver
  {
  public:
    // FieldDoFs is a DoFHandler with an FE_Legendre on each cell. It takes the
    // numbers of modes by cell and axis, one more than the degree.
    explicit AdaptiveSolver(const double tolerance)
      : tolerance(tolerance)
      , model(describe(parameters))
      , grid(parameters.root(), model)
      , staircase(parameters.root(), grid)
      , mesh(staircase, communicator, Mesh::Kind())
      , dofs(mesh,
             std::vector<Extents>(mesh.cells().size(),
                                  {degree + 1, degree + 1, 1}))
      , field(current_space())
    {
    }

    void
    run()
    {
      // Refining cannot bring back what a coarse mesh has lost of the initial
      // field, so it is projected anew onto each finer one.
      for (unsigned int pass = 0; pass <= finest_level; ++pass)
        {
          project(model.exact_field, 0, field);
          adapt(0);
        }
      project(model.exact_field, 0, field);

      double mean_cells = 0;
      for (unsigned int i = 0; i < n_intervals; ++i)
        {
          mean_cells += double(mesh.cells().size()) / n_intervals;
          advance(i * interval);
          adapt((i + 1) * interval);
        }

      const auto [error, exact] = compare(field, model.exact_field, end_time);
      std::cout << tolerance << '\t' << mean_cells << '\t'
                << std::sqrt(error / exact) << '\t'
                << field.norm_square() / exact - 1 << std::endl;
      write_picture();
    }

  private:
    // A Space never changes. Each new mesh gets a new one, and a new Field.
    std::shared_ptr<const Space>
    current_space()
    {
      return std::make_shared<Space>(mesh.topology(), dofs.extents());
    }

    // The operator and the stepper belong to one Space, and are cheap to build.
    void
    advance(const double time)
    {
      const MaxwellOperator maxwell(field.shared_space(), Flux::upwind);
      Stepper               stepper(maxwell, field, Stepper::Settings());
      const unsigned int    n_steps = std::ceil(interval / stepper.step());
      for (unsigned int i = 0; i < n_steps; ++i)
        stepper.advance(time + i * interval / n_steps, interval / n_steps);
    }

    // Each cell works out the level at which its error would meet the
    // tolerance, and asks for it wherever light gets until the next adaptation.
    std::vector<int>
    wanted_levels(const double time)
    {
      const MaxwellOperator maxwell(field.shared_space(), Flux::upwind);
      const Estimate        estimate(maxwell, field, time);
      const Topology       &topology = *field.space().topology;

      std::vector<int> wanted(topology.n_owned);
      for (std::uint32_t c = 0; c < topology.n_owned; ++c)
        {
          const CellId &id = topology.ids[c];
          // A wave's error is the mode that the cell lacks, and a little more
          // than as much of its last one.
          const double missing = estimate(c, 0).spectrum[degree + 1] +
                                 estimate(c, 1).spectrum[degree + 1];
          const double error = std::sqrt(2.3 * missing / grid.measure(id));
          const int    level =
            std::clamp<double>(id.level[0] +
                                 std::ceil(std::log2(error / tolerance) /
                                           (degree + 1)),
                               0,
                               finest_level);
          topology.index.for_each_wrapped(grid.span(
                                            grid.box(id).grown(interval)),
                                          [&](const std::uint32_t other) {
                                            wanted[other] =
                                              std::max(wanted[other], level);
                                          });
        }
      return wanted;
    }

    void
    adapt(const double time)
    {
      const std::vector<int>  wanted = wanted_levels(time);
      std::vector<Mesh::Flag> flags(wanted.size());
      for (const auto &cell : mesh.triangulation().active_cell_iterators())
        {
          const std::uint32_t c = mesh.number(*cell);
          flags[c].cut          = wanted[c] > cell->level() ? 0b11 : 0;
          flags[c].merge        = wanted[c] < cell->level();
        }

      Transfer transfer(dofs, field);
      mesh.change(flags, &transfer);
      field = Field(current_space());
      dofs.to_field(transfer.after, field);
    }

    // As vectors on a DoFHandler, the field is open to all of deal.II.
    void
    write_picture() const
    {
      const std::vector<Vector> components = dofs.to_vectors<Vector>(field);
      dealii::DataOut<2>        out;
      out.attach_dof_handler(dofs.dof_handler());
      out.add_data_vector(components[electric(2)], "Ez");
      out.build_patches(degree);
      std::ofstream file("solution.vtu");
      out.write_vtu(file);
    }

    const double       tolerance;
    Parameters         parameters;
    const Communicator communicator;
    const Model        model;
    const Grid         grid;
    const Staircase    staircase;
    MeshOf<2>          mesh;
    FieldDoFs<2>       dofs;
    Field              field;
  };
} // namespace

int
main()
{
  std::cout << "tolerance\tcells\terror\tenergy_change\n";
  for (const double tolerance : {1e-2, 1e-3, 1e-4})
    AdaptiveSolver(tolerance).run();
}
