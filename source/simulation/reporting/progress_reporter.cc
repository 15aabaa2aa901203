#include "progress_reporter.h"

#include <unistd.h>

#include <iomanip>
#include <utility>

namespace hpmaxwell
{
  ProgressReporter::ProgressReporter(std::ostream       &log,
                                     const Communicator &communicator)
    : log(log)
    , speaks(communicator.rank == 0)
    , is_terminal(&log == &std::cout && communicator.size == 1 &&
                  isatty(STDOUT_FILENO))
  {
  }

  void
  ProgressReporter::clear_line()
  {
    if (line_is_open)
      log << "\r\033[K" << std::flush;
    line_is_open = false;
  }

  void
  ProgressReporter::say(const std::string &text)
  {
    if (held)
      held->push_back(text);
    else
      announce(text);
  }

  std::vector<std::string>
  ProgressReporter::hold(std::vector<std::string> lines)
  {
    return std::exchange(held, std::move(lines))
      .value_or(std::vector<std::string>());
  }

  void
  ProgressReporter::release()
  {
    for (const std::string &text :
         std::exchange(held, {}).value_or(std::vector<std::string>()))
      announce(text);
  }

  void
  ProgressReporter::announce(const std::string &text)
  {
    clear_line();
    if (speaks)
      log << text << std::endl;
  }

  void
  ProgressReporter::warn(const std::string &text)
  {
    if (warnings.insert(text).second)
      announce("Warning: " + text);
  }

  void
  ProgressReporter::begin(const double part)
  {
    watch      = {};
    first_part = shown_part = part;
    shown_at                = 0;
  }

  void
  ProgressReporter::progress(const double             part,
                             const double             time,
                             const double             energy,
                             const Space::Statistics &mesh)
  {
    const double now = watch.seconds();
    if (is_terminal ?
          now < shown_at + 0.2 :
          (held || !(part >= shown_part + 0.1)) && now < shown_at + 30)
      return;
    shown_at   = now;
    shown_part = part;

    std::string text = message("t = ",
                               std::setprecision(3),
                               time,
                               "  energy ",
                               energy,
                               "  ",
                               long(mesh.cells),
                               " cells  ",
                               long(mesh.dofs),
                               " unknowns");
    if (!std::isnan(part))
      {
        const long left =
          std::lround(std::min(1e9, now * (1 - part) / (part - first_part)));
        text = message(std::setw(3),
                       int(100 * part),
                       "%  ",
                       text,
                       "  ",
                       left / 60,
                       ":",
                       std::setw(2),
                       std::setfill('0'),
                       left % 60,
                       " left");
      }
    if (!is_terminal)
      return announce(text);
    log << '\r' << text << "\033[K" << std::flush;
    line_is_open = true;
  }

  void
  ProgressReporter::conclude(const Summary               &summary,
                             const double                 accuracy,
                             const std::filesystem::path &folder)
  {
    const auto digits = std::setprecision(3);
    say(message(digits,
                "Reached t = ",
                summary.end_time,
                " in ",
                summary.steps,
                " steps and ",
                summary.adaptations,
                " adaptations, with ",
                summary.dofs_mean,
                " unknowns on average."));
    say(message(digits,
                "Took ",
                summary.seconds.total,
                " s: ",
                summary.seconds.stepping,
                " stepping at ",
                summary.updates / std::max(summary.seconds.stepping, 1e-9),
                " updates/s, ",
                summary.seconds.adaptation,
                " adaptation, ",
                summary.seconds.output,
                " output."));

    std::string errors =
      accuracy == 0 ?
        message(digits,
                "No Solver/Accuracy has checked the results. Estimated error "
                "of the whole field ",
                summary.error_estimate) :
        message(digits,
                "Error of the results ",
                summary.result_error ? message(digits, *summary.result_error) :
                                       "unknown",
                ", for Accuracy = ",
                accuracy);
    if (summary.error)
      errors += message(digits, "; true error of the field ", *summary.error);
    say(errors + ". The results are in " + folder.string());
  }
} // namespace hpmaxwell
