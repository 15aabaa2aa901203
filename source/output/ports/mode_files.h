#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /// The picture of a port's mode, and its table if there are @p frequencies.
  /// A lumped port has neither.
  std::vector<std::filesystem::path>
  mode_files(const Port                  &port,
             const std::vector<double>   &frequencies,
             const std::filesystem::path &folder);

  /// Writes them. All processes must call it.
  void
  write_mode(const Port                  &port,
             const Model                 &model,
             const std::vector<double>   &frequencies,
             const std::filesystem::path &folder,
             const Communicator          &communicator);
} // namespace hpmaxwell
