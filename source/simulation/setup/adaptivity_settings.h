#pragma once

#include <hpmaxwell/adaptivity/adapt.h>
#include <hpmaxwell/adaptivity/strategy.h>

namespace hpmaxwell
{
  /// The subsection "Adaptivity". The Parameters must outlive it.
  struct AdaptivitySettings
  {
    static void
    declare_parameters(const Section &root);
    explicit AdaptivitySettings(const Section &root);

    /// A strategy in its first state, or null for none.
    std::unique_ptr<Strategy>
    make_strategy() const;

    /// The same settings, but with the strategy "hp" at a @p tolerance.
    AdaptivitySettings
    with_hp(double tolerance) const;

    Place place;   ///< For messages.
    bool  enabled; ///< Whether there is a strategy.

    /// Its registered name or "none", unless that is left open.
    std::optional<std::string> strategy;

    /// The entry "Tolerance" if it is given, or that of with_hp().
    std::optional<double> tolerance;

    /// Whether the user has given these limits. Passes raise the others.
    bool has_max_level, has_max_degree;

    Limits   limits;
    Residual residual;
    bool     use_solution_transfer;
    double   steps; ///< Between adaptations, for the average unknown.

  private:
    /// Strategies are plugins, and read their own entries from it.
    Section section;

    bool is_hp_of_pass = false; ///< Whether with_hp() has made this.
  };
} // namespace hpmaxwell
