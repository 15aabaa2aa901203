#pragma once

#include <filesystem>
#include <string>

/// @file
/// What all text results have in common.
namespace hpmaxwell
{
  /// Replaces a file, so that a reader or a crash finds either the old one or
  /// all of the new. It throws a RunError that names the file, and does not
  /// communicate: call it within Communicator::on_root().
  void
  write_atomically(const std::filesystem::path &path,
                   const std::string           &content);

  /// The shortest text that reads back as @p value.
  std::string
  exact_text(double value);
} // namespace hpmaxwell
