#pragma once

#include <hpmaxwell/output/monitor.h>

#include "resonance_search.h"

namespace hpmaxwell
{
  /// Turns the modes that a search has found into a ResonanceList, and tells
  /// their errors in the sense of "Solver/Accuracy".
  struct ResonanceErrors
  {
    /// Fills the arrays of a @p list with the modes that are strong enough and
    /// lie in the band.
    void
    fill(const ResonanceSearch &search, ResonanceList &list) const;

    /// The largest error that the fit leaves in any of these.
    double
    of_fit(const ResonanceSearch &search) const;

    /// Compares the modes with those of the @p earlier pass. It fills the
    /// @p list anew: each error then includes the change, and a mode that only
    /// the mesh has split is one again.
    Assessment
    assess(ResonanceSearch       search,
           const MonitorResults &earlier,
           ResonanceList        &list) const;

    Band   band;        ///< In which modes are listed.
    double accuracy;    ///< That passes aim at, or zero.
    bool   is_lossless; ///< If so, a finite Q is the mesh's.

    /// The relative error of the frequencies from the field's precision.
    double round_off = 0;

  private:
    bool
    is_listed(const RingingMode &mode, const ResonanceSearch &search) const;
    double
    error_of(const RingingMode &mode, std::complex<double> shift) const;
    double
    compare(ResonanceSearch &search, const ComplexArray &earlier) const;
  };
} // namespace hpmaxwell
