#include "output_folder.h"

#include <hpmaxwell/output/files.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <fstream>
#include <regex>

#include "checkpoint.h"

namespace hpmaxwell
{
  namespace fs = std::filesystem;

  namespace
  {
    const std::string heading =
      "# Every value that hpmaxwell has used in this run.";

    void
    remove_results(const fs::path &folder)
    {
      static const std::regex result(
        R"(summary\.json|history\.csv|adaptations\.csv|fields\.pvd|)"
        R"(checkpoint\.bin(\.new)?|s-parameters\.s\d+p|)"
        R"((probe|port|far-field)-.+\.csv|)"
        R"((frame-\d+|mesh(-walls)?)([-.]\d+)*\.p?vtu)");
      for (const fs::path &entry :
           std::vector<fs::path>(fs::directory_iterator(folder), {}))
        if (const std::string name = entry.filename();
            !fs::is_directory(fs::symlink_status(entry)))
          {
            if (std::regex_match(name, result))
              fs::remove(entry);
          }
        else if (name == "fields" || name.rfind("excited-", 0) == 0)
          {
            remove_results(entry);
            if (fs::is_empty(entry))
              fs::remove(entry);
          }
    }
  } // namespace

  void
  OutputFolder::declare_parameters(const Section &root)
  {
    root.subsection("Output").declare(
      "Directory",
      "output",
      "The folder of the results, relative to the working directory.");
  }

  OutputFolder::OutputFolder(const Section      &root,
                             const Communicator &communicator)
    : path(root.subsection("Output").text("Directory"))
    , section(root.subsection("Output"))
    , communicator(communicator)
  {
    if (path.empty())
      section.fail("Directory", "is empty");
  }

  OutputFolder::~OutputFolder()
  {
    if (lock >= 0)
      close(lock);
  }

  void
  OutputFolder::open()
  {
    communicator.on_root([&] {
      if (lock >= 0)
        return;
      if (std::error_code error; !fs::create_directories(path, error) && error)
        section.fail("Directory",
                     "cannot create " + path.string() + ": " + error.message());
      // Some network file systems have no locks, which is no reason to stop.
      lock = ::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
      if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        section.fail("Directory", "another run is writing to " + path.string());
      if (std::string line;
          std::getline(std::ifstream(path / "parameters.prm"), line) &&
          line != heading)
        section.fail("Directory",
                     "the run would overwrite " +
                       (path / "parameters.prm").string() +
                       ", which no run has written");
    });
  }

  void
  OutputFolder::check_is_free() const
  {
    communicator.on_root([&] {
      if (std::error_code ignored; fs::exists(path / Checkpoint::name, ignored))
        throw InputError(
          (path / Checkpoint::name).string() +
          " is the checkpoint of an earlier run. Continue that with --resume, "
          "replace it with --overwrite, or choose another --output.");
    });
  }

  void
  OutputFolder::clear() const
  {
    communicator.on_root([&] { remove_results(path); });
  }

  void
  OutputFolder::store(const Parameters &parameters) const
  {
    communicator.on_root([&] {
      write_atomically(path / "parameters.prm",
                       heading + "\n" + parameters.print(false));
    });
  }
} // namespace hpmaxwell
