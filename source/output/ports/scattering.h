#pragma once

#include "port_runs.h"

namespace hpmaxwell
{
  /**
   * Builds the SParameters of a case column by column, however the signals at
   * the ports were found. It writes their files, and tells the user what each
   * column means.
   */
  class Scattering
  {
  public:
    /// Starts without columns, but with the ports' modes and impedances at the
    /// @p frequencies, of which there must be some. It refuses those below the
    /// cutoff of a port, unless no port is excited. The @p runs must outlive
    /// it.
    Scattering(const MonitorContext      &context,
               const PortRuns            &runs,
               const std::vector<double> &frequencies);

    /// The files that write_modes() and add_column() write in @p run.
    std::vector<std::filesystem::path>
    result_files(const Run &run) const;

    /// Writes the table of each port that has a mode.
    void
    write_modes(const std::filesystem::path &folder) const;

    /// What the run of one port has measured.
    struct Measurement
    {
      /// By port and frequency, the transforms of the incident and of the
      /// outgoing signal.
      std::vector<std::vector<std::array<std::complex<double>, 2>>> signals;

      TailEstimate tail = {}; ///< Of the outgoing ones.

      /// Gives what has reached the ports outside their modes, for the
      /// magnitudes of the incident wave. It is empty if that is not known.
      std::function<StrayFields::Peak(const std::vector<double> &)> stray = {};
    };

    /// Sets the column of the excited port of @p run, and those that follow by
    /// symmetry, and writes all that is known.
    void
    add_column(const Measurement &measured, const Run &run);

    /// Follows add_column(). See Monitor::assess().
    std::optional<Assessment>
    assess(const MonitorResults &earlier, const Run &run) const;

    /// As far as they are known.
    const SParameters &
    parameters() const
    {
      return s;
    }

    /// The columns by port, of which the unknown ones are empty.
    std::vector<ScatteringColumn>
    columns() const;

    /// Sets these, and fills in those that follow by symmetry.
    void
    set_columns(std::vector<ScatteringColumn> columns);

    /// Saves or loads what else is known of each column.
    void
    serialize_errors(Archive &archive);

  private:
    std::vector<std::size_t>
    ports_with_impedance(std::size_t excited) const;

    const Model        &model;
    const Communicator &communicator;
    const Goal          goal;
    const PortRuns     &runs;
    SParameters         s;
    StrayFields::Peak   last_stray; ///< Of the last column.
  };
} // namespace hpmaxwell
