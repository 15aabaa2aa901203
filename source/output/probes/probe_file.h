#pragma once

#include <hpmaxwell/output/results.h>
#include <hpmaxwell/output/table_file.h>

/// @file
/// The file of a ProbeSignal. It has a row for each time and point, and grows
/// as the run goes.
namespace hpmaxwell
{
  /// probe-NAME.csv in a @p folder.
  std::filesystem::path
  probe_file(const std::string &name, const std::filesystem::path &folder);

  /// A table with its columns, which is not open yet.
  TableFile
  probe_table(const Communicator &communicator);

  /// Adds the rows of a @p signal from its time number @p first on.
  void
  write_probe_rows(const ProbeSignal &signal,
                   std::size_t        first,
                   TableFile         &table);

  /// Appends all rows of a @p file to a @p signal that has its points. The file
  /// has every digit, so this gives what was written. All processes must call
  /// it. A file that does not fit is an InputError.
  void
  read_probe_rows(const std::filesystem::path &file,
                  const Communicator          &communicator,
                  ProbeSignal                 &signal);
} // namespace hpmaxwell
