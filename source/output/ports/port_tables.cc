#include "port_tables.h"

#include <hpmaxwell/output/table_file.h>

namespace hpmaxwell
{
  std::filesystem::path
  mode_table_file(const PortResult &port, const std::filesystem::path &folder)
  {
    return folder / ("mode-" + port.name + ".csv");
  }

  void
  write_mode_table(const PortResult            &port,
                   const std::filesystem::path &folder,
                   const Communicator          &communicator)
  {
    const ModeTable         &mode    = port.mode.value();
    std::vector<std::string> columns = {"frequency",
                                        "effective_index",
                                        "impedance"};
    if (mode.is_lossy)
      columns.insert(columns.end(), {"attenuation", "impedance_im"});
    TableFile table(communicator, columns);
    table.open(mode_table_file(port, folder), false);
    for (std::size_t f = 0; f < mode.frequencies.size(); ++f)
      {
        std::vector<double> row = {mode.frequencies[f],
                                   mode.effective_index[f].real(),
                                   mode.impedance[f].real()};
        if (mode.is_lossy)
          row.insert(row.end(),
                     {mode.attenuation[f], mode.impedance[f].imag()});
        table.write(row);
      }
    table.flush();
  }

  std::filesystem::path
  impedance_file(const PortResult &port, const std::filesystem::path &folder)
  {
    return folder / ("impedance-" + port.name + ".csv");
  }

  void
  write_input_impedance(const PortResult            &port,
                        const std::vector<double>   &frequencies,
                        const std::filesystem::path &folder,
                        const Communicator          &communicator)
  {
    TableFile table(communicator, {"frequency", "resistance", "reactance"});
    table.open(impedance_file(port, folder), false);
    for (std::size_t f = 0; f < frequencies.size(); ++f)
      table.write({frequencies[f],
                   port.input_impedance[f].real(),
                   port.input_impedance[f].imag()});
    table.flush();
  }
} // namespace hpmaxwell
