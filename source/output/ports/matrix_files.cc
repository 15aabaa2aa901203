#include "matrix_files.h"

#include <hpmaxwell/model/version.h>

#include <numeric>

#include "basis/decompositions.h"
#include "output/files/files.h"

namespace hpmaxwell
{
  namespace
  {
    /// What a reader of a Touchstone file assumes, in ohms.
    constexpr double standard = 50;

    /// The resistors or else the terminals that have no column, as in "2 (b),
    /// 3 (c)".
    std::string
    list_unexcited(const SParameters &s, const bool resistors)
    {
      std::string list;
      for (std::size_t p = 0; p < s.ports.size(); ++p)
        if (s.ports[p].column.empty() && s.ports[p].is_resistor == resistors)
          list += message(
            list.empty() ? "" : ", ", p + 1, " (", s.ports[p].name, ')');
      return list;
    }
  } // namespace

  MatrixFiles::MatrixFiles(const SParameters &s,
                           const Units       &units,
                           const Goal        &goal)
    : s(s)
    , goal(goal)
  {
    bool has_current = false, are_all_driven = true;
    for (std::size_t p = 0; p < s.ports.size(); ++p)
      if (!s.ports[p].is_resistor)
        {
          terminals.push_back(p);
          has_current    = has_current || s.ports[p].has_current;
          are_all_driven = are_all_driven && s.ports[p].is_excited;
        }
    if (!has_current)
      return;

    PortImpedances of_terminals;
    for (std::size_t f = 0; f < s.frequencies.size(); ++f)
      {
        auto &all  = impedances.emplace_back(),
             &some = of_terminals.emplace_back();
        for (const PortResult &port : s.ports)
          all.push_back(port.reference_impedance[f]);
        for (const std::size_t p : terminals)
          some.push_back(all[p]);
      }
    shared            = shared_impedance(of_terminals);
    has_referred_file = !shared && are_all_driven && units.si;
  }

  std::vector<std::filesystem::path>
  MatrixFiles::paths(const std::filesystem::path &folder) const
  {
    std::vector<std::filesystem::path> files;
    if (has_referred_file)
      files.push_back(folder /
                      message("s-parameters-50-ohm.s", terminals.size(), 'p'));
    files.push_back(folder / message("s-parameters.s", s.ports.size(), 'p'));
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
        message("Port[", i + 1, "] = ", s.ports[ports[i]].name));
    return comments;
  }

  /**
   * A line has \f$V = \sqrt{Z} (a + b)\f$ and \f$I = (a - b) / \sqrt{Z}\f$.
   * With \f$\rho = \sqrt{Z / R}\f$, its waves for the resistance R are \f$\rho
   * (a + b) / 2 \pm (a - b) / 2 \rho\f$.
   */
  std::string
  MatrixFiles::referred_text() const
  {
    const std::size_t n = terminals.size();
    ScatteringMatrix  matrix(n, ScatteringColumn(n));
    for (std::size_t f = 0; f < s.frequencies.size(); ++f)
      {
        Eigen::MatrixXcd entering(n, n), leaving(n, n);
        for (std::size_t i = 0; i < n; ++i)
          {
            const std::size_t          p = terminals[i];
            const std::complex<double> rho =
              s.ports[p].has_current ? std::sqrt(impedances[f][p] / standard) :
                                       1;
            for (std::size_t j = 0; j < n; ++j)
              {
                const std::complex<double> a = double(i == j),
                                           b = s(p, terminals[j])[f];
                entering(i, j)               = rho * (a + b) + (a - b) / rho;
                leaving(i, j)                = rho * (a + b) - (a - b) / rho;
              }
          }
        // S entering = leaving, which is solved for the transpose of S.
        const Eigen::MatrixXcd referred =
          solve_linear(entering.transpose(), leaving.transpose()).transpose();
        for (std::size_t i = 0; i < n; ++i)
          for (std::size_t j = 0; j < n; ++j)
            matrix[i][j].push_back(referred(i, j));
      }
    return touchstone_text(
      header("50 ohms, but a hollow guide to its wave impedance", terminals),
      s.frequencies,
      matrix,
      {standard},
      {});
  }

  /// What a reader must know of the entries that stand as zero.
  std::vector<std::string>
  MatrixFiles::remarks() const
  {
    std::vector<std::string> all;
    if (const std::string unknown = list_unexcited(s, false); !unknown.empty())
      all.push_back(
        "Not excited: port " + unknown +
        ". S-parameters between such ports, their reflections included, "
        "are unknown and written as 0. The rest of their columns follows "
        "from reciprocity.");
    if (const std::string passive = list_unexcited(s, true); !passive.empty())
      all.push_back(
        "Resistors of the device: port " + passive +
        ". The wave that leaves there is the root of the power that the "
        "resistor takes. Keep them matched; their reflections stand as 0.");
    return all;
  }

  /// The file in which each port is referred to its own impedance.
  std::string
  MatrixFiles::own_text() const
  {
    const std::size_t        n = s.ports.size();
    std::vector<std::size_t> all(n);
    std::iota(all.begin(), all.end(), 0);

    std::string reference = "the wave impedance of its mode, not to 50 ohms";
    std::vector<double> resistances;
    if (shared)
      {
        reference   = "the impedance of the option line";
        resistances = {*shared};
      }
    else if (!impedances.empty())
      {
        reference = "its own impedance, which follows each frequency as in "
                    "files exported from HFSS. The option line has their "
                    "real parts in the middle of the band";
        for (const std::complex<double> own : impedances[impedances.size() / 2])
          resistances.push_back(own.real());
      }
    std::vector<std::string> comments = header(reference, all);
    for (std::string &remark : remarks())
      comments.push_back(std::move(remark));

    ScatteringMatrix matrix(n);
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n; ++j)
        matrix[i].push_back(
          s.is_known(i, j) ? s(i, j) : ComplexArray(s.frequencies.size()));
    return touchstone_text(comments,
                           s.frequencies,
                           matrix,
                           resistances,
                           shared ? PortImpedances() : impedances);
  }

  std::vector<std::string>
  MatrixFiles::write(const std::filesystem::path &folder,
                     const Communicator          &communicator) const
  {
    // A change of the reference mixes all columns, so it needs them all.
    const std::vector<std::filesystem::path> files = paths(folder);
    const bool refers = has_referred_file && list_unexcited(s, false).empty();
    communicator.on_root([&] {
      write_atomically(files.back(), own_text());
      if (refers)
        write_atomically(files[0], referred_text());
    });

    std::vector<std::string> notes = remarks();
    if (!shared && !impedances.empty())
      notes.push_back(
        "The ports share no impedance, and many circuit simulators read only "
        "one from a Touchstone file. " +
        (refers ? "For them, take " + files[0].filename().string() +
                    ", or set Spectra/Reference impedance." :
                  "Spectra/Reference impedance gives lines and lumped ports a "
                  "common one."));
    return notes;
  }
} // namespace hpmaxwell
