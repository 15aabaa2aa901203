#pragma once

#include <hpmaxwell/output/spectra.h>
#include <hpmaxwell/output/table_file.h>
#include <hpmaxwell/output/truncation.h>

namespace hpmaxwell
{
  class MatrixFiles;
  class PortRuns;
  class StrayFields;
  class TailFit;
  struct PortErrors;

  /**
   * Writes the signals of all runs into port-NAME.csv, and after each run the
   * S-parameters found so far into s-parameters.sNp. They relate travelling
   * waves: \f$S_{ij} = b_i / a_j\f$, where b and a are the transforms of the
   * outgoing and the incident signals, scaled to roots of power. It also writes
   * the modes of guides, and the input impedances of lines and lumped ports.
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

    /// The time of the next sample, or of a later one if snapshots look back
    /// into their step.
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
    assess(const std::vector<double> &earlier) override;

  private:
    /// By port, then frequency.
    using Column = std::vector<std::vector<std::complex<double>>>;

    void
    sample(double time, const std::vector<PortSignal> &signals);
    std::vector<std::size_t>
    ports_with_impedance(const Run &run) const;
    void
    describe_ports() const;
    void
    write_impedance(std::size_t port, const Column &column) const;
    std::vector<double>
    incident_spectrum() const;
    void
    complete_sums();
    Column
    measure(std::size_t excited) const;
    PortErrors
    errors() const;

    const Model                                        &model;
    const std::vector<Port>                            &ports;
    const std::vector<std::shared_ptr<const PortModel>> models;
    const Communicator                                 &communicator;
    const bool                                          looks_back;
    const Spectra                                       spectra;
    Clock                                               clock;
    FourierSums                                         sums;
    Truncation             truncation; ///< Of the outgoing signals.
    std::vector<TableFile> tables;
    std::vector<Column>    columns; ///< Empty until measured.
    const Run             *current   = nullptr;
    bool                   has_files = false;
    unsigned int           n_samples = 0;

    const double                       accuracy; ///< That passes aim at.
    const std::unique_ptr<PortRuns>    runs;
    std::unique_ptr<const MatrixFiles> matrix_files; ///< If there is a matrix.

    /// Unless passes can tell as much from the balance of power.
    std::unique_ptr<StrayFields> stray_fields;

    std::unique_ptr<TailFit> tail; ///< If the goal lets a run end early.
    double                   truncated = 0; ///< The error that is left.
  };
} // namespace hpmaxwell
