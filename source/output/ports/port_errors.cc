#include "port_errors.h"

#include <iomanip>

#include "operators/ports/port_model.h"

namespace hpmaxwell
{
  std::vector<double>
  outgoing_power(const ScatteringColumn &column)
  {
    std::vector<double> power(column[0].size());
    for (const auto &entry : column)
      for (std::size_t f = 0; f < power.size(); ++f)
        power[f] += std::norm(entry[f]);
    return power;
  }

  void
  add_port_errors(const Model               &model,
                  const std::vector<double> &frequencies,
                  const ScatteringColumn    &column,
                  Assessment                &result)
  {
    // What leaves through a port comes back times its mismatch. A rim that
    // changes the impedance by some part also radiates: a uniform microstrip
    // loses three times that part of its amplitude between two ports.
    const auto   models = PortModel::of_all(model);
    const size_t stride = 1 + frequencies.size() / 200;
    for (std::size_t p = 0; p < models.size(); ++p)
      for (std::size_t f = 0; f < frequencies.size(); f += stride)
        {
          const double of_filter = models[p]->mismatch(frequencies[f]) *
                                   std::abs(column[p][f]),
                       of_rim =
                         models[p]->is_widened ? 0 : 3 * models[p]->rim_effect;
          if (of_filter + of_rim <= result.shared)
            continue;
          result.shared = of_filter + of_rim;
          result.cause =
            "Port " + model.ports[p].name +
            (of_rim > of_filter ?
               " has a rim that changes its mode. Make its rectangle larger." :
               " is matched to its mode no better. Narrow the Frequency range, "
               "and keep it clear of the cutoff.");
        }

    const std::vector<Material> &materials = model.scene.materials();
    const bool                   is_closed = !model.domain.is_open() &&
                           std::none_of(materials.begin(),
                                        materials.end(),
                                        std::mem_fn(&Material::may_absorb));
    const std::vector<double> power = outgoing_power(column);
    std::size_t               worst = 0;
    for (std::size_t f = 0; f < power.size(); ++f)
      if (const double error = is_closed ? std::abs(1 - std::sqrt(power[f])) :
                                           std::sqrt(power[f]) - 1;
          error > result.least)
        std::tie(result.least, worst) = std::pair(error, f);
    if (result.least > result.shared)
      result.cause =
        message(std::setprecision(3),
                "At the frequency ",
                frequencies[worst],
                " the ports' modes miss the balance of power by ",
                std::abs(1 - power[worst]),
                ". Another mode travels, or a port is so near the device that "
                "it takes power from one that decays. Move it away.");
  }
} // namespace hpmaxwell
