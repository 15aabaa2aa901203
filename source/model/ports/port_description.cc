#include <hpmaxwell/model/model_description.h>

#include <regex>

#include "model/geometry/snapping.h"
#include "model/input/read_direction.h"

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

    /// The entry "Mode", if it is a name such as TE10.
    GuideMode
    read_mode_name(const Section &section)
    {
      std::smatch       parts;
      const std::string text = section.text("Mode");
      if (!std::regex_match(text,
                            parts,
                            std::regex("T([EM])([0-9])([0-9])",
                                       std::regex::icase)))
        section.fail(
          "Mode",
          "must be TEmn or TMmn with two digits, as in TE10, or a number");
      return {parts[1] == "M" || parts[1] == "m",
              unsigned(std::stoi(parts[2])),
              unsigned(std::stoi(parts[3]))};
    }

    /// The entries that choose the mode of a guide or a line.
    void
    read_mode(const Section &section, PortDescription &port)
    {
      const std::string text = section.text("Mode");
      if (!text.empty() && std::isalpha(static_cast<unsigned char>(text[0])))
        {
          port.mode = read_mode_name(section);
          refuse_entries(
            section,
            {"Polarization"},
            "picks among computed modes, so give Mode as a number");
        }
      else if (!text.empty())
        port.mode_number = section.integer("Mode", 1, 30);

      if (section.is_given("Polarization"))
        {
          const Point direction =
            internal::read_direction(section, "Polarization", 3);
          if (std::abs(direction[port.axis]) > 1e-6)
            section.fail("Polarization", "must lie in the plane of the port");
          port.polarization = direction;
        }
    }
  } // namespace

  void
  PortDescription::declare_parameters(const Section &section)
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

  PortDescription::PortDescription(const Section &section, const Domain &domain)
    : name(section.name())
    , place(section.place())
    , rectangle(read_unsnapped_box(section, domain))
    , is_lumped(section.choice("Type", {"waveguide", "lumped"}) == 1)
  {
    if (section.is_given("Excite"))
      excite = section.flag("Excite");
    if (domain.dim == 1)
      section.fail("",
                   message(is_lumped ? "a lumped port" : "a waveguide",
                           " needs two or three dimensions"));
    const unsigned int direction =
      section.choice("Direction", {"+x", "-x", "+y", "-y", "+z", "-z"});
    axis = direction / 2;
    sign = direction % 2 ? -1 : 1;

    if (is_lumped)
      {
        refuse_entries(section,
                       {"Mode", "Polarization"},
                       "a lumped port has no mode");
        if (section.is_given("Impedance"))
          impedance = section.positive("Impedance");
      }
    else
      {
        refuse_entries(section,
                       {"Impedance"},
                       "only a lumped port has one. To refer a line to another "
                       "impedance, set Spectra/Reference impedance");
        read_mode(section, *this);
      }

    if (excite.value_or(false) || section.is_given("Frequency range"))
      waveform.emplace(section);
  }
} // namespace hpmaxwell
