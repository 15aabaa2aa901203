#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/model/parameters.h>

#include "output/files/file_list.h"

namespace hpmaxwell
{
  struct OutputDescription;

  /// The folder of the results, which one run holds at a time. It replaces and
  /// removes only what runs have written. All processes call its functions
  /// together.
  class OutputFolder
  {
  public:
    /// The file that tells how far the passes have come, until they are done.
    static constexpr const char *unfinished = "unfinished.txt";

    /// The file that keeps the parameters as they were given, once
    /// parameters.prm has what the program has chosen.
    static constexpr const char *given_parameters = "parameters-given.prm";

    static void
    declare_parameters(const Section &root);

    /// Touches nothing.
    OutputFolder(const OutputDescription &output,
                 const Parameters        &parameters,
                 const Communicator      &communicator);
    OutputFolder(const OutputFolder &) = delete;
    ~OutputFolder();

    /// Refuses a folder whose checkpoint a new run would destroy.
    void
    check_has_no_checkpoint() const;

    /// Refuses one in which any of @p files would replace a file of the user's.
    /// Only the first process asks for them.
    void
    check_is_free(
      const std::function<std::vector<std::filesystem::path>()> &files);

    /// Creates it. The functions above touch nothing; those below need this.
    void
    open();

    /// check_is_free() and open() for a run that goes on from its checkpoint.
    /// If that has kept no list of its results, none of them is refused. They
    /// are copied to FileList::copies first, which this tells the first
    /// process.
    bool
    open_to_resume(
      const std::function<std::vector<std::filesystem::path>()> &files);

    /// While the result lives, what is written into the open folder is listed.
    FileList::Recording
    record()
    {
      return FileList::Recording(*list);
    }

    /// Removes what an earlier run has written, and nothing else.
    void
    clear();

    void
    remove_checkpoint();

    /// Writes them to a file of the folder.
    void
    store_parameters(const Parameters &parameters,
                     const char       *name = "parameters.prm");

    /// Creates a run's @p subfolder, and removes the summary of an earlier end.
    void
    begin_run(const std::filesystem::path &subfolder);

    /// Write and remove the file `unfinished`.
    void
    mark_unfinished(const std::string &text);
    void
    mark_finished();

    /// Waits until the disk has the names of all results.
    void
    sync() const;

    const std::filesystem::path path;

  private:
    void
    take_over();
    bool
    needs_no_listing(const std::filesystem::path &file) const;
    bool
    is_repeated_by_case(const std::filesystem::path &file) const;

    const std::string place; ///< Of the entry "Directory", for messages.
    const std::string
      given_text; ///< The parameters, as parameters.prm has them.
    const Communicator        communicator;
    std::unique_ptr<FileList> list;
    int                       lock = -1;
  };
} // namespace hpmaxwell
