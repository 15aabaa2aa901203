#include "repetition.h"

#include <iomanip>

#include "lossy_sheets.h"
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

    /// Solves a @p variant of a @p solved pass on the mesh of the pass that the
    /// results @p so_far are of, and compares it with them. It leaves no files,
    /// and nothing in the @p journal but its work.
    Passes
    repeat(const PassSetup    &solved,
           PassSolver         &its_solver,
           CaseDescription     variant,
           Passes              so_far,
           Journal            &journal,
           const Interruption &interrupted)
    {
      const Case         &input = solved.input;
      const ScratchFolder scratch(journal.folder.path / ".hpmaxwell-repetition",
                                  input.communicator);
      variant.output.directory           = scratch.path;
      variant.output.has_frames          = false;
      variant.output.checkpoint_interval = HUGE_VAL;

      // The solved pass keeps its cells, its field and its monitors meanwhile.
      its_solver.release();
      PassSetup setup(variant,
                      input.communicator,
                      Grid::Layout(),
                      so_far.pass,
                      /*keeps_signals=*/false);
      setup.reserve(solved.held_bytes(*its_solver.field()));
      Journal own(setup.input, journal.reporter.log, Stopwatch());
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
  measure_rate(const PassSetup    &setup,
               PassSolver         &solver,
               Journal            &journal,
               const Interruption &interrupted)
  {
    const Case &input   = setup.input;
    const auto &degrees = input.plan.degrees;
    const bool  has_rougher_mesh =
      input.adaptivity.enabled ||
      *std::max_element(degrees.begin(), degrees.end()) > 1;
    if (input.pass_index > 0 || input.solver.most_passes == 1 ||
        !has_rougher_mesh)
      return;

    // So rough a mesh may fail where the passes do not: a port may lose its
    // mode, or a layer of one cell may amplify. They then go on without a rate,
    // which makes their error larger.
    Passes rough        = journal.passes;
    rough.pass.is_rough = true;
    try
      {
        rough = repeat(setup, solver, input.given, rough, journal, interrupted);
      }
    catch (const InputError &)
      {
        return;
      }
    catch (const RunError &)
      {
        if (input.communicator.any(interrupted && interrupted()))
          throw;
        return;
      }
    journal.passes.set_rough_change(rough);
    journal.reporter.announce(message(std::setprecision(2),
                                      "On a rougher mesh: change ",
                                      rough.change()));
  }

  void
  measure_lossy_sheets(const PassSetup    &setup,
                       PassSolver         &solver,
                       Journal            &journal,
                       const Interruption &interrupted)
  {
    const Case       &input = setup.input;
    const LossySheets sheets(input.model);

    // A coarse mesh may damp a resonance so much that the sheets hardly count.
    // So each pass measures them anew, but for the last, which is the dearest.
    const bool is_last =
      input.pass_index + 1 >= input.solver.most_passes ||
      !journal.passes.needs_another(setup.context.goal.accuracy,
                                    solver.is_cheap());
    if (sheets.names.empty() || is_last)
      return;

    CaseDescription variant = input.given;
    variant.model           = sheets.applied_to(variant.model);
    Passes lossier;
    try
      {
        lossier =
          repeat(setup, solver, variant, journal.passes, journal, interrupted);
      }
    catch (const InputError &error)
      {
        // Two such passes may not fit into the memory together.
        journal.passes.unmeasured = message(
          "Solver/Accuracy leaves out the error of the loss in metal sheets. "
          "To measure it takes another run, and that is refused: ",
          error.what());
        return;
      }

    std::string names;
    for (const std::string &name : sheets.names)
      names += (names.empty() ? "Object " : ", Object ") + name;
    journal.passes.set_sheets(lossier, names);
    journal.reporter.announce(
      message(std::setprecision(2),
              "With three times the loss in sheets: change ",
              lossier.change()));
  }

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

    try
      {
        const CaseDescription widened = input.widened.applied_to(input.given);
        const Passes          as_given =
          passes.pass.index == 0 ?
                     passes :
                     repeat(setup, solver, widened, {}, journal, interrupted);
        const Passes with_layers = repeat(setup,
                                          solver,
                                          sides.with_layers(widened),
                                          as_given,
                                          journal,
                                          interrupted);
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
