#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/output/results.h>

#include <filesystem>

/// @file
/// The CSV files of a PortResult. All processes must call the writers.
namespace hpmaxwell
{
  /// mode-NAME.csv in a @p folder.
  std::filesystem::path
  mode_table_file(const PortResult &port, const std::filesystem::path &folder);

  /// Writes the mode of a @p port that has one.
  void
  write_mode_table(const PortResult            &port,
                   const std::filesystem::path &folder,
                   const Communicator          &communicator);

  /// impedance-NAME.csv in a @p folder.
  std::filesystem::path
  impedance_file(const PortResult &port, const std::filesystem::path &folder);

  /// Writes the input impedance of a @p port that has one.
  void
  write_input_impedance(const PortResult            &port,
                        const std::vector<double>   &frequencies,
                        const std::filesystem::path &folder,
                        const Communicator          &communicator);
} // namespace hpmaxwell
