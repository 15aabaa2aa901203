#pragma once

#include <hpmaxwell/model/registry.h>
#include <hpmaxwell/model/waveform.h>

#include <optional>

namespace hpmaxwell
{
  struct Model;

  /// The wave \f$ E = p\, g(t - k \cdot (x - x_0) / v) \f$ with a Waveform g.
  struct PlaneWave
  {
    Point  direction;    ///< The unit vector k.
    Point  polarization; ///< The unit vector p.
    Point  origin;       ///< \f$x_0\f$.
    double speed;        ///< v.
    double impedance;    ///< Of the medium, relative to vacuum.
  };

  /**
   * A plugin that drives the field, from a subsection "Source NAME".
   *
   * Most sources only say what their current() is. The solver splits it into a
   * few products of a shape and a signal, so it may be slow to evaluate.
   */
  class Source
  {
  public:
    virtual ~Source() = default;

    /// The box that holds the current, or the total field of a plane wave.
    virtual Box
    region() const = 0;

    /// The current density at a point of region(), in the units of the case.
    /// One thread calls it at a time.
    virtual Point
    current(const Point & /*position*/, double /*time*/) const
    {
      return {};
    }

    /// The wave that enters region() in place of a current, if any.
    virtual const PlaneWave *
    plane_wave() const
    {
      return nullptr;
    }

    /// The position that the user has stated, if the source is small. It may
    /// lie on a chosen side of a face, so cleaning moves no face across it.
    virtual std::optional<Point>
    position() const
    {
      return {};
    }

    /// The source's pulse, if it has one. A plane wave must.
    virtual const Waveform *
    waveform() const
    {
      return nullptr;
    }
  };

  /// The sources, chosen by the entry "Type". Their constructors see the
  /// model's units, domain and scene.
  using SourceRegistry = Registry<Source, const Model &>;
} // namespace hpmaxwell
