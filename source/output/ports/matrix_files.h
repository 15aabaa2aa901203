#pragma once

#include "port_runs.h"
#include "touchstone.h"

namespace hpmaxwell
{
  /**
   * The Touchstone files of a case. s-parameters.sNp refers each port to its
   * own impedance. The format has no place for one that is complex or changes
   * with the frequency, and many readers take only one for all ports. So where
   * lines and lumped ports share none, s-parameters-50-ohm.sNp has the same
   * network for any reader.
   */
  class MatrixFiles
  {
  public:
    /// The arguments must outlive it.
    MatrixFiles(const MonitorContext      &context,
                const PortRuns            &runs,
                const std::vector<double> &frequencies);

    /// The files that write() may make; last the one that it always does.
    std::vector<std::filesystem::path>
    paths(const std::filesystem::path &folder) const;

    /// Takes the @p columns by port, of which the unknown ones are empty.
    void
    write(const std::vector<ScatteringColumn> &columns,
          const Run                           &run,
          const Communicator                  &communicator) const;

  private:
    std::vector<std::string>
    header(const std::string              &reference,
           const std::vector<std::size_t> &ports) const;
    std::string
    referred_text(const std::vector<ScatteringColumn> &columns) const;

    const Model               &model;
    const Goal                 goal;
    const PortRuns            &runs;
    const std::vector<double> &frequencies;

    std::vector<std::size_t> terminals;  ///< The ports that are no resistors.
    PortImpedances           impedances; ///< Empty if terminals are all hollow.
    std::optional<double>    shared;     ///< By the terminals.
    bool                     has_referred_file = false;
  };
} // namespace hpmaxwell
