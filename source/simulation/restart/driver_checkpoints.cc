#include <hpmaxwell/discretization/memory.h>

#include "checkpoint.h"
#include "discretization/cut_elements/stored_elements.h"
#include "simulation/checks/setup_report.h"
#include "simulation/driver.h"

namespace hpmaxwell
{
  namespace
  {
    /// Stands for the number of the run at the start of a pass.
    constexpr std::uint32_t before_any_run = ~0U;

    /// A number that changes with the shapes of the elements and with the
    /// frames of their polynomials, which give the stored coefficients their
    /// meaning.
    double
    fingerprint_of_elements(const Space &space)
    {
      return space.communicator.sum(space.n_cells, [&](const std::size_t c) {
        double sum = 0;
        for (const StoredElement &element : StoredElements(space, c))
          {
            double own = element.geometry.volume /
                         space.grid.measure(space.topology->extent(c));
            for (unsigned int a = 0; a < space.grid.dim; ++a)
              {
                const Point &axis = element.basis().frame.axes[a];
                own +=
                  std::sqrt(2.0 + a) * dot(axis, {0.3, 0.5, 0.7}) / norm(axis);
              }
            sum += (2 + std::sin(element.index)) * own;
          }
        return sum;
      });
    }
  } // namespace

  bool
  Driver::is_checkpoint_due() const
  {
    const auto ticks = [&](const double time) {
      return std::floor(time / checkpoint_interval + 1e-9);
    };
    return ticks(excitation_run->state.time) > ticks(saved_at);
  }

  /// The state starts with this, so that a driver can be made for its pass.
  void
  Driver::serialize_passes(Archive &archive)
  {
    std::array<double, 2> goal = {context.goal.accuracy,
                                  double(input.solver.ends_by_itself)};
    const auto            own  = goal;
    if (archive.version() >= 3)
      {
        passes.serialize(archive);
        archive(goal, earlier_seconds);
      }
    else
      goal = {};
    if (goal != own)
      input.solver.section.fail(
        "End time",
        "cannot be added or left out on resuming, nor can Accuracy");
  }

  void
  Driver::serialize_summary(Archive &archive)
  {
    Summary copy = summary;
    copy.seconds.total += watch.seconds();
    copy.updates = input.communicator.sum(summary.updates);
    copy.peak_memory_bytes =
      std::max(summary.peak_memory_bytes, peak_bytes(input.communicator));
    archive(saved_at,
            time_simulated,
            copy.end_time,
            copy.steps,
            copy.adaptations,
            copy.dofs_mean,
            copy.updates,
            copy.seconds,
            copy.peak_memory_bytes,
            copy.error_estimate,
            copy.warnings);
    archive(copy.largest.cells,
            copy.largest.dofs,
            copy.largest.level,
            copy.largest.degree,
            copy.largest.level_difference);
    if (archive.is_loading())
      {
        summary = copy;
        summary.updates *= input.communicator.rank == 0;
      }
  }

  void
  Driver::serialize(Archive &archive)
  {
    serialize_summary(archive);
    if (input.solver.ends_by_itself)
      archive(next_check, has_settled);
    excitation_run->state.serialize(archive);
    excitation_run->controller.serialize(archive);
    excitation_run->history_writer.serialize(archive);
    excitation_run->loss_writer.serialize(archive);
    for (const auto &monitor : monitors)
      monitor->serialize(archive);
  }

  void
  Driver::save(const bool stop)
  {
    timed(summary.seconds.output, [&] {
      excitation_run->history_writer.guard(
        excitation_run->state.field->norm_square());
      saved_at = excitation_run->state.time;
      Archive archive;
      serialize_passes(archive);
      archive(run_index);
      serialize(archive);
      if (input.staircase.cut_cells())
        {
          double fingerprint =
            fingerprint_of_elements(excitation_run->state.field->space());
          archive(fingerprint);
        }
      folder.sync();
      Checkpoint::write(folder.path,
                        input.parameters,
                        archive.bytes(),
                        input.grid,
                        input.communicator,
                        &*excitation_run->state.field);
    });
    if (stop)
      throw RunError(
        message("interrupted at time ",
                saved_at,
                context.goal.pass > 0 && !is_repetition ?
                  message(" of pass ", context.goal.pass) :
                  "",
                ". The checkpoint is written: go on with --resume."));
  }

  /// Lets a killed run go on from here, and replaces an earlier checkpoint
  /// whose files the pass is about to overwrite. It has no field, and so is
  /// written whatever the interval.
  void
  Driver::save_start_of_pass()
  {
    const FileList::Recording recording = folder.record();
    Archive                   archive;
    std::uint32_t             run = before_any_run;
    serialize_passes(archive);
    archive(run);
    serialize_summary(archive);
    Checkpoint::write(folder.path,
                      input.parameters,
                      archive.bytes(),
                      input.grid,
                      input.communicator,
                      nullptr);
  }

  std::unique_ptr<Driver>
  Driver::for_checkpoint() const
  {
    const auto bytes = [](Grid::Layout layout) {
      Archive archive;
      layout.serialize(archive);
      return archive.bytes();
    };
    const Checkpoint checkpoint(folder.path,
                                input.parameters,
                                input.communicator,
                                Checkpoint::Part::head);
    Passes           stored;
    if (Archive archive = checkpoint.state; archive.version() >= 3)
      stored.serialize(archive);
    if (has_run || (stored.pass.index == 0 && checkpoint.assignments.empty() &&
                    bytes(checkpoint.layout) == bytes(input.grid.layout())))
      return nullptr;
    Parameters parameters = input.parameters;
    for (const std::string &assignment : checkpoint.assignments)
      parameters.set(assignment);
    return std::make_unique<Driver>(parameters,
                                    input.communicator,
                                    reporter.log,
                                    checkpoint.layout,
                                    std::move(stored));
  }

  /// Tells whether a run is under way.
  bool
  Driver::load()
  {
    const Checkpoint checkpoint(folder.path,
                                input.parameters,
                                input.communicator,
                                Checkpoint::Part::all);
    Archive          archive = checkpoint.state;
    serialize_passes(archive);
    if (context.goal.accuracy > 0)
      reporter.announce(message("Resuming in pass ", passes.pass.index + 1));
    archive(run_index);
    if (run_index == before_any_run)
      {
        serialize_summary(archive);
        run_index = 0;
        return false;
      }
    excitation_run =
      std::make_unique<ExcitationRun>(input, excited.at(run_index));
    serialize(archive);

    SolverState &state = excitation_run->state;
    if (state.time > input.solver.end_time)
      input.solver.section.fail("End time",
                                message("lies before the checkpoint's time ",
                                        state.time));
    if (!state.mesh->kind.anisotropic)
      input.initial_mesh.reproduce(*state.mesh, checkpoint.batches);
    state.field =
      redistribute(*state.mesh, checkpoint.batches, input.solver.precision);
    if (input.staircase.cut_cells())
      {
        double stored = 0;
        archive(stored);
        if (std::abs(stored - fingerprint_of_elements(state.field->space())) >
            1e-4)
          throw InputError(
            "the checkpoint " + (folder.path / Checkpoint::name).string() +
            " has other cut cells than this program finds. Resume it with the "
            "program and on the kind of machine that wrote it.");
      }
    // The second round knows the clusters.
    for (const bool always : {true, false})
      {
        state.balance(always);
        state.prepare();
      }
    reporter.say(message("Resuming at time ", state.time));
    report_setup(state, reporter, false);
    return true;
  }
} // namespace hpmaxwell
