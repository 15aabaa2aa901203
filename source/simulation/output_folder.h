#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/model/parameters.h>

namespace hpmaxwell
{
  /// The folder of the results, which one run holds at a time. All processes
  /// call its functions together.
  class OutputFolder
  {
  public:
    static void
    declare_parameters(const Section &root);

    /// Touches nothing.
    OutputFolder(const Section &root, const Communicator &communicator);
    OutputFolder(const OutputFolder &) = delete;
    ~OutputFolder();

    /// Creates and locks it.
    void
    open();

    /// Refuses a folder whose checkpoint a new run would destroy.
    void
    check_is_free() const;

    /// Removes what an earlier run has written, and nothing else.
    void
    clear() const;

    /// Writes parameters.prm.
    void
    store(const Parameters &parameters) const;

    const std::filesystem::path path;

  private:
    const Section       section;
    const Communicator &communicator;
    int                 lock = -1;
  };
} // namespace hpmaxwell
