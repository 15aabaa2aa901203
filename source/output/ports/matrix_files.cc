#include "matrix_files.h"

#include <hpmaxwell/model/version.h>
#include <hpmaxwell/output/files.h>

#include <numeric>

#include "basis/decompositions.h"
#include "operators/ports/port_model.h"

namespace hpmaxwell
{
  namespace
  {
    /// What a reader of a Touchstone file assumes, in ohms.
    constexpr double standard = 50;

    /// Appends "2 (b)" to a list.
    void
    append_port(std::string &list, const Model &model, const std::size_t p)
    {
      list += message(
        list.empty() ? "" : ", ", p + 1, " (", model.ports[p].name, ')');
    }
  } // namespace

  MatrixFiles::MatrixFiles(const MonitorContext      &context,
                           const PortRuns            &runs,
                           const std::vector<double> &frequencies)
    : model(context.model)
    , goal(context.goal)
    , runs(runs)
    , frequencies(frequencies)
  {
    const auto models      = PortModel::of_all(model);
    bool       has_current = false, are_all_driven = true;
    for (std::size_t p = 0; p < models.size(); ++p)
      if (!runs.is_resistor[p])
        {
          terminals.push_back(p);
          has_current    = has_current || models[p]->has_current;
          are_all_driven = are_all_driven && model.ports[p].excite;
        }
    if (!has_current || runs.excited.empty())
      return;

    PortImpedances of_terminals;
    for (const double frequency : frequencies)
      {
        auto &all  = impedances.emplace_back(),
             &some = of_terminals.emplace_back();
        for (const auto &port : models)
          all.push_back(port->reference(frequency));
        for (const std::size_t p : terminals)
          some.push_back(all[p]);
      }
    shared            = shared_impedance(of_terminals);
    has_referred_file = !shared && are_all_driven && model.units.si;
  }

  std::vector<std::filesystem::path>
  MatrixFiles::paths(const std::filesystem::path &folder) const
  {
    std::vector<std::filesystem::path> files;
    if (has_referred_file)
      files.push_back(folder /
                      message("s-parameters-50-ohm.s", terminals.size(), 'p'));
    files.push_back(folder /
                    message("s-parameters.s", model.ports.size(), 'p'));
    return files;
  }

  std::vector<std::string>
  MatrixFiles::header(const std::string              &reference,
                      const std::vector<std::size_t> &ports) const
  {
    // The second line is the one by which scikit-rf knows the definition.
    std::vector<std::string> comments = {
      message("hpmaxwell ", version(), ": travelling waves, exp(+j omega t)."),
      "S-parameter uses the traveling definition",
      "Each port is referred to " + reference + '.'};
    if (goal.pass > 0)
      comments.push_back(message(
        "Pass ", goal.pass, " towards Solver/Accuracy = ", goal.accuracy, '.'));
    for (std::size_t i = 0; i < ports.size(); ++i)
      comments.push_back(
        message("Port[", i + 1, "] = ", model.ports[ports[i]].name));
    return comments;
  }

  /**
   * A line has \f$V = \sqrt{Z} (a + b)\f$ and \f$I = (a - b) / \sqrt{Z}\f$.
   * With \f$\rho = \sqrt{Z / R}\f$, its waves for the resistance R are \f$\rho
   * (a + b) / 2 \pm (a - b) / 2 \rho\f$.
   */
  std::string
  MatrixFiles::referred_text(const std::vector<ScatteringColumn> &columns) const
  {
    const std::size_t n      = terminals.size();
    const auto        models = PortModel::of_all(model);
    ScatteringMatrix  s(n, ScatteringColumn(n));
    for (std::size_t f = 0; f < frequencies.size(); ++f)
      {
        Eigen::MatrixXcd entering(n, n), leaving(n, n);
        for (std::size_t i = 0; i < n; ++i)
          {
            const std::size_t          p = terminals[i];
            const std::complex<double> rho =
              models[p]->has_current ? std::sqrt(impedances[f][p] / standard) :
                                       1;
            for (std::size_t j = 0; j < n; ++j)
              {
                const std::complex<double> a = double(i == j),
                                           b = columns[terminals[j]][p][f];
                entering(i, j)               = rho * (a + b) + (a - b) / rho;
                leaving(i, j)                = rho * (a + b) - (a - b) / rho;
              }
          }
        // S entering = leaving, which is solved for the transpose of S.
        const Eigen::MatrixXcd referred =
          solve_linear(entering.transpose(), leaving.transpose()).transpose();
        for (std::size_t i = 0; i < n; ++i)
          for (std::size_t j = 0; j < n; ++j)
            s[i][j].push_back(referred(i, j));
      }
    return touchstone_text(
      header("50 ohms, but a hollow guide to its wave impedance", terminals),
      frequencies,
      s,
      {standard},
      {});
  }

  void
  MatrixFiles::write(const std::vector<ScatteringColumn> &columns,
                     const Run                           &run,
                     const Communicator                  &communicator) const
  {
    const std::size_t        n = columns.size();
    std::vector<std::size_t> all(n);
    std::iota(all.begin(), all.end(), 0);
    std::vector<std::string> comments =
      header(impedances.empty() ?
               "the wave impedance of its mode, not to 50 ohms" :
             shared ? "the impedance of the option line" :
                      "its own impedance, which follows each frequency as in "
                      "files exported from HFSS. The option line has their "
                      "real parts in the middle of the band",
             all);

    ScatteringMatrix s(n, ScatteringColumn(n));
    std::string      unknown, resistors;
    for (std::size_t j = 0; j < n; ++j)
      {
        for (std::size_t i = 0; i < n; ++i)
          if (!columns[j].empty())
            s[i][j] = columns[j][i];
          else if (!columns[i].empty())
            s[i][j] = columns[i][j];
          else
            s[i][j].resize(frequencies.size());
        if (runs.is_resistor[j] && columns[j].empty())
          append_port(resistors, model, j);
        else if (columns[j].empty())
          append_port(unknown, model, j);
      }
    const bool is_last = run.excited == runs.excited.back();
    const auto remark  = [&](const std::string &text) {
      comments.push_back(text);
      if (is_last)
        run.note(text);
    };
    if (!unknown.empty())
      remark("Not excited: port " + unknown +
             ". S-parameters between such ports, their reflections included, "
             "are unknown and written as 0. The rest of their columns follows "
             "from reciprocity.");
    if (!resistors.empty())
      remark(
        "Resistors of the device: port " + resistors +
        ". The wave that leaves there is the root of the power that the "
        "resistor takes. Keep them matched; their reflections stand as 0.");

    std::vector<double> resistances;
    if (shared)
      resistances = {*shared};
    else if (!impedances.empty())
      for (const std::complex<double> &own : impedances[impedances.size() / 2])
        resistances.push_back(own.real());

    const std::vector<std::filesystem::path> files = paths(run.case_folder);
    const bool refers = has_referred_file && unknown.empty();
    if (is_last && !shared && !impedances.empty())
      run.note(
        "The ports share no impedance, and many circuit simulators read only "
        "one from a Touchstone file. " +
        (refers ? "For them, take " + files[0].filename().string() +
                    ", or set Spectra/Reference impedance." :
                  "Spectra/Reference impedance gives lines and lumped ports a "
                  "common one."));
    communicator.on_root([&] {
      write_atomically(files.back(),
                       touchstone_text(comments,
                                       frequencies,
                                       s,
                                       resistances,
                                       shared ? PortImpedances() : impedances));
      if (refers)
        write_atomically(files[0], referred_text(columns));
    });
  }
} // namespace hpmaxwell
