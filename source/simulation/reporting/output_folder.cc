#include "output_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <set>
#include <utility>

#include "output/files/draft.h"
#include "output/files/files.h"
#include "simulation/restart/checkpoint.h"
#include "simulation/setup/case_description.h"

namespace hpmaxwell
{
  namespace fs = std::filesystem;

  namespace
  {
    const std::string heading =
      "# Every value that hpmaxwell has used in this run.";

    std::string
    text_of(const Parameters &parameters)
    {
      return heading + "\n" + parameters.print(false);
    }

    /// The text of a file that starts with the heading; else nothing.
    std::string
    stored_parameters(const fs::path &file)
    {
      return beginning_of(file, heading.size()) == heading ?
               beginning_of(file, -1) :
               "";
    }

    /// The lines of a parameters.prm, without blanks and without the folder.
    std::multiset<std::string>
    lines_of(const std::string &text)
    {
      std::multiset<std::string> lines;
      std::istringstream         stream(text);
      for (std::string line; std::getline(stream, line);)
        {
          line.erase(std::remove_if(line.begin(),
                                    line.end(),
                                    [](const unsigned char c) {
                                      return std::isspace(c);
                                    }),
                     line.end());
          if (!line.empty() && line.rfind("setDirectory=", 0) != 0)
            lines.insert(line);
        }
      return lines;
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

  OutputFolder::OutputFolder(const OutputDescription &output,
                             const Parameters        &parameters,
                             const Communicator      &communicator)
    : path(output.directory)
    , place(output.place.of("Directory"))
    , given_text(text_of(parameters))
    , communicator(communicator)
  {

    list = std::make_unique<FileList>(path);
  }

  OutputFolder::~OutputFolder()
  {
    // The list is stored a last time, which needs the lock.
    list.reset();
    if (lock >= 0)
      ::close(lock);
  }

  void
  OutputFolder::check_has_no_checkpoint() const
  {
    communicator.on_root([&] {
      if (Checkpoint::exists_in(path) && !Checkpoint::is_of_start(path))
        throw InputError(
          (path / Checkpoint::name).string() +
          " is the checkpoint of an earlier run. Continue that with --resume, "
          "replace it with --overwrite, or choose another --output.");
    });
  }

  void
  OutputFolder::check_is_free(
    const std::function<std::vector<fs::path>()> &files)
  {
    communicator.on_root([&] {
      if (std::error_code ignored; !fs::is_directory(path, ignored))
        return;
      take_over();
      for (const fs::path &file : files())
        if (!needs_no_listing(file))
          list->check_is_free(file);
    });
  }

  void
  OutputFolder::open()
  {
    communicator.on_root([&] {
      try
        {
          create_folder(path);
        }
      catch (const fs::filesystem_error &error)
        {
          throw InputError(place + ": cannot create " + path.string() + ": " +
                           error.code().message());
        }
      take_over();
      list->open();
      fs::remove(Draft::path_for(path / Checkpoint::name));
    });
  }

  bool
  OutputFolder::open_to_resume(
    const std::function<std::vector<fs::path>()> &files)
  {
    // Every run writes its parameters first. A list without them is at most
    // that of a mesh from --check.
    communicator.on_root([&] {
      take_over();
      if (!list->knows(path / "parameters.prm"))
        list->allow_inheriting();
    });
    check_is_free(files);
    open();

    bool has_copied = false;
    communicator.on_root([&] {
      for (const fs::path &file : files())
        if (file != path / Checkpoint::name && list->inherit(file))
          has_copied = true;
    });
    return has_copied;
  }

  void
  OutputFolder::clear()
  {
    remove_checkpoint();
    // The parameters may be the input of this run, and are replaced next.
    communicator.on_root(
      [&] { list->remove_all_but(path / "parameters.prm"); });
  }

  void
  OutputFolder::remove_checkpoint()
  {
    communicator.on_root([&] {
      if (Checkpoint::exists_in(path))
        fs::remove(path / Checkpoint::name);
    });
  }

  void
  OutputFolder::store_parameters(const Parameters &parameters, const char *name)
  {
    communicator.on_root([&] {
      const fs::path file = path / name;
      if (is_repeated_by_case(file))
        list->complete(file, Fingerprint::of_file(file));
      write_atomically(file, text_of(parameters));
    });
  }

  void
  OutputFolder::begin_run(const fs::path &subfolder)
  {
    communicator.on_root([&] {
      list->make_folder(subfolder);
      list->remove(path / "summary.json");
    });
  }

  void
  OutputFolder::mark_unfinished(const std::string &text)
  {
    communicator.on_root([&] { write_atomically(path / unfinished, text); });
  }

  void
  OutputFolder::mark_finished()
  {
    communicator.on_root([&] { list->remove(path / unfinished); });
  }

  void
  OutputFolder::sync() const
  {
    communicator.on_root([&] { list->sync(); });
  }

  /// Locks the folder, and learns which of its files are results.
  void
  OutputFolder::take_over()
  {
    if (lock >= 0)
      return;
    // Some network file systems have no locks, which is no reason to stop.
    lock = ::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      {
        ::close(std::exchange(lock, -1));
        throw InputError(place + ": another run is writing to " +
                         path.string());
      }
    list->read();
  }

  /// Whether @p file may be replaced for what it holds, listed or not.
  bool
  OutputFolder::needs_no_listing(const fs::path &file) const
  {
    // A checkpoint is known by its content, so that a copy can be put back.
    if (file == path / Checkpoint::name)
      return Checkpoint::exists_in(path);
    return (file == path / "parameters.prm" ||
            file == path / given_parameters) &&
           is_repeated_by_case(file);
  }

  /// The user may edit the stored parameters and run them. Nothing is lost if
  /// the case repeats every line of such a @p file.
  bool
  OutputFolder::is_repeated_by_case(const fs::path &file) const
  {
    const auto old_lines = lines_of(stored_parameters(file)),
               new_lines = lines_of(given_text);
    return !old_lines.empty() && std::includes(new_lines.begin(),
                                               new_lines.end(),
                                               old_lines.begin(),
                                               old_lines.end());
  }
} // namespace hpmaxwell
