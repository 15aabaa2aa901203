#pragma once

#include <hpmaxwell/output/table_file.h>

#include "output/spectra.h"

namespace hpmaxwell
{
  class PortRuns;
  class RecentSamples;
  class Scattering;
  class StrayFields;

  /**
   * Samples the incident and the outgoing signal of each port, writes them into
   * port-NAME.csv, and transforms them as the run goes. After each run it
   * completes the transforms by their tails, and turns them into a column of
   * the SParameters.
   */
  class PortResults : public Monitor
  {
  public:
    /// Declares the subsection "Spectra", which far fields read too.
    static void
    declare_parameters(const Section &root);

    /// Reads it. The model must have a port.
    explicit PortResults(const MonitorContext &context);
    ~PortResults() override;

    /// The ports that need runs of their own, in the order of these. Symmetry
    /// gives the columns of the other excited ones.
    const std::vector<const Port *> &
    excited_ports() const;

    /// The table of each port, what else @p run writes, and last the matrix.
    std::vector<std::filesystem::path>
    result_files(const Run &run) const override;

    /// Opens the files in the first run, and tells of the ports' modes.
    void
    start(const Run &run) override;

    /// The time of a later sample. Those before it come from
    /// Snapshot::earlier_ports.
    double
    next_time() const override;

    /// Its samples follow a clock.
    bool
    samples_every_step() const override
    {
      return false;
    }

    /// Takes the samples of the signals that are due.
    void
    record(const Snapshot &snapshot) override;

    /// Completes the excited port's column of S, and writes the matrix.
    void
    finish(const Snapshot &snapshot) override;

    /// Saves or loads the sums and the columns of earlier runs.
    void
    serialize(Archive &archive) override;

    /// That of the excited port's column, with the tails of its signals.
    double
    truncation_error() override;

    /// Compares that column, and adds what the ports themselves get wrong.
    std::optional<Assessment>
    assess(const MonitorResults &earlier) override;

    /// Adds the SParameters, if there are frequencies.
    void
    add_results(MonitorResults &results) override;

  private:
    void
    sample(double time, const std::vector<PortSignal> &signals);
    std::vector<double>
    incident_spectrum() const;

    const MonitorContext    &context;
    const std::vector<Port> &ports;
    const Spectra            spectra;
    Clock                    clock;
    FourierSums              sums; ///< By port, incident and then outgoing.
    std::vector<TableFile>   tables;
    const Run               *current   = nullptr;
    bool                     has_files = false;
    unsigned int             n_samples = 0;

    const std::unique_ptr<RecentSamples> outgoing;
    const std::unique_ptr<PortRuns>      runs;

    /// Null without frequencies.
    std::unique_ptr<Scattering> scattering;

    /// Null if passes can tell as much from the balance of power.
    std::unique_ptr<StrayFields> stray_fields;
  };
} // namespace hpmaxwell
