// The implicit midpoint rule with the assembled operator. README.md has the
// mathematics and the results.

#include <hpmaxwell/discretization/sampling.h>
#include <hpmaxwell/operators/assembled_operator.h>
#include <hpmaxwell/operators/stepper.h>
#include <hpmaxwell/simulation/environment.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <iostream>

namespace
{
  using namespace hpmaxwell;
  namespace Trilinos = dealii::TrilinosWrappers;

  constexpr unsigned int degree = 4;
  const double           period = std::sqrt(2.0);

  // The lowest mode of a square metal cavity. One column of cells is thin, as
  // next to a coating or a gap, and that column sets the explicit step.
  const char *const description = R"(
    set Dimension = 2
    set Units     = natural
    subsection Mesh
      set X lines = 0, 0.25, 0.5, 0.5001, 0.75, 1
      set Y lines = 0, 0.25, 0.5, 0.75, 1
    end
    subsection Exact field
      set E = 0; 0; sin(pi*x) * sin(pi*y) * cos(sqrt(2)*pi*t)
      set H = -sin(pi*x) * cos(pi*y) * sin(sqrt(2)*pi*t) / sqrt(2); \
               cos(pi*x) * sin(pi*y) * sin(sqrt(2)*pi*t) / sqrt(2); 0
    end)";

  class MidpointRule
  {
  public:
    // The matrix M - step/2 K is the same in every step, so it is factorised
    // once. K has no entries on most of the diagonal, so the sum gets a pattern
    // of its own.
    MidpointRule(const AssembledOperator &maxwell, const double step)
      : mass(maxwell.mass_matrix())
      , solver(control)
    {
      dealii::DynamicSparsityPattern pattern(mass.m());
      for (const auto *matrix : {&mass, &maxwell.stiffness_matrix()})
        for (const auto &entry : *matrix)
          pattern.add(entry.row(), entry.column());
      system.reinit(pattern);

      add(1, mass);
      add(-step / 2, maxwell.stiffness_matrix());
      system.compress(dealii::VectorOperation::add);
      solver.initialize(system);
    }

    // The matrices number the unknowns as Field::data() does.
    void
    advance(Field &field, const unsigned int n_steps)
    {
      Trilinos::MPI::Vector u(mass.locally_owned_range_indices(),
                              MPI_COMM_SELF);
      Trilinos::MPI::Vector middle(u), right_side(u);
      std::copy_n(field.data<double>(), u.size(), u.begin());
      for (unsigned int i = 0; i < n_steps; ++i)
        {
          mass.vmult(right_side, u);
          solver.solve(middle, right_side);
          u.sadd(-1, 2, middle);
        }
      std::copy(u.begin(), u.end(), field.data<double>());
    }

  private:
    void
    add(const double factor, const Trilinos::SparseMatrix &matrix)
    {
      for (const auto &entry : matrix)
        system.add(entry.row(), entry.column(), factor * entry.value());
    }

    const Trilinos::SparseMatrix &mass;
    Trilinos::SparseMatrix        system;
    dealii::SolverControl         control;
    Trilinos::SolverDirect        solver;
  };

  // For comparison: the stable step of the stock integrator in the thin cells.
  double
  explicit_limit(const std::shared_ptr<const Space> &space)
  {
    const MaxwellOperator maxwell(space, Flux::centered);
    Field                 field(space);
    return Stepper(maxwell, field, Stepper::Settings()).limit().first;
  }
} // namespace

int
main(int, char **argv)
{
  // Trilinos needs MPI, even on one process.
  const Environment environment(argv);

  // The mesh comes about as in the first tutorial.
  Parameters parameters;
  parameters.read_text(description);
  const Section root = parameters.root();
  Model::declare_parameters(root);
  Grid::declare_parameters(root);
  Staircase::declare_parameters(root);
  parameters.check_names();

  const Communicator alone;
  const Model        model(root);
  const Grid         grid(root, model);
  const Staircase    staircase(root, grid);
  const auto         mesh = Mesh::create(staircase, alone, Mesh::Kind());
  const auto space = std::make_shared<const Space>(mesh->topology(), degree);

  // With the centered flux K is skew, which is what keeps the energy.
  const AssembledOperator maxwell(*mesh, space, Flux::centered);
  const double            limit = explicit_limit(space);

  std::cout << "steps\tover_limit\terror\tenergy_change\n";
  for (const unsigned int n_steps : {20, 40, 80, 160})
    {
      Field field(space);
      project(model.exact_field, 0, field);
      const double before = field.norm_square(), step = period / n_steps;

      MidpointRule(maxwell, step).advance(field, n_steps);

      const auto [error, exact] = compare(field, model.exact_field, period);
      std::cout << n_steps << '\t' << step / limit << '\t'
                << std::sqrt(error / exact) << '\t'
                << field.norm_square() / before - 1 << std::endl;
    }
}
