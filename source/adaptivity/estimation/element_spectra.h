#pragma once

#include <hpmaxwell/adaptivity/estimator.h>

namespace hpmaxwell
{
  /**
   * Adds the spectra of the elements that an own cell stores to @p axes, with
   * the missing mode, and those of their rates of change to @p rates.
   *
   * An element has one spectrum, by total degree. A wave at the angle t to an
   * axis has along it that spectrum times \f$\cos^{2n} t\f$, and the element's
   * slopes tell the angles.
   */
  void
  add_element_spectra(const MaxwellOperator &maxwell,
                      const Field           &field,
                      std::uint32_t          cell,
                      AxisEstimate          *axes,
                      AxisEstimate          *rates);
} // namespace hpmaxwell
