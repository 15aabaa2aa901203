#pragma once

#include <hpmaxwell/adaptivity/indicators.h>
#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/model/archive.h>
#include <hpmaxwell/model/monitor_needs.h>
#include <hpmaxwell/model/registry.h>
#include <hpmaxwell/operators/flux.h>
#include <hpmaxwell/output/results.h>

#include <limits>

namespace hpmaxwell
{
  /// What the user asks of the results.
  struct Goal
  {
    /// The error that passes on ever finer meshes aim at, or zero.
    double accuracy = 0;

    /// The error that the end of a run may leave. If it is zero, a run goes to
    /// its "End time" and nothing is extrapolated.
    double truncation = 0;

    /// That entry or, if the run ends by itself, a guess. It is zero outside a
    /// Simulation.
    double end_time = 0;

    /// It rises by one with each pass, and is about the degree. Whatever a
    /// monitor approximates should improve with it. Without passes it is zero.
    unsigned int grade = 0;

    /// The number of the pass, from one. Without passes it is zero.
    unsigned int pass = 0;
  };

  /**
   * A figure that follows from a result but magnifies its error, as an
   * efficiency does that of a reflection near one. The accuracy may be out of
   * reach for it. So it gets further passes only while these are cheap or about
   * to succeed, and otherwise a warning names it with its error.
   */
  struct DerivedResult
  {
    std::string name; ///< As in "the efficiency of Far field f".

    /// Scaled so that their largest change counts against the accuracy: for a
    /// relative error, take logarithms. Only those that both passes have
    /// are compared.
    std::vector<double> values;

    std::string cause; ///< Why it is sensitive, and what to change.

    /// Its error, where a law of conservation tells the true values.
    std::optional<double> known_error = {};
  };

  /// A result of one run, and its errors in the sense of "Solver/Accuracy".
  struct Assessment
  {
    std::string name; ///< As in "Probe p".

    /// The result, as far as the next pass needs it to compare its own with.
    MonitorResults result = {};

    /// Its change from the pass before. In the first it is infinite.
    double change = HUGE_VAL;

    /// The error that the end of the run has left.
    double truncation = 0;

    /// The errors that all passes share, so that no change shows them, such as
    /// the mismatch of a port. They add to the others.
    double shared = 0;

    /// A lower bound of the whole error, as a balance of power gives one.
    double least = 0;

    /// Tells the user what causes the larger of `shared` and `least`, and what
    /// to change.
    std::string cause = {};

    /// Whether nothing at all has reached the monitor.
    bool is_zero = false;

    /// The highest Q that shapes the result, which tells the precision needed.
    double quality = 0;

    /// How many times stronger the field at large has been than the result.
    /// That magnifies round-off, and the tolerance of adaptivity.
    double faintness = 1;

    std::vector<DerivedResult> derived = {}; ///< The same ones in each pass.
  };

  /// What stays the same through a simulation. It outlives the monitors.
  struct MonitorContext
  {
    Section             root;         ///< All parameters.
    const Model        &model;        ///< What is simulated.
    const Geometry     &geometry;     ///< The geometry as the mesh sees it.
    const Communicator &communicator; ///< Who takes part.
    Goal                goal = {};    ///< What is asked for.

    /// Whether anyone will ask for the signals in memory. If not, they only go
    /// into their files, and take no memory however long they get.
    bool keeps_signals = true;

    /// The entry "End time", or the goal's guess if that is left out.
    double
    end_time() const
    {
      return goal.end_time > 0 ? goal.end_time :
                                 root.subsection("Solver").number("End time");
    }
  };

  /// The way from time zero to the end. Each excited port has its own.
  struct Run
  {
    std::filesystem::path case_folder; ///< For what all runs share. It exists.
    std::filesystem::path folder;  ///< For this run; the first has the same.
    const Port           *excited; ///< Null if no port is.
    bool                  resumed; ///< Whether a checkpoint was just loaded.

    /// Tells the user something, once however many processes call it.
    std::function<void(const std::string &)> note;

    /// The same for a reason to doubt a result. The summary keeps it.
    std::function<void(const std::string &)> warn;

    double sources_end = 0; ///< From this time on the field rings freely.

    /// The name of the excited port, or an empty one.
    std::string
    excited_name() const
    {
      return excited ? excited->name : "";
    }
  };

  /// The solution between two steps.
  struct Snapshot
  {
    double                         time;  ///< Since the start of the run.
    const Field                   &field; ///< Its space changes with the mesh.
    const std::vector<PortSignal> &ports; ///< As Model::ports.

    /// Runs the estimator. All processes must call it, or none.
    std::function<Indicators()> indicators;

    /// Gives `ports` at a time within the last step. All processes must call
    /// it, or none.
    std::function<std::vector<PortSignal>(double)> earlier_ports = {};

    /// For Monitor::finish(): the part of the field's highest energy that is
    /// still in the domain. It is zero if the run has ended because its results
    /// have settled, or if the user has been warned of an early end already.
    double energy_left = 0;
  };

  /**
   * A plugin that watches the solution and writes results. All processes call
   * each function together.
   *
   * The constructor checks the input and writes nothing. Then come, for each
   * run, start(), record() at time zero and after every step, and finish(). A
   * resumed simulation loads the state first, then calls start() for the run
   * that was under way, and goes on with the next step. Each pass of a case
   * with an accuracy builds its monitors anew, and calls assess() after each
   * finish(). Last comes add_results().
   */
  class Monitor
  {
  public:
    virtual ~Monitor() = default;

    /// What the monitor of @p section asks of a case in @p dim dimensions. A
    /// plugin that asks for anything hides this function with its own. It is
    /// static because the mesh, which the constructor may look at, is chosen
    /// from the answer.
    static MonitorNeeds
    needs(const Section & /*section*/, unsigned int /*dim*/)
    {
      return {};
    }

    /// The files that start(), record() and finish() will write in @p run. The
    /// simulation asks before its first run, and refuses to begin if one would
    /// replace a file of the user's. TableFile and write_atomically() refuse
    /// that too, but only when they get there. Only the first process calls
    /// this, so it must not communicate, and @p run cannot note or warn.
    virtual std::vector<std::filesystem::path>
    result_files(const Run & /*run*/) const
    {
      return {};
    }

    /// Where a monitor looks at the field.
    struct Site
    {
      std::string name; ///< As in "Probe p".
      Box         box;  ///< Around its points.
    };

    /// Its site, if it has one. The simulation warns if no pulse gets there in
    /// time.
    virtual std::optional<Site>
    site() const
    {
      return {};
    }

    /// The memory that it will take in a run, in bytes and for this process. It
    /// counts against "Solver/Memory limit", so a constructor should allocate
    /// little.
    virtual double
    bytes_needed() const
    {
      return 0;
    }

    /// Opens files. @p run lives until finish() has returned.
    virtual void
    start(const Run & /*run*/)
    {
    }

    /// The next time on which a step must end, later than the last recorded.
    virtual double
    next_time() const
    {
      return std::numeric_limits<double>::infinity();
    }

    /// Whether its results get coarser if the steps get longer. Unless a
    /// monitor's do, a simulation may take steps that span much of a period.
    virtual bool
    samples_every_step() const
    {
      return true;
    }

    /// Looks at the solution. It must be cheap when nothing is due.
    virtual void
    record(const Snapshot &snapshot) = 0;

    /// Ends a run, with the snapshot that was recorded last.
    virtual void
    finish(const Snapshot & /*snapshot*/)
    {
    }

    /// Saves or loads the state. The first process's copy is kept, and every
    /// process loads it, however many there are then.
    virtual void
    serialize(Archive & /*archive*/)
    {
    }

    /// About the error that its result would have if the run ended now. A case
    /// without "End time" asks now and then, and ends once all its monitors are
    /// within Goal::truncation.
    virtual double
    truncation_error()
    {
      return 0;
    }

    /// Follows finish() in a case with an accuracy. It gets the
    /// Assessment::result that it gave for this run in the pass before, which
    /// holds nothing in the first.
    virtual std::optional<Assessment>
    assess(const MonitorResults & /*earlier*/)
    {
      return {};
    }

    /// Adds the results of all its runs to those that Simulation::run()
    /// returns. It is called once, so it may move them there.
    virtual void
    add_results(MonitorResults & /*results*/)
    {
    }
  };

  /// The monitors. One that is registered as "Probe" is built for each
  /// subsection "Probe NAME".
  class MonitorRegistry : public Registry<Monitor, const MonitorContext &>
  {
  public:
    /// As Registry::add(). It also keeps the plugin's Monitor::needs().
    template <typename Plugin>
    static bool
    add(const std::string &kind)
    {
      readers().emplace(kind, &Plugin::needs);
      return Registry::add<Plugin>(kind);
    }

    /// The needs of all monitors of a case, in the order of create_all(). The
    /// subsections of @p root must have been declared.
    static std::vector<MonitorNeeds>
    needs(const Section &root, unsigned int dim);

  private:
    using Reader = MonitorNeeds (*)(const Section &, unsigned int);

    static std::map<std::string, Reader> &
    readers();
  };
} // namespace hpmaxwell
