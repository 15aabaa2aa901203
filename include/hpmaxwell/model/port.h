#pragma once

#include <hpmaxwell/model/scene.h>
#include <hpmaxwell/model/waveform.h>

namespace hpmaxwell
{
  struct Model;
  struct PortDescription;
  class PortModel;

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
   * A cross-section of a guide, where one mode is launched and measured and
   * where outgoing waves leave, or a resistor with a source across a gap.
   *
   * The functions here are those of a rectangular guide. In 2D that is a pair
   * of plates, and the modes are TEm0, with E along z, and TMm0.
   */
  class Port
  {
  public:
    /// What it is.
    enum class Kind
    {
      rectangular, ///< A guide of one lossless filling, with modes by formula.
      computed,    ///< Any guide or line.
      lumped       ///< A uniform sheet of current.
    };

    /// Places it among the objects of the @p model, and finds its kind.
    Port(const PortDescription &given, const Model &model);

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
    unsigned int            axis;      ///< Normal to the rectangle.
    int                     sign;      ///< The device lies towards +1 or -1.
    GuideMode               mode;      ///< The one that is measured.
    Material                filling;   ///< Of the guide.
    bool                    excite;    ///< Whether it gets a run of its own.
    std::optional<Waveform> waveform;  ///< Present if it is excited.

    Kind         kind        = Kind::rectangular; ///< See above.
    unsigned int mode_number = 0; ///< Of a computed mode, from 1.
    Point        polarization;    ///< Its unit vector, or zero.
    Point        gap;             ///< The unit vector across a lumped port.
    double       resistance = 0;  ///< Of that, in the units of the case.

    /// The entry "Excite", unless the user has left it to the program.
    std::optional<bool> stated_excite;

    /// Whether the user has given a lumped port its resistance. Unless it is
    /// excited, it is then a part of the device.
    bool has_stated_impedance = false;

    /// The computed mode, for the library. A Simulation sets it.
    std::shared_ptr<const PortModel> computed;

  private:
    void
    place_lumped(const PortDescription &given, const Model &model);
    void
    place_guide(const PortDescription &given, const Model &model);
    void
    set_rectangular_mode(const PortDescription &given, const Model &model);
    bool
    exists(const GuideMode &candidate) const;
    Point
    wave_vector(const GuideMode &of) const;

    unsigned int dim, broad = 0, narrow = 0;
    double       speed = 0;
  };
} // namespace hpmaxwell
