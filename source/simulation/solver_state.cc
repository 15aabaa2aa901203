#include "solver_state.h"

#include <hpmaxwell/operators/assembled_operator.h>

#include <utility>

#include "discretization/parallel/cell_batch.h"
#include "operators/system/cell_step.h"

namespace hpmaxwell
{
  namespace
  {
    Excitation
    excite(const Case &input, const Port *excited)
    {
      std::optional<Excitation> excitation;
      input.communicator.collectively([&] {
        excitation.emplace(input.model, excited, input.solver.end_time);
      });
      return std::move(*excitation);
    }
  } // namespace

  SolverState::SolverState(const Case &input, const Port *excited)
    : input(input)
    , excited(excited)
    , excitation(excite(input, excited))
    , mesh(input.initial_mesh.roots(input.geometry))
    , ports(excitation.ports.at_rest())
    , planner(input.solver, input.model, excitation.envelope.frequency)
  {
  }

  void
  SolverState::prepare()
  {
    if (!maxwell)
      {
        const std::shared_ptr<const Space> &space = field->shared_space();
        const Flux                          flux  = input.solver.flux;
        maxwell = std::make_unique<MaxwellOperator>(
          space,
          flux,
          &excitation,
          input.solver.assembled ?
            std::make_shared<AssembledOperator>(*mesh, space, flux) :
            nullptr);
        is_operator_new = true;
      }
    if (!stepper)
      stepper =
        std::make_unique<Stepper>(*maxwell, unknowns(), planner.plan(*maxwell));
  }

  void
  SolverState::release()
  {
    // The next mesh may give a port to processes that have not followed it.
    if (maxwell)
      maxwell->synchronize(ports);
    stepper.reset();
    maxwell.reset();
  }

  SystemState
  SolverState::unknowns()
  {
    return {*field, ports};
  }

  void
  SolverState::balance(const bool always)
  {
    const Communicator &communicator = input.communicator;
    if (communicator.size == 1)
      return;
    const Space             &space    = field->space();
    const Stepper::Settings &settings = planner.settings();
    const TimeScheme        &scheme   = TimeScheme::of(settings.integrator);
    const auto rate_of_steps          = [&](const std::uint32_t c) -> double {
      if (stepper)
        return stepper->n_steps(c);
      if (!settings.local_steps || !scheme.has_local_steps)
        return 1;
      return 1 / std::min(settings.longest_step,
                          settings.step_factor * stable_step(space, c, scheme));
    };
    std::vector<double> work(space.n_cells);
    double              sum = 0;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      if (space.n_modes(c) > 0)
        sum += work[c] = space.cost(c) * rate_of_steps(c);
    const double total = communicator.sum(sum);
    if (!always && communicator.max(sum) <= 1.05 * total / communicator.size)
      return;

    const double unit = total / communicator.sum(space.n_cells) / 100;
    std::vector<unsigned int> weights(space.n_cells);
    std::transform(work.begin(),
                   work.end(),
                   weights.begin(),
                   [&](const double w) { return 1 + std::min(w / unit, 1e8); });
    release();
    rebalance(*mesh, weights, *field);
  }

  double
  SolverState::step_towards(const double event) const
  {
    return (event - time) /
           std::ceil((event - time) / stepper->step() * (1 - 1e-9));
  }

  bool
  SolverState::advance_towards(const double event)
  {
    prepare();
    const double step = step_towards(event);
    // The processes test the same point, so they need to agree only on what
    // they have found on their own cells while building the operator.
    const bool failed =
      excitation.verify(std::exchange(is_operator_new, false) ?
                          input.communicator :
                          Communicator(),
                        n_steps,
                        time + step);
    if (failed)
      release();
    prepare();
    const double before = stepper->n_updates();
    stepper->advance(time, step);
    n_updates += stepper->n_updates() - before;
    time = step == event - time ? event : time + step;
    n_steps += steps_counted();
    return failed;
  }

  unsigned int
  SolverState::steps_counted() const
  {
    return stepper->scheme().counts_as;
  }

  bool
  SolverState::has_passed_multiple_of(const unsigned int n) const
  {
    return n_steps % n < steps_counted();
  }

  Estimate
  SolverState::estimate()
  {
    prepare();
    return Estimate(*maxwell,
                    unknowns(),
                    time,
                    input.adaptivity.residual,
                    excitation.envelope.band_limit);
  }

  Box
  SolverState::hottest_cell() const
  {
    struct Spot
    {
      double density = -1;
      Box    box;
    } hottest;
    const Space &space = field->space();
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      {
        const double density = field->density(c);
        if (const double rank = std::isfinite(density) ? density : HUGE_VAL;
            rank > hottest.density)
          hottest = {rank, space.grid.box(space.topology->extent(c))};
      }
    for (const std::vector<Spot> &other :
         input.communicator.gather(std::vector<Spot>{hottest}))
      if (other[0].density >= hottest.density)
        hottest = other[0];
    return hottest.box;
  }

  double
  SolverState::highest_speed() const
  {
    const Space &space = field->space();
    double       speed = 0;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      if (space.n_modes(c) > 0)
        speed = std::max(speed, space.topology->speed(c));
    return input.communicator.max(speed);
  }

  double
  SolverState::typical_step() const
  {
    const Space      &space   = field->space();
    const TimeScheme &scheme  = TimeScheme::of(Integrator::order_4);
    double            sums[2] = {}, least = HUGE_VAL;
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      if (space.n_modes(c) > 0)
        {
          const double step = stable_step(space, c, scheme);
          least             = std::min(least, step);
          sums[0] += space.cost(c);
          sums[1] += space.cost(c) / step;
        }
    input.communicator.sum(sums, 2);
    return planner.settings().local_steps ? sums[0] / sums[1] :
                                            input.communicator.min(least);
  }

  void
  SolverState::serialize(Archive &archive)
  {
    std::string anisotropic = archive.is_loading() ? "" : mesh->save();
    archive(time, n_steps, anisotropic);
    planner.serialize(archive);
    serialize_ports(archive);
    excitation.serialize(archive);
    if (archive.is_loading() && !anisotropic.empty())
      mesh->load(anisotropic);
  }

  void
  SolverState::serialize_ports(Archive &archive)
  {
    if (maxwell)
      maxwell->synchronize(ports);
    PortStates stored = ports;
    archive(stored);
    for (std::size_t p = 0; p < ports.size(); ++p)
      if (stored.at(p).size() != ports[p].size())
        throw InputError(
          "the checkpoint has other modes at its ports than this "
          "program finds. Resume it with the program and on the "
          "kind of machine that wrote it.");
    ports = stored;
  }
} // namespace hpmaxwell
