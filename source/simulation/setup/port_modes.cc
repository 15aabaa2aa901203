#include "port_modes.h"

#include "operators/ports/computed_port.h"

namespace hpmaxwell
{
  namespace
  {
    /// The bands of all pulses, and of the results.
    std::vector<Band>
    list_bands(const Section &spectra, const Model &model)
    {
      std::vector<Band> bands;
      for (const Port &port : model.ports)
        if (port.waveform)
          bands.push_back(port.waveform->band);
      for (const auto &source : model.sources)
        if (source->waveform())
          bands.push_back(source->waveform()->band);
      if (spectra.is_given("Frequency range"))
        bands.emplace_back(spectra);
      return bands;
    }
  } // namespace

  void
  complete_ports(const Section                    &root,
                 const Surfaces                   &surfaces,
                 const Communicator               &communicator,
                 const std::vector<std::uint32_t> &widened,
                 Model                            &model)
  {
    const Section          spectra = root.subsection("Spectra");
    ComputedPort::Settings settings{{surfaces.settings,
                                     surfaces.has_edge_functions,
                                     communicator.n_threads},
                                    HUGE_VAL,
                                    0,
                                    {}};
    if (spectra.is_given("Reference impedance"))
      settings.reference = spectra.positive("Reference impedance");

    // Spectra starts a band that reaches zero at a twentieth of its end.
    for (const Band &band : list_bands(spectra, model))
      {
        settings.lowest =
          std::min(settings.lowest,
                   band.lowest > 0 ? band.lowest : band.highest / 20);
        settings.highest = std::max(settings.highest, band.highest);
      }

    const std::vector<Section> sections = root.named_subsections("Port");
    for (std::size_t p = 0; p < sections.size(); ++p)
      if (Port &port = model.ports[p]; port.kind == Port::Kind::computed)
        {
          if (settings.highest == 0)
            sections[p].fail(
              "Frequency range",
              "is needed to find the mode, since no pulse tells of a band");
          const auto computed = std::make_shared<ComputedPort>(
            root, *surfaces.staircase, port, settings);
          computed->is_widened =
            std::count(widened.begin(), widened.end(), p) > 0;
          port.computed = computed;
        }
      // One that has an Impedance and is not excited is part of the device.
      else if (port.kind == Port::Kind::lumped &&
               (port.excite || !sections[p].is_given("Impedance")))
        port.resistance = settings.reference.value_or(port.resistance);
  }
} // namespace hpmaxwell
