#pragma once

#include <hpmaxwell/output/monitor.h>

#include "touchstone.h"

namespace hpmaxwell
{
  /**
   * The Touchstone files of some SParameters. s-parameters.sNp refers each port
   * to its own impedance. The format has no place for one that is complex or
   * changes with the frequency, and many readers take only one for all ports.
   * So where lines and lumped ports share none, s-parameters-50-ohm.sNp has the
   * same network for any reader.
   */
  class MatrixFiles
  {
  public:
    /// The parameters @p s must outlive it, and have their reference
    /// impedances. Only a case in SI @p units has ohms. The files tell of which
    /// pass of the @p goal they are.
    MatrixFiles(const SParameters &s, const Units &units, const Goal &goal);

    /// The files that write() may make; last the one that it always does.
    std::vector<std::filesystem::path>
    paths(const std::filesystem::path &folder) const;

    /// Writes the columns that are known so far, and returns what the user
    /// should be told of the files. All processes must call it.
    std::vector<std::string>
    write(const std::filesystem::path &folder,
          const Communicator          &communicator) const;

  private:
    std::vector<std::string>
    header(const std::string              &reference,
           const std::vector<std::size_t> &ports) const;
    std::vector<std::string>
    remarks() const;
    std::string
    own_text() const;
    std::string
    referred_text() const;

    const SParameters &s;
    const Goal         goal;

    std::vector<std::size_t> terminals;  ///< The ports that are no resistors.
    PortImpedances           impedances; ///< Empty if terminals are all hollow.
    std::optional<double>    shared;     ///< By the terminals.
    bool                     has_referred_file = false;
  };
} // namespace hpmaxwell
