#include "command.h"

#include <hpmaxwell/kernels/kernels.h>
#include <hpmaxwell/model/version.h>
#include <hpmaxwell/simulation/environment.h>
#include <hpmaxwell/simulation/simulation.h>

#include <boost/program_options.hpp>

#include <csignal>
#include <thread>

#include "simulation/thread_count.h"

namespace
{
  using namespace hpmaxwell;
  namespace options = boost::program_options;

  volatile std::sig_atomic_t interrupted = 0;

  void
  catch_signals()
  {
    struct sigaction action = {};
    action.sa_handler       = [](int) { interrupted = 1; };
    action.sa_flags         = SA_RESTART;
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1})
      sigaction(signal, &action, nullptr);
    // A file that grows too large is then an error with a name, and a reader of
    // the log that goes away is none.
    std::signal(SIGXFSZ, SIG_IGN);
    std::signal(SIGPIPE, SIG_IGN);
  }

  options::options_description
  known_options()
  {
    options::options_description known(
      "Usage: hpmaxwell CASE.prm [OPTION]...\n       mpirun -np N hpmaxwell "
      "CASE.prm [OPTION]...\n\nOptions");
    auto add = known.add_options();
    add("output",
        options::value<std::string>()->value_name("DIR"),
        "the folder of the results, in place of Output/Directory");
    add("set",
        options::value<std::vector<std::string>>()->value_name("ENTRY=VALUE"),
        "overrides an entry, as in --set Solver/Flux=centered");
    add("threads",
        options::value<int>()->value_name("N"),
        "of each process; otherwise OMP_NUM_THREADS, or else all cores, or one "
        "under mpirun");
    add("check", "builds the mesh, writes and describes it, and stops");
    add("resume", "goes on from the checkpoint in the output folder");
    add("overwrite", "starts anew although there is a checkpoint");
    add("print-parameters", "lists every entry with its default");
    add("version", "prints the version");
    add("help,h", "prints this");
    return known;
  }

  options::variables_map
  parse(const int argc, char **argv)
  {
    options::options_description all = known_options();
    all.add_options()("case", options::value<std::string>());
    options::variables_map given;
    try
      {
        const int exact = options::command_line_style::unix_style ^
                          options::command_line_style::allow_guessing;
        options::store(options::command_line_parser(argc, argv)
                         .options(all)
                         .positional(
                           options::positional_options_description().add("case",
                                                                         1))
                         .style(exact)
                         .run(),
                       given);
      }
    catch (const options::error &error)
      {
        throw InputError(error.what() + std::string(". See hpmaxwell --help."));
      }
    if (given.count("check") + given.count("resume") +
          given.count("overwrite") >
        1)
      throw InputError("give only one of --check, --resume and --overwrite");
    if (given.count("threads") &&
        (given["threads"].as<int>() < 1 ||
         given["threads"].as<int>() > int(max_threads)))
      throw InputError(message("--threads must be from 1 to ", max_threads));
    return given;
  }

  /// The kernels know no InputError, so a bad HPMAXWELL_KERNELS is met here.
  void
  select_kernels()
  {
    try
      {
        kernels::selected();
      }
    catch (const std::runtime_error &error)
      {
        throw InputError(error.what());
      }
  }

  void
  run(const options::variables_map &given)
  {
    Communicator world(MPI_COMM_WORLD, 1);
    if (given.count("help"))
      return world.on_root([] {
        std::cout << known_options()
                  << "\nExit status: 0 done, 2 bad input, 1 the run failed or "
                     "was interrupted.\n";
      });
    if (given.count("version"))
      return world.on_root([] {
        std::cout << "hpmaxwell " << version() << " on deal.II "
                  << deal_ii_release() << '\n';
      });
    if (given.count("print-parameters"))
      return world.on_root(
        [] { std::cout << Simulation::describe_parameters(); });
    if (!given.count("case"))
      throw InputError("name a .prm file. See hpmaxwell --help.");

    // Processes may differ in their variables and their processors.
    world.collectively([&] {
      world.n_threads = choose_thread_count(
        given.count("threads") ? given["threads"].as<int>() : 0, world.size);
      select_kernels();
    });

    Parameters parameters;
    world.collectively(
      [&] { parameters.read(given["case"].as<std::string>()); });
    if (given.count("set"))
      for (const std::string &assignment :
           given["set"].as<std::vector<std::string>>())
        parameters.set(assignment);
    if (given.count("output"))
      parameters.set("Output/Directory=" + given["output"].as<std::string>());

    Simulation simulation(parameters,
                          world,
                          std::cout,
                          Simulation::Signals::only_written);
    if (given.count("check"))
      return simulation.check();
    catch_signals();
    using Start = Simulation::Start;
    simulation.run(given.count("resume")    ? Start::resume :
                   given.count("overwrite") ? Start::overwrite :
                                              Start::anew,
                   [] { return interrupted != 0; });
  }

  /// Most errors reach all processes, and the first tells of them. One that the
  /// others do not share leaves them waiting, so its process ends them.
  int
  fail(MPI_Comm errors, const std::string &cause, const int status)
  {
    const Communicator world(MPI_COMM_WORLD, 1);
    int                everyone = world.size == 1;
    if (!everyone)
      {
        MPI_Request request = MPI_REQUEST_NULL;
        MPI_Ibarrier(errors, &request);
        for (unsigned int waited = 0;
             !everyone && waited < 1000 + 20 * world.rank;
             ++waited)
          {
            MPI_Test(&request, &everyone, MPI_STATUS_IGNORE);
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
          }
      }
    if (!everyone || world.rank == 0)
      std::cerr << "hpmaxwell: " + cause + "\n" << std::flush;
    if (!everyone)
      MPI_Abort(MPI_COMM_WORLD, status);
    return status;
  }
} // namespace

int
hpmaxwell::run_command(const int argc, char **argv)
{
  const Environment environment(argv);
  // A communicator that carries nothing but the news of an error.
  MPI_Comm errors = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &errors);
  try
    {
      run(parse(argc, argv));
      return 0;
    }
  catch (const InputError &error)
    {
      return fail(errors, error.what(), 2);
    }
  catch (const std::bad_alloc &)
    {
      return fail(
        errors,
        "out of memory. Solver/Memory limit makes adaptivity stop in time.",
        1);
    }
  catch (const std::exception &error)
    {
      return fail(errors, error.what(), 1);
    }
}
