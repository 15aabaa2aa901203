#pragma once

#include <hpmaxwell/model/scene.h>
#include <hpmaxwell/model/waveform.h>

namespace hpmaxwell
{
  struct Model;

  /// A mode of a rectangular guide.
  struct GuideMode
  {
    bool         magnetic = false; ///< TM rather than TE.
    unsigned int m        = 1;     ///< Half waves along the broad side.
    unsigned int n        = 0;     ///< Half waves along the narrow side.

    /// As in "TE10".
    std::string
    name() const;
  };

  /**
   * A cross-section of a rectangular metal guide, where one mode is launched
   * and measured and where outgoing waves leave. In 2D the guide is a pair of
   * plates, and the modes are TEm0, with E along z, and TMm0.
   */
  class Port
  {
  public:
    /// Declares the entries of a subsection "Port NAME".
    static void
    declare_parameters(const Section &section);

    /// Reads them.
    Port(const Section &section, const Model &model);

    /// The mode's transverse electric field. Its square integrates to one.
    Point
    profile(const Point &position) const;

    /// The frequency below which a mode of this guide does not travel.
    double
    cutoff(const GuideMode &of) const;

    /// The other modes that travel at @p frequency; the lowest few.
    std::vector<GuideMode>
    other_modes(double frequency) const;

    /// The mode's wave impedance above cutoff, relative to vacuum.
    double
    impedance(double frequency) const;

    std::string             name;      ///< The user's name for it.
    std::string             place;     ///< Where it is defined, for messages.
    Box                     rectangle; ///< Flat along the axis.
    unsigned int            axis;      ///< Of the guide.
    int                     sign;      ///< The device lies towards +1 or -1.
    GuideMode               mode;      ///< The one that is measured.
    Material                filling;   ///< Of the guide.
    bool                    excite;    ///< Whether it gets a run of its own.
    std::optional<Waveform> waveform;  ///< Present if it is excited.

  private:
    bool
    exists(const GuideMode &candidate) const;
    Point
    wave_vector(const GuideMode &of) const;

    unsigned int dim, broad, narrow;
    double       speed;
  };
} // namespace hpmaxwell
