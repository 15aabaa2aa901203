#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /// mode-NAME.vtu in a @p folder.
  std::filesystem::path
  mode_picture_file(const Port &port, const std::filesystem::path &folder);

  /// Writes the field of the mode of a @p port that is not lumped. All
  /// processes must call it.
  void
  write_mode_picture(const Port                  &port,
                     const Model                 &model,
                     const std::vector<double>   &frequencies,
                     const std::filesystem::path &folder,
                     const Communicator          &communicator);
} // namespace hpmaxwell
