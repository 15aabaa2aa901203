#pragma once

namespace hpmaxwell
{
  /// The release of the library, as in "0.2.0".
  const char *
  version();

  /// That of the deal.II that it was built with.
  const char *
  deal_ii_release();

  /// Whatever is compiled with these headers carries this text. It shows,
  /// before any code of a plugin runs, whether the plugin's classes are laid
  /// out as the library's are. They may change with each minor release.
  [[gnu::used,
    gnu::visibility("default")]] inline constexpr char interface_stamp[] =
    "built against hpmaxwell 0.2";
} // namespace hpmaxwell
