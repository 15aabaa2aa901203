#pragma once

#include <string>

/**
 * Lets a study switch off a number that is tuned rather than derived.
 *
 * The comment of such a number ends with the value that switches it off, and
 * with a test that then fails. contrib/studies/constants.py reads these lines
 * and checks them. It sets the environment variable HPMAXWELL_TUNING to words
 * of the form NAME=VALUE.
 */
namespace hpmaxwell::tuning
{
  /// @p value, unless HPMAXWELL_TUNING gives @p name another.
  double
  tuned(const char *name, double value);

  /// HPMAXWELL_TUNING, or nothing. An InputError if it cannot be followed.
  std::string
  overrides();
} // namespace hpmaxwell::tuning
