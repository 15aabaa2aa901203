#include <iomanip>

#include "checks.h"
#include "operators/ports/computed_port.h"
#include "output/spectra.h"

namespace hpmaxwell
{
  Warnings
  check_ports(const Case &input)
  {
    const Model &model = input.model;
    if (model.ports.empty())
      return {};
    const Spectra spectra({input.description.root(),
                           model,
                           input.geometry,
                           input.communicator,
                           input.solver.goal},
                          101);
    Warnings      warnings;
    bool          has_current = false;
    for (const Port &port : model.ports)
      {
        has_current = has_current || PortModel::of(port, model)->has_current;
        const auto *computed =
          dynamic_cast<const ComputedPort *>(port.computed.get());
        if (!computed)
          continue;
        warnings.insert(warnings.end(),
                        computed->warnings.begin(),
                        computed->warnings.end());

        std::pair<double, double> worst;
        for (const double frequency : spectra.frequencies)
          if (frequency > computed->cutoff)
            worst =
              std::max(worst,
                       {computed->mismatch(frequency) +
                          (port.excite ? computed->launch_error(frequency) : 0),
                        frequency});
        if (worst.first > error_limit)
          warnings.push_back(message(
            std::setprecision(3),
            "Port ",
            port.name,
            " is matched to its mode only to ",
            std::lround(20 * std::log10(worst.first)),
            " dB at the frequency ",
            worst.second,
            ". Narrow the Frequency range, and keep it clear of the cutoff."));
      }

    if (!spectra.frequencies.empty() && std::any_of(model.ports.begin(),
                                                    model.ports.end(),
                                                    std::mem_fn(&Port::excite)))
      for (const Port &port : model.ports)
        if (port.stated_excite == false)
          warnings.push_back(
            "Port " + port.name +
            " has Excite = false, so its reflection is unknown and stands as 0 "
            "in the Touchstone file. Leave the entry out to get the whole "
            "matrix.");
    if (!has_current && model.spectra.reference_impedance)
      warnings.emplace_back(
        "Spectra/Reference impedance has no effect, since no port is a "
        "line or lumped. Hollow guides keep their wave impedance.");
    return warnings;
  }
} // namespace hpmaxwell
