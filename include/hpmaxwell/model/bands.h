#pragma once

#include <hpmaxwell/model/monitor_needs.h>

namespace hpmaxwell
{
  struct Model;

  /// What the subsection "Spectra" asks for. Empty members are left open.
  struct SpectraRequest
  {
    /// No spectrum may have more frequencies than this.
    static constexpr unsigned int most_frequencies = 100000;

    Place                       place;               ///< For messages.
    std::optional<Band>         band;                ///< Its range.
    std::optional<unsigned int> count;               ///< Zero turns them off.
    std::optional<double>       reference_impedance; ///< Of the ports.
  };

  /**
   * The frequencies of a case. They follow from the pulses that drive it and
   * from the results that are asked of it. The mesh, the absorbing layers, the
   * ports and the monitors all take their band from here. A member is empty if
   * nothing in the case tells of it.
   */
  struct Bands
  {
    Bands() = default;

    /// Those of a @p model whose ports and sources are complete.
    Bands(const Model &model, const std::vector<MonitorNeeds> &monitors);

    /// The least band around the pulses of all sources and excited ports. The
    /// field holds little outside it.
    std::optional<Band> pulses;

    /// The part of that which every pulse covers, clear of zero. Spectra are
    /// taken there by default. If the pulses do not overlap, its lowest
    /// frequency lies above its highest.
    std::optional<Band> common;

    /// The least band around those of all results, which the mesh must resolve.
    /// A pulse is often made wider than this, to shorten the run.
    std::optional<Band> results;

    /// Where the modes of ports must hold: around all pulses and the range of
    /// "Spectra", each clear of zero.
    std::optional<Band> ports;

    /// The highest frequency of the pulses and of "Spectra", or zero. Signals
    /// are sampled at simple parts of its period.
    double top = 0;

    /// Whether a port or a monitor takes its frequencies from "Spectra".
    bool has_spectra = false;
  };
} // namespace hpmaxwell
