#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/output/results.h>

#include <filesystem>

/// @file
/// The files of a FarFieldPattern.
namespace hpmaxwell
{
  /// far-field-NAME.csv in a @p folder, and for an antenna antenna-NAME.csv.
  std::vector<std::filesystem::path>
  pattern_files(const std::string           &name,
                bool                         is_antenna,
                const std::filesystem::path &folder);

  /// Writes them. All processes must call it.
  void
  write_pattern(const FarFieldPattern       &pattern,
                const std::filesystem::path &folder,
                const Communicator          &communicator);
} // namespace hpmaxwell
