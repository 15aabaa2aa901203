#include "pattern_files.h"

#include <hpmaxwell/output/table_file.h>

namespace hpmaxwell
{
  namespace
  {
    void
    write_directions(const FarFieldPattern       &pattern,
                     const std::filesystem::path &file,
                     const Communicator          &communicator)
    {
      std::vector<std::string> columns = {"frequency",
                                          "theta",
                                          "phi",
                                          "E_theta_re",
                                          "E_theta_im",
                                          "E_phi_re",
                                          "E_phi_im"};
      columns.emplace_back(pattern.is_scattered ? "rcs" : "directivity");
      if (pattern.is_antenna)
        columns.emplace_back("realized_gain");
      TableFile table(communicator, columns);
      table.open(file, false);

      const std::vector<double> &ratios =
        pattern.is_scattered ? pattern.rcs : pattern.directivity;
      for (std::size_t f = 0; f < pattern.frequencies.size(); ++f)
        for (std::size_t p = 0; p < pattern.phis.size(); ++p)
          for (std::size_t t = 0; t < pattern.thetas.size(); ++t)
            {
              const std::size_t   i   = pattern.index(f, p, t);
              std::vector<double> row = {pattern.frequencies[f],
                                         pattern.thetas[t],
                                         pattern.phis[p],
                                         pattern.e_theta[i].real(),
                                         pattern.e_theta[i].imag(),
                                         pattern.e_phi[i].real(),
                                         pattern.e_phi[i].imag(),
                                         ratios[i]};
              if (pattern.is_antenna)
                row.push_back(pattern.realized_gain[i]);
              table.write(row);
            }
      table.flush();
    }

    void
    write_powers(const FarFieldPattern       &pattern,
                 const std::filesystem::path &file,
                 const Communicator          &communicator)
    {
      TableFile table(
        communicator,
        {"frequency", "accepted_power", "radiated_power", "efficiency"});
      table.open(file, false);
      for (std::size_t f = 0; f < pattern.frequencies.size(); ++f)
        table.write({pattern.frequencies[f],
                     pattern.accepted_power[f],
                     pattern.radiated_power[f],
                     pattern.efficiency[f]});
      table.flush();
    }
  } // namespace

  std::vector<std::filesystem::path>
  pattern_files(const std::string           &name,
                const bool                   is_antenna,
                const std::filesystem::path &folder)
  {
    std::vector<std::filesystem::path> files = {folder /
                                                ("far-field-" + name + ".csv")};
    if (is_antenna)
      files.push_back(folder / ("antenna-" + name + ".csv"));
    return files;
  }

  void
  write_pattern(const FarFieldPattern       &pattern,
                const std::filesystem::path &folder,
                const Communicator          &communicator)
  {
    const std::vector<std::filesystem::path> files =
      pattern_files(pattern.name, pattern.is_antenna, folder);
    write_directions(pattern, files[0], communicator);
    if (pattern.is_antenna)
      write_powers(pattern, files[1], communicator);
  }
} // namespace hpmaxwell
