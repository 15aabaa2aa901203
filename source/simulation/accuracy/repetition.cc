#include "repetition.h"

#include <iomanip>

#include "radiation_sides.h"

namespace hpmaxwell
{
  namespace
  {
    /// A folder within that of the results, which lives as long as this object.
    class ScratchFolder
    {
    public:
      ScratchFolder(std::filesystem::path path,
                    const Communicator   &communicator)
        : path(std::move(path))
        , is_root(communicator.rank == 0)
      {
        remove();
      }
      ScratchFolder(const ScratchFolder &) = delete;
      ~ScratchFolder() { remove(); }

      const std::filesystem::path path;

    private:
      void
      remove() const
      {
        if (std::error_code ignored; is_root)
          std::filesystem::remove_all(path, ignored);
      }

      const bool is_root;
    };

    /// Solves a @p variant of the @p input on the mesh of a first pass, and
    /// compares it with the results @p so_far. It leaves no files, and nothing
    /// in the @p journal but its work.
    Passes
    repeat(const Case         &input,
           CaseDescription     variant,
           Passes              so_far,
           Journal            &journal,
           const Interruption &interrupted)
    {
      const ScratchFolder scratch(journal.folder.path / ".hpmaxwell-repetition",
                                  input.communicator);
      variant.output.directory           = scratch.path;
      variant.output.has_frames          = false;
      variant.output.checkpoint_interval = HUGE_VAL;

      const PassSetup setup(variant,
                            input.communicator,
                            Grid::Layout(),
                            so_far.pass,
                            /*keeps_signals=*/false);
      Journal         own(setup.input, journal.reporter.log, Stopwatch());
      own.passes        = std::move(so_far);
      own.is_repetition = true;
      own.reporter.hold();

      const FileList::Recording         recording = own.folder.record();
      const std::unique_ptr<PassSolver> solver = PassSolver::create(setup, own);
      solver->set_up(false);
      own.folder.open();
      solver->solve(interrupted);
      journal.tally.add_work(own.tally);
      return own.passes;
    }
  } // namespace

  void
  measure_radiation_sides(const PassSetup    &setup,
                          PassSolver         &solver,
                          Journal            &journal,
                          const Interruption &interrupted)
  {
    const Case          &input  = setup.input;
    Passes              &passes = journal.passes;
    const RadiationSides sides(input.model);


    const std::optional<double> before = passes.error_of_sides();
    const bool                  is_known =
      before && (input.widened.changes.empty() ||
                 *before < setup.context.goal.accuracy / 10);
    if (sides.names.empty() || input.solver.most_passes == 1 ||
        !passes.unmeasured.empty() || is_known)
      return;

    solver.release();
    try
      {
        const CaseDescription widened = input.widened.applied_to(input.given);
        const Passes          as_given =
          passes.pass.index == 0 ?
                     passes :
                     repeat(input, widened, {}, journal, interrupted);
        const Passes with_layers = repeat(
          input, sides.with_layers(widened), as_given, journal, interrupted);
        passes.set_sides(with_layers, sides.names);
        journal.reporter.announce(
          message(std::setprecision(2),
                  "With pml in place of the radiation sides: change ",
                  with_layers.change()));
      }
    catch (const InputError &error)
      {
        passes.unmeasured = message("Solver/Accuracy leaves out what the "
                                    "radiation sides (",
                                    sides.names,
                                    ") reflect, which is 0.17 of a wave at 45 "
                                    "degrees. To measure it takes a run with "
                                    "pml, and that is refused: ",
                                    error.what());
      }
  }
} // namespace hpmaxwell
