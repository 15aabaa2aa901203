#pragma once

#include <hpmaxwell/model/waveform.h>

#include <optional>

namespace hpmaxwell
{
  /**
   * What a monitor asks of a case. It is known before the geometry or a mesh
   * exists, and the band, the cells and the default accuracy are chosen from
   * it. The default asks for nothing. See Monitor::needs().
   */
  struct MonitorNeeds
  {
    /// The frequencies at which a result must be right.
    enum class Frequencies
    {
      none,    ///< The monitor leaves them to the others.
      pulses,  ///< All that the pulses cover, as for a signal in time.
      spectra, ///< Those of the subsection "Spectra".
      own      ///< Those of `band`.
    };

    /// The monitor's subsection, as in "Probe p". MonitorRegistry sets it.
    std::string name = {};

    /// The mesh resolves these frequencies, and the materials are fitted there.
    Frequencies frequencies = Frequencies::none;

    /// The band, which is given exactly if `frequencies` is `own`.
    std::optional<Band> band = {};

    /// The positions that the user has stated. One may lie on a chosen side of
    /// a face, so cleaning the geometry moves no face across it.
    std::vector<Point> positions = {};

    /// The points at which the value of the field is the result. The mesh
    /// resolves the near field of sources and objects there.
    std::vector<Point> resolved_points = {};

    /// A box through whose surface the monitor takes what is radiated. The mesh
    /// resolves the field on its faces, but for those in planes of symmetry.
    /// Under a plane wave the result is the echo alone, however weak that is.
    std::optional<Box> radiating_box = {};

    /// Whether the result comes from the field that rings on after the pulses.
    /// That fills the domain, so a mesh that follows the pulses gains nothing.
    bool reads_ringing = false;

    /// Whether the monitor compares its result between passes, by
    /// Monitor::assess(). A case with such a monitor that leaves its mesh open
    /// gets a default "Solver/Accuracy".
    bool is_held_to_accuracy = false;
  };
} // namespace hpmaxwell
