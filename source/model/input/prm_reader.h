#pragma once

#include "parsed_input.h"

/**
 * @file
 * The syntax of .prm files. dealii::ParameterHandler has a parser for it, but
 * that one needs every subsection declared beforehand, knows one encoding and
 * one letter case, and forgets where a value came from.
 */
namespace hpmaxwell::internal
{
  /// Adds the statements of @p file, and of those it includes, to @p input.
  void
  read_prm_file(const std::filesystem::path &file, UserInput &input);

  /// The same for @p text, with files relative to the working directory.
  void
  read_prm_text(const std::string &text, UserInput &input);

  /// Adds one assignment of the form "Solver/Flux=centered" to @p input.
  const Assignment &
  read_override(const std::string &text, UserInput &input);

  /// @p value as it must stand in a file in order to be read back.
  std::string
  escape_value(const std::string &value);

  /// The inverse of escape_value().
  std::string
  unescape_value(const std::string &value);
} // namespace hpmaxwell::internal
