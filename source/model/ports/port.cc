#include <hpmaxwell/model/model_description.h>



#include "model/geometry/snapping.h"
#include "port_placement.h"
#include "port_plane.h"

namespace hpmaxwell
{
  Port::Port(const PortDescription &given, const Model &model)
    : name(given.name)
    , place(given.place.of())
    , rectangle(snapped_box(given.rectangle, model))
    , axis(given.axis)
    , sign(given.sign)
    , excite(given.excite.value_or(false))
    , waveform(given.waveform)
    , stated_excite(given.excite)
    , has_stated_impedance(given.impedance.has_value())
    , dim(model.dim)
  {
    if (given.is_lumped)
      place_lumped(given, model);
    else
      place_guide(given, model);

    if (kind == Kind::rectangular && excite &&
        waveform->band.highest <= cutoff(mode))
      given.place.fail("Frequency range",
                       message("lies below the cutoff of ",
                               mode.name(),
                               ", which is ",
                               cutoff(mode)));
  }

  void
  Port::place_lumped(const PortDescription &given, const Model &model)
  {
    kind       = Kind::lumped;
    gap[axis]  = sign;
    resistance = given.impedance.value_or(50);

    const Point size = rectangle.size();
    if (size[axis] == 0)
      given.place.fail("Direction",
                       "must point across the gap, but the corners agree along "
                       "this axis");
    if (std::count(size.begin(), size.begin() + dim, 0.0) != 1)
      given.place.fail(
        "Upper corner",
        "a lumped port is a sheet with a width, so the corners must "
        "agree along exactly one axis");
    axis = std::find(size.begin(), size.end(), 0.0) - size.begin();
    if (!model.domain.contains(rectangle))
      given.place.fail("", "lies outside the domain");
    check_lumped_placement(given.place, *this, model);
  }

  void
  Port::place_guide(const PortDescription &given, const Model &model)
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (axis >= dim || (d == axis) != (rectangle.size()[d] == 0))
        given.place.fail(
          "Direction",
          "the corners must agree along this axis, and along no other");

    const PortPlane plane(*this, model.domain);
    const Point inside = plane.to_case(plane.to_section(rectangle.center()));
    if (!model.domain.contains(rectangle))
      given.place.fail("", "lies outside the domain");
    if (!model.domain.contains({inside, inside}))
      given.place.fail(
        "Direction",
        "points out of the domain, but must point into the device");
    check_guide_placement(given.place, *this, model);
    filling = model.scene.materials()[model.scene.material_at(inside)];
    broad   = plane.tangents[1 - plane.narrow];
    narrow  = plane.tangents[plane.narrow];

    // A port that says nothing of its mode gets TE10 if it closes a plain
    // rectangular guide. Any other mode without a name is computed.
    const bool is_open_choice = !given.mode_number && !given.polarization;
    if (given.mode || (is_open_choice && filling.is_ideal_dielectric()))
      {
        set_rectangular_mode(given, model);
        if (given.mode || is_rectangular_guide(*this, model))
          return;
      }
    kind         = Kind::computed;
    mode_number  = given.mode_number.value_or(1);
    polarization = given.polarization.value_or(Point());
  }

  void
  Port::set_rectangular_mode(const PortDescription &given, const Model &model)
  {
    mode = given.mode.value_or(GuideMode());
    if (!filling.is_ideal_dielectric())
      given.place.fail(
        "",
        "lies in metal or in a lossy material, where there is no "
        "mode " +
          mode.name() +
          ". For a line or a lossy guide, give Mode "
          "as a number");
    speed = model.units.speed * filling.speed();
    if (!exists(mode))
      given.place.fail("Mode", "this guide has no mode " + mode.name());
  }
} // namespace hpmaxwell
