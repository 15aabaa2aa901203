#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/output/results.h>

#include <filesystem>

/// @file
/// The file of a ResonanceList.
namespace hpmaxwell
{
  /// resonances-NAME.csv in a @p folder.
  std::filesystem::path
  resonance_file(const std::string &name, const std::filesystem::path &folder);

  /// Writes it. All processes must call it.
  void
  write_resonances(const ResonanceList         &list,
                   const std::filesystem::path &folder,
                   const Communicator          &communicator);
} // namespace hpmaxwell
