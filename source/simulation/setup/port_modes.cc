#include "port_modes.h"

#include "operators/ports/computed_port.h"

namespace hpmaxwell
{
  void
  complete_ports(const Surfaces                   &surfaces,
                 const Communicator               &communicator,
                 const std::vector<std::uint32_t> &widened,
                 Model                            &model)
  {
    const std::optional<double> &reference = model.spectra.reference_impedance;
    for (std::size_t p = 0; p < model.ports.size(); ++p)
      if (Port &port = model.ports[p]; port.kind == Port::Kind::computed)
        {
          const std::optional<Band> &band = model.bands.ports;
          if (!band)
            throw InputError(port.place +
                             "/Frequency range: is needed to find the mode, "
                             "since no pulse tells of a band");
          const ComputedPort::Settings settings{{surfaces.settings,
                                                 surfaces.has_edge_functions,
                                                 communicator.n_threads},
                                                band->lowest,
                                                band->highest,
                                                reference};
          const auto                   computed =
            std::make_shared<ComputedPort>(*surfaces.geometry, port, settings);
          computed->is_widened =
            std::count(widened.begin(), widened.end(), p) > 0;
          port.computed = computed;
        }
      // One that has an Impedance and is not excited is part of the device.
      else if (port.kind == Port::Kind::lumped &&
               (port.excite || !port.has_stated_impedance))
        port.resistance = reference.value_or(port.resistance);
  }
} // namespace hpmaxwell
