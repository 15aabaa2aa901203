#include <hpmaxwell/model/model.h>

#include <regex>

#include "model/geometry/snapping.h"
#include "model/input/read_direction.h"
#include "port_placement.h"
#include "port_plane.h"

namespace hpmaxwell
{
  namespace
  {
    void
    refuse_entries(const Section                            &section,
                   const std::initializer_list<const char *> entries,
                   const std::string                        &cause)
    {
      for (const char *entry : entries)
        if (section.is_given(entry))
          section.fail(entry, cause);
    }
  } // namespace

  void
  Port::declare_parameters(const Section &section)
  {
    section.declare("Type",
                    "waveguide",
                    "waveguide, for any guide or line that the rectangle "
                    "crosses; or lumped, for a resistor across a gap.");
    section.declare_box("the port's rectangle");
    section.declare("Direction",
                    "",
                    "+x, -x, +y, -y, +z or -z: into the device, or across the "
                    "gap of a lumped port to its positive end.");
    section.declare("Mode",
                    "",
                    "A number, which counts the modes by falling propagation "
                    "constant. In a plain rectangular guide also TEmn or TMmn, "
                    "with m half waves along the broad side and n along the "
                    "narrow one. If empty, TE10 there, and otherwise 1.");
    section.declare("Polarization",
                    "",
                    "Three numbers: the direction of E, which picks among "
                    "degenerate modes.");
    section.declare("Impedance",
                    "",
                    "The resistance of a lumped port; 50 if empty.");
    section.declare(
      "Excite",
      "",
      "true gives the port a run of its own; false leaves its "
      "reflection unknown. If empty, it is driven too, by default "
      "with the band of the others, unless symmetry saves that "
      "run or the case has a source. A lumped port that has an "
      "Impedance is then a resistor.");
    Waveform::declare_parameters(section);
  }

  Port::Port(const Section &section, const Model &model)
    : name(section.name())
    , place(section.place(""))
    , rectangle(read_snapped_box(section, model))
    , excite(section.is_given("Excite") && section.flag("Excite"))
    , dim(model.dim)
  {
    const bool is_lumped = section.choice("Type", {"waveguide", "lumped"}) == 1;
    if (dim == 1)
      section.fail("",
                   message(is_lumped ? "a lumped port" : "a waveguide",
                           " needs two or three dimensions"));
    const unsigned int direction =
      section.choice("Direction", {"+x", "-x", "+y", "-y", "+z", "-z"});
    axis = direction / 2;
    sign = direction % 2 ? -1 : 1;
    if (is_lumped)
      read_lumped(section, model);
    else
      read_guide(section, model);

    if (excite || section.is_given("Frequency range"))
      waveform.emplace(section);
    if (kind == Kind::rectangular && excite &&
        waveform->band.highest <= cutoff(mode))
      section.fail("Frequency range",
                   message("lies below the cutoff of ",
                           mode.name(),
                           ", which is ",
                           cutoff(mode)));
  }

  void
  Port::read_lumped(const Section &section, const Model &model)
  {
    refuse_entries(section,
                   {"Mode", "Polarization"},
                   "a lumped port has no mode");
    kind      = Kind::lumped;
    gap[axis] = sign;
    resistance =
      section.is_given("Impedance") ? section.positive("Impedance") : 50;

    const Point size = rectangle.size();
    if (size[axis] == 0)
      section.fail("Direction",
                   "must point across the gap, but the corners agree along "
                   "this axis");
    if (std::count(size.begin(), size.begin() + dim, 0.0) != 1)
      section.fail("Upper corner",
                   "a lumped port is a sheet with a width, so the corners must "
                   "agree along exactly one axis");
    axis = std::find(size.begin(), size.end(), 0.0) - size.begin();
    if (!model.domain.contains(rectangle))
      section.fail("", "lies outside the domain");
    check_lumped_placement(section, *this, model);
  }

  void
  Port::read_guide(const Section &section, const Model &model)
  {
    refuse_entries(section,
                   {"Impedance"},
                   "only a lumped port has one. To refer a line to another "
                   "impedance, set Spectra/Reference impedance");
    for (unsigned int d = 0; d < dim; ++d)
      if (axis >= dim || (d == axis) != (rectangle.size()[d] == 0))
        section.fail(
          "Direction",
          "the corners must agree along this axis, and along no other");

    const PortPlane plane(*this, model.domain);
    const Point inside = plane.to_case(plane.to_section(rectangle.center()));
    if (!model.domain.contains(rectangle))
      section.fail("", "lies outside the domain");
    if (!model.domain.contains({inside, inside}))
      section.fail("Direction",
                   "points out of the domain, but must point into the device");
    check_guide_placement(section, *this, model);
    filling = model.scene.materials()[model.scene.material_at(inside)];
    broad   = plane.tangents[1 - plane.narrow];
    narrow  = plane.tangents[plane.narrow];

    const std::string text = section.text("Mode");
    if (!text.empty() && std::isalpha(static_cast<unsigned char>(text[0])))
      return read_rectangular_mode(section, model);
    if (text.empty() && !section.is_given("Polarization") &&
        filling.is_ideal_dielectric())
      {
        read_rectangular_mode(section, model);
        if (is_rectangular_guide(*this, model))
          return;
      }

    kind        = Kind::computed;
    mode_number = text.empty() ? 1 : section.integer("Mode", 1, 30);
    if (section.is_given("Polarization"))
      {
        polarization = internal::read_direction(section, "Polarization", 3);
        if (std::abs(polarization[axis]) > 1e-6)
          section.fail("Polarization", "must lie in the plane of the port");
      }
  }

  void
  Port::read_rectangular_mode(const Section &section, const Model &model)
  {
    std::smatch       parts;
    const std::string text =
      section.is_given("Mode") ? section.text("Mode") : "TE10";
    if (!std::regex_match(
          text, parts, std::regex("T([EM])([0-9])([0-9])", std::regex::icase)))
      section.fail(
        "Mode",
        "must be TEmn or TMmn with two digits, as in TE10, or a number");
    refuse_entries(section,
                   {"Polarization"},
                   "picks among computed modes, so give Mode as a number");
    if (!filling.is_ideal_dielectric())
      section.fail("",
                   "lies in metal or in a lossy material, where there is no "
                   "mode " +
                     text +
                     ". For a line or a lossy guide, give Mode "
                     "as a number");
    speed = model.units.speed * filling.speed();
    mode  = {parts[1] == "M" || parts[1] == "m",
             unsigned(std::stoi(parts[2])),
             unsigned(std::stoi(parts[3]))};
    if (!exists(mode))
      section.fail("Mode", "this guide has no mode " + mode.name());
  }
} // namespace hpmaxwell
