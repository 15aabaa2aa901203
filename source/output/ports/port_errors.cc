#include "port_errors.h"

#include <iomanip>

#include "operators/ports/computed_port.h"

namespace hpmaxwell
{
  namespace
  {
    using Complex = std::complex<double>;

    /// The error from stray waves that a single run may have without a warning.
    /// The estimate is about twice the true error, so this allows as much as a
    /// coarse mesh may cost.
    constexpr double stray_limit = 0.04;

    /// The input impedance is held to this many times the accuracy: a
    /// reflection near zero that just has the accuracy gives it twice that
    /// error.
    constexpr double tolerated = 3;

    /// The error after a pass, as a part of its change, as Passes first takes
    /// it.
    constexpr double error_per_change = 0.7;

    /// Of the propagation constant. A lesser attenuation is none.
    constexpr double least_attenuation = 1e-6;

    const char *const stray_cause =
      "Another mode travels, or a port is so near the device that it takes "
      "power from one that decays. Move it away, or narrow the Frequency "
      "range.";

    std::string
    describe(const StrayFields::Peak &stray)
    {
      return message(
        std::setprecision(2),
        "At the frequency ",
        stray.frequency,
        " about ",
        stray.power,
        " of the incident power ",
        stray.port ?
          "reaches the ports outside their modes, and most of it Port " +
            stray.port->name :
          "is missing from the balance of power of the ports' modes, though "
          "the device has no losses",
        ". ",
        stray_cause);
    }

    double
    median(std::vector<double> values)
    {
      const auto middle = values.begin() + values.size() / 2;
      std::nth_element(values.begin(), middle, values.end());
      return *middle;
    }

    /// A mode is smooth, so a few of the frequencies tell all.
    std::vector<double>
    few_of(const std::vector<double> &frequencies)
    {
      std::vector<double> few;
      for (std::size_t i = 0; i <= 8; ++i)
        few.push_back(frequencies[i * (frequencies.size() - 1) / 8]);
      return few;
    }
  } // namespace

  bool
  conserves_power(const Model &model)
  {
    const std::vector<Material> &materials = model.scene.materials();
    return !model.domain.is_open() &&
           std::none_of(materials.begin(),
                        materials.end(),
                        std::mem_fn(&Material::may_absorb));
  }

  std::vector<double>
  PortErrors::outgoing_power() const
  {
    const auto          models = PortModel::of_all(model);
    std::vector<double> power(frequencies.size(), 1);
    for (std::size_t f = 0; f < power.size(); ++f)
      {
        const double incident =
          models[excited]->complex_power(frequencies[f]).real();
        for (std::size_t p = 0; p < models.size(); ++p)
          {
            const Complex a = double(p == excited), b = column[p][f];
            power[f] -= std::real(models[p]->complex_power(frequencies[f]) *
                                  (a + b) * std::conj(a - b)) /
                        incident;
          }
      }
    return power;
  }

  StrayFields::Peak
  PortErrors::stray_power() const
  {
    if (!conserves_power(model))
      return measured_stray;
    const std::vector<double> power = outgoing_power();
    const auto least = std::min_element(power.begin(), power.end());
    return {1 - *least, 1 - *least, frequencies[least - power.begin()]};
  }

  void
  PortErrors::report_balance(const Run &run, const bool has_passes) const
  {
    const std::vector<double> power = outgoing_power();
    const auto [least, most] = std::minmax_element(power.begin(), power.end());
    const std::string port   = "Port " + model.ports[excited].name;
    run.note(message(port,
                     ": power balance: ",
                     *least,
                     " to ",
                     *most,
                     " of the incident power leaves in the ports' modes."));
    if (*most > 1.01)
      run.warn(message(port,
                       ": more power leaves than enters, ",
                       *most,
                       " times as much at ",
                       frequencies[most - power.begin()],
                       '.'));
    else if (!has_passes && measured_stray.error > stray_limit)
      run.warn(port + ": its S-parameters are in doubt. " +
               describe(measured_stray));
  }

  /// They are the column, the index and the impedance of each computed mode,
  /// and the error from stray waves.
  std::vector<double>
  PortErrors::values() const
  {
    std::vector<double> all;
    const auto          append = [&](const Complex value) {
      all.insert(all.end(), {value.real(), value.imag()});
    };
    for (const auto &entry : column)
      std::for_each(entry.begin(), entry.end(), append);
    for (const Port &port : model.ports)
      if (port.computed)
        for (const double frequency : few_of(frequencies))
          {
            const PortModel::Wave wave = port.computed->wave(frequency).value();
            append(wave.index);
            append(wave.impedance);
          }
    all.push_back(stray_power().error);
    return all;
  }

  std::vector<DerivedResult>
  PortErrors::derived_results() const
  {
    std::vector<DerivedResult> all;
    const Port                &own = model.ports[excited];
    if (PortModel::of(own, model)->has_current)
      all.push_back(
        {"the input impedance of Port " + own.name,
         {},
         "It is far from the port's own in half of the band or more. "
         "Bring the two nearer, or lower the Accuracy."});
    for (const Port &port : model.ports)
      if (const auto *computed =
            dynamic_cast<const ComputedPort *>(port.computed.get());
          computed && computed->section.is_lossy())
        {
          all.push_back(
            {"the attenuation of the mode of Port " + port.name,
             {},
             "Currents crowd at the edges of metal. Give a lossy sheet "
             "its thickness, or lower the Accuracy."});
          for (const double frequency : few_of(frequencies))
            {
              const Complex index = computed->wave(frequency).value().index;
              all.back().values.push_back(std::log(
                std::max(-index.imag(), least_attenuation * index.real())));
            }
        }
    return all;
  }

  void
  PortErrors::compare(const std::vector<double> &earlier,
                      const double               accuracy,
                      Assessment                &result) const
  {
    std::size_t place = 0;
    const auto  next  = [&] {
      place += 2;
      return Complex(earlier[place - 2], earlier[place - 1]);
    };

    // Z is Z_0 (1 + S) / (1 - S), and so errs by 2 dS / (1 - S^2) of itself.
    // At its zeros and poles no relative error is small, so the median counts.
    result.change = 0;
    std::vector<double> of_input;
    for (std::size_t p = 0; p < column.size(); ++p)
      for (const Complex &value : column[p])
        {
          const double change = std::abs(value - next());
          result.change       = std::max(result.change, change);
          if (p == excited)
            of_input.push_back(2 * change / std::abs(1.0 - value * value));
        }
    if (PortModel::of(model.ports[excited], model)->has_current)
      {
        const double error = error_per_change * median(of_input);
        result.derived.front().known_error =
          error > tolerated * accuracy ? error : 0;
      }

    for (const Port &port : model.ports)
      if (port.computed)
        for (const double frequency : few_of(frequencies))
          {
            const auto [index, impedance] =
              port.computed->wave(frequency).value();
            const Complex index_before = next(), impedance_before = next();
            if (port.computed->has_current)
              result.change =
                std::max({result.change,
                          std::abs(index_before / index - 1.0),
                          std::abs(impedance_before / impedance - 1.0)});
          }

    // The errors of a mesh stray too. A measured wave that has lost half of its
    // effect in this pass is of that kind, and the change shows what is left of
    // it. The balance of power also takes in all that the mesh dissipates, and
    // any other error twice, so it counts only if two passes miss it alike.
    const StrayFields::Peak stray  = stray_power();
    const double            before = earlier[place];
    const bool              stays =
      stray.port ? stray.error > before / 2 :
                                std::abs(stray.error - before) < stray.error / 5 &&
                     stray.error > 4 * (result.shared + result.truncation);
    if (!stays)
      return;
    if (stray.error > result.shared)
      result.cause = describe(stray);
    result.shared += stray.error;
  }

  void
  PortErrors::add_to(Assessment &result) const
  {
    // What leaves through a port comes back times its mismatch. A rim that
    // changes the impedance by some part also radiates: a uniform microstrip
    // loses three times that part of its amplitude between two ports.
    const auto   models = PortModel::of_all(model);
    const size_t stride = 1 + frequencies.size() / 200;
    for (std::size_t f = 0; f < frequencies.size(); f += stride)
      {
        const double of_launch = models[excited]->launch_error(frequencies[f]);
        for (std::size_t p = 0; p < models.size(); ++p)
          {
            const double of_filter = models[p]->mismatch(frequencies[f]) *
                                     std::abs(column[p][f]),
                         of_rim  = models[p]->is_widened ?
                                     0 :
                                     3 * models[p]->rim_effect,
                         of_port = of_launch + of_filter + of_rim;
            if (of_port <= result.shared)
              continue;
            result.shared = of_port;
            result.cause =
              of_rim > of_launch + of_filter ?
                "Port " + model.ports[p].name +
                  " has a rim that changes its mode. Make its rectangle "
                  "larger." :
                "Port " +
                  model.ports[of_launch > of_filter ? excited : p].name +
                  " is matched to its mode no better. Narrow the Frequency "
                  "range, and keep it clear of the cutoff.";
          }
      }

    const bool                is_closed = conserves_power(model);
    const std::vector<double> power     = outgoing_power();
    std::size_t               worst     = 0;
    for (std::size_t f = 0; f < power.size(); ++f)
      if (const double excess = std::sqrt(std::max(power[f], 0.0)) - 1,
          error               = is_closed ? std::abs(excess) : excess;
          error > result.least)
        std::tie(result.least, worst) = std::pair(error, f);
    if (result.least > result.shared)
      result.cause = message(std::setprecision(3),
                             "At the frequency ",
                             frequencies[worst],
                             " the ports' modes miss the balance of power by ",
                             std::abs(1 - power[worst]),
                             ". ",
                             stray_cause);
  }
} // namespace hpmaxwell
