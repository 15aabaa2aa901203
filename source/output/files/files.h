#pragma once

#include <filesystem>
#include <string>

/// @file
/// What all text results have in common.
namespace hpmaxwell
{
  /// Replaces a file, so that a reader or a crash finds either the old one or
  /// all of the new, and waits until the disk has it. It throws a RunError that
  /// names the file, and does not communicate: call it within
  /// Communicator::on_root().
  ///
  /// In the output folder of a running Simulation the file counts as a result,
  /// which the next run removes. A file of the user's there is not replaced:
  /// that is an InputError.
  void
  write_atomically(const std::filesystem::path &path,
                   const std::string           &content);

  /// The shortest text that reads back as @p value.
  std::string
  exact_text(double value);
} // namespace hpmaxwell
