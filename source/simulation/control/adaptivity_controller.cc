#include "adaptivity_controller.h"

#include <iomanip>

#include "adaptivity/tuning.h"

namespace hpmaxwell
{
  namespace
  {
    /// What the monitors and any other pass leave of the memory limit.
    double
    memory_for_mesh(const Case &input)
    {
      return input.solver.memory - input.initial_mesh.reserved_bytes;
    }

    using tuning::discard_share, tuning::stepping_share;

    /// Sums over processes differ in their last digits; decisions must not.
    /// The offset keeps round numbers, which are common, from the boundaries.
    double
    rounded(const double value)
    {
      return std::exp2(std::floor(16 * std::log2(value) + 0.123) / 16);
    }
  } // namespace

  AdaptivityController::AdaptivityController(SolverState &state)
    : state(state)
    , input(state.input)
    , strategy(input.adaptivity.make_strategy())
  {
    input.communicator.collectively(tuning::overrides);
  }

  void
  AdaptivityController::initialize()
  {
    // The first look at the initial field should miss nothing, and be
    // affordable.
    unsigned int degree = 0;
    while (strategy && strategy->starts_from_above() &&
           !input.model.initial_field.is_zero() &&
           degree < input.adaptivity.limits.max_degree &&
           input.grid.n_roots() * std::pow(degree + 4, input.model.dim) < 3e6)
      ++degree;
    state.field.emplace(input.initial_mesh.refine(*state.mesh, degree),
                        input.solver.precision);

    fastest = state.highest_speed();
    state.prepare();
    plan_interval();

    project_initial_field();
    if (strategy && !input.model.initial_field.is_zero())
      resolve_initial_field();
    if (peak == 0 && !input.model.initial_field.is_zero() &&
        state.excitation.envelope.end == 0)
      input.description.model.initial_field_place.fail(
        "", "is zero at every point of the mesh where it was sampled");
    state.balance(false);
  }

  void
  AdaptivityController::project_initial_field()
  {
    state.release();
    budget.initial = project(input.model.initial_field, 0, *state.field);
    peak           = state.field->norm_square();
    if (!std::isfinite(peak))
      input.description.model.initial_field_place.fail(
        "", "is too large for the precision");
  }

  void
  AdaptivityController::resolve_initial_field()
  {
    const Limits &limits = input.adaptivity.limits;
    for (unsigned int level = 1;
         peak == 0 && level <= limits.max_level &&
         input.communicator.sum(state.field->space().n_modes()) < 2e6;
         ++level)
      {
        hpmaxwell::adapt(
          *state.mesh,
          *state.field,
          {Demand(input.model.domain.box, level, limits.max_degree)},
          {limits, 0, memory_for_mesh(input)});
        project_initial_field();
      }

    // A round changes a cell by one level or one degree at the least.
    for (unsigned int round = 0, calm = 0;
         peak > 0 && round < limits.max_level + max_degree + 1 && calm < 2;
         ++round)
      {
        plan_interval();
        const Adaptation done = adapt_to_trial_field(
          peak, std::pow(discard_share * strategy->tolerance(), 2) * peak);
        if (!done.changed)
          break;
        project_initial_field();
        calm += !done.refined;
      }
    for (const double part : {tuning::short_trial, tuning::long_trial})
      if (peak > 0 && part > 0)
        adapt_to_trial_interval(part);
  }

  void
  AdaptivityController::set_cadence(const double events)
  {
    // Steps end on the events, so the clusters are chosen anew for them.
    cadence = events;
    state.stepper.reset();
    plan_interval();
    if (strategy && peak > 0)
      limit_stepping_error(state.estimate(), peak);
    // The clusters of a fixed mesh are now known, and last for the whole run.
    if (!strategy && input.communicator.size > 1)
      {
        state.prepare();
        state.balance(false);
      }
    // Sources that start from nothing get their mesh before the first step.
    due = strategy && state.excitation.envelope.end > 0 ? -1 : interval;
  }

  void
  AdaptivityController::plan_interval()
  {
    const double          end_time = planned_end();
    const SourceEnvelope &envelope = state.excitation.envelope;
    if (strategy)
      {
        interval = input.adaptivity.steps * end_time *
                   rounded(state.typical_step() / end_time);
        if (state.time < envelope.end)
          interval = std::min(interval, 2 * pi / envelope.frequency);
      }
    else
      interval = std::max(horizon() / 16, 64 * state.typical_step());
    interval = std::min(interval, end_time / (strategy ? 8 : 2));
    if (cadence < interval)
      interval = cadence * std::floor(interval / cadence + 1e-9);

    if (const double events = strategy ? std::min(cadence, interval) : cadence;
        events != state.planner.settings().cadence &&
        (!state.stepper || events < state.stepper->step() || due <= 0))
      {
        state.stepper.reset();
        state.planner.set_cadence(events);
      }
    due = state.time + interval;
  }

  /// End time or, in a run that ends by itself, a guess that stays ahead of it.
  double
  AdaptivityController::planned_end() const
  {
    return std::min(input.solver.end_time,
                    std::max(input.solver.goal.end_time, 1.5 * state.time));
  }

  /// The time over which errors gather. A strategy plans for End time. A fixed
  /// mesh must not care about it, since the run may stop long before.
  double
  AdaptivityController::horizon() const
  {
    return strategy ? planned_end() :
                      std::max(state.time, state.excitation.envelope.end);
  }

  double
  AdaptivityController::reference(const double norm) const
  {
    const double progress =
      state.excitation.envelope.progress(state.time + interval);
    return !input.model.initial_field.is_zero() || progress == 0 ?
             norm :
             norm / progress;
  }

  Estimate
  AdaptivityController::estimate_error()
  {
    Estimate     estimate = state.estimate();
    const double elapsed  = state.time - budget.time;
    budget.present        = estimate.error_square();
    budget.propagation += elapsed * estimate.growth(state.time - elapsed / 2);
    budget.stepping += elapsed * stepping_error_rate(estimate,
                                                     *state.stepper,
                                                     state.stepper->scheme(),
                                                     1,
                                                     horizon());
    budget.time = state.time;
    return estimate;
  }

  /// The centered flux scatters noise wherever cells change, and never damps
  /// it. Left alone, it would draw the mesh after it. Returns the loss.
  double
  AdaptivityController::damp_noise(const double norm_square)
  {
    for (unsigned int i = 0; i < tuning::damping_steps; ++i)
      state.maxwell->damp_jumps(state.unknowns(), state.time);
    const double loss = std::max(0.0, norm_square - state.field->norm_square());
    budget.propagation += loss;
    return loss;
  }

  Adaptation
  AdaptivityController::adapt(const double norm_square)
  {
    if (!strategy)
      {
        estimate_error();
        plan_interval();
        return {};
      }
    if (peak == 0)
      return adapt_to_trial_interval(1);

    const double damped =
      input.solver.flux == Flux::centered ? damp_noise(norm_square) : 0;
    const Estimate estimate = estimate_error();
    limit_stepping_error(estimate, peak);
    plan_interval();

    // What coarsening has not spent yet carries over.
    const double spendable =
      std::pow(discard_share * strategy->tolerance(), 2) * reference(peak) *
      std::min(1.0, due / planned_end());
    Adaptation done = adapt_to(estimate,
                               peak,
                               rounded(norm_square / peak),
                               std::max(0.0, spendable - budget.discarded));
    strategy->adapted(*estimate.space, state.field->space());
    balance_after(done, estimate);
    budget.discarded += done.discarded;
    done.before += damped;
    done.discarded += damped;
    done.changed = done.changed || damped > 0;
    return done;
  }

  Adaptation
  AdaptivityController::adapt_to(const Estimate &estimate,
                                 const double    norm,
                                 const double    remaining,
                                 const double    allowance)
  {
    const Limits       &limits  = input.adaptivity.limits;
    std::vector<Demand> demands = strategy->demands({*state.field,
                                                     estimate,
                                                     limits,
                                                     input.solver.flux,
                                                     state.time,
                                                     planned_end(),
                                                     interval,
                                                     fastest * interval,
                                                     reference(norm),
                                                     budget.propagation,
                                                     remaining});
    for (Demand &demand : demands)
      for (unsigned int d = 0; d < 3; ++d)
        {
          demand.level[d] =
            std::min<unsigned int>(demand.level[d], limits.max_level);
          for (Demand::Degrees *degrees : {&demand.need[d], &demand.keep[d]})
            for (std::uint8_t &degree : *degrees)
              degree = std::min<unsigned int>(degree, limits.max_degree);
        }
    if (input.communicator.rank == 0)
      add_standing_demands(demands);

    const Adaptation done =
      hpmaxwell::adapt(*state.mesh,
                       *state.field,
                       demands,
                       {limits,
                        allowance,
                        memory_for_mesh(input),
                        input.adaptivity.use_solution_transfer},
                       [&] { state.release(); });
    if (done.out_of_memory && out_of_memory < 0)
      out_of_memory = state.time;
    return done;
  }

  /// Siblings must share a process to merge, so new cells are always dealt out.
  void
  AdaptivityController::balance_after(const Adaptation &done,
                                      const Estimate   &estimate)
  {
    if (!done.changed)
      return;
    state.balance(state.field->space().topology != estimate.space->topology);
    state.planner.set_cadence(std::min(cadence, interval));
  }

  /// Adapts to a field that will be thrown away.
  Adaptation
  AdaptivityController::adapt_to_trial_field(const double norm,
                                             const double allowance)
  {
    const Estimate   estimate = state.estimate();
    const Adaptation done     = adapt_to(estimate, norm, 1, allowance);
    balance_after(done, estimate);
    return done;
  }

  void
  AdaptivityController::add_standing_demands(std::vector<Demand> &demands) const
  {
    demands.insert(demands.end(),
                   input.initial_mesh.regions.begin(),
                   input.initial_mesh.regions.end());
    // Constants can be blind to a mode or a current, and then no field would
    // ever ask for more.
    const unsigned int degree =
      std::min(2U, input.adaptivity.limits.max_degree);
    for (const Port &port : input.model.ports)
      demands.emplace_back(
        port.rectangle.grown(1e-6 * norm(port.rectangle.size())), 0, degree);
    for (const auto &source : input.model.sources)
      if (!source->plane_wave() && state.time < state.excitation.envelope.end)
        demands.emplace_back(source->region(), 0, degree);
  }

  /// A zero field tells nothing, and a kink of the initial one may hide in a
  /// face. So a part of the coming interval is tried, and the mesh adapted to
  /// its outcome, until that is resolved.
  Adaptation
  AdaptivityController::adapt_to_trial_interval(const double part)
  {
    const double        start   = state.time;
    const std::uint64_t n_steps = state.n_steps;
    Adaptation          result;
    for (unsigned int round = 0; round < input.adaptivity.limits.max_level + 4;
         ++round)
      {
        plan_interval();
        for (const double end = start + part * interval; state.time < end;)
          state.advance_towards(end);
        const double     norm = state.field->norm_square();
        const Adaptation done =
          norm > 0 ? adapt_to_trial_field(std::max(norm, peak),
                                          peak > 0 ? 0 : HUGE_VAL) :
                     Adaptation();
        result.changed = result.changed || done.changed;

        state.release();
        state.field.emplace(std::shared_ptr(state.field->shared_space()),
                            input.solver.precision);
        if (peak > 0)
          project_initial_field();
        state.ports = state.excitation.ports.at_rest();
        budget.time = state.time = start;
        state.n_steps            = n_steps;
        if (!done.refined)
          break;
      }
    plan_interval();
    return result;
  }

  /// Gives the integrator its part of the tolerance, spread over the whole run.
  void
  AdaptivityController::limit_stepping_error(const Estimate &estimate,
                                             const double    norm)
  {
    const double allowed = stepping_share * strategy->tolerance() *
                           std::sqrt(reference(norm)) / planned_end();
    if (std::isinf(allowed))
      return;
    const bool has_changed = state.planner.meet_error_rate(estimate,
                                                           *state.stepper,
                                                           allowed,
                                                           planned_end());
    if (has_changed)
      state.stepper.reset();
  }

  std::vector<std::string>
  AdaptivityController::shortfalls() const
  {
    std::vector<std::string> all;
    if (!tuning::overrides().empty())
      all.push_back("HPMAXWELL_TUNING has set " + tuning::overrides() +
                    ", so Tolerance and the estimated error may not hold");
    if (out_of_memory >= 0)
      all.push_back(message("from time ",
                            out_of_memory,
                            " on, adaptivity has refined less than it wanted "
                            "to, to stay within the memory limit of ",
                            std::setprecision(3),
                            input.solver.memory / 1e9,
                            " GB"));
    if (input.solver.goal.accuracy > 0)
      return all;
    // Without sources there is no band by which to judge the mesh beforehand.
    if (!strategy && state.excitation.envelope.end == 0 && error() > 0.1)
      all.push_back(message(std::setprecision(2),
                            "the mesh is too coarse for the Initial field: the "
                            "estimated error is ",
                            error(),
                            ". Raise Mesh/Degree, use more Root cells, or set "
                            "Adaptivity/Strategy = hp."));
    if (strategy && error() > strategy->tolerance())
      all.push_back(message(std::setprecision(3),
                            "the estimated error ",
                            error(),
                            " exceeds the tolerance ",
                            strategy->tolerance(),
                            strategy->shortfall().empty() ? "" : ": ",
                            strategy->shortfall()));
    return all;
  }

  void
  AdaptivityController::serialize(Archive &archive)
  {
    archive(peak, budget, fastest, cadence, interval, due, out_of_memory);
    if (strategy)
      strategy->serialize(archive);
  }
} // namespace hpmaxwell
