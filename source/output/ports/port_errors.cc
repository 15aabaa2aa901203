#include "port_errors.h"

#include <iomanip>

#include "operators/ports/port_model.h"
#include "output/ringing/tail_judge.h"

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

    /// The error after a pass, as a part of its change, as Passes takes it
    /// where the changes fall fast.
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

    /// The indices of a few among @p n frequencies. A mode is smooth, so these
    /// tell all.
    std::vector<std::size_t>
    few_of(const std::size_t n)
    {
      std::vector<std::size_t> few;
      for (std::size_t i = 0; i <= 8; ++i)
        few.push_back(i * (n - 1) / 8);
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
    std::vector<double> power(s.frequencies.size(), 1);
    for (std::size_t f = 0; f < power.size(); ++f)
      {
        const double incident =
          models[excited]->complex_power(s.frequencies[f]).real();
        for (std::size_t p = 0; p < models.size(); ++p)
          {
            const Complex a = double(p == excited), b = s(p, excited)[f];
            power[f] -= std::real(models[p]->complex_power(s.frequencies[f]) *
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
    return {1 - *least, 1 - *least, s.frequencies[least - power.begin()]};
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
                       s.frequencies[most - power.begin()],
                       '.'));
    else if (!has_passes && measured_stray.error > stray_limit)
      run.warn(port + ": its S-parameters are in doubt. " +
               describe(measured_stray));
  }

  std::vector<DerivedResult>
  PortErrors::derived_results() const
  {
    std::vector<DerivedResult> all;
    if (const PortResult &own = s.ports[excited]; own.has_current)
      all.push_back(
        {"the input impedance of Port " + own.name,
         {},
         "It is far from the port's own in half of the band or more. "
         "Bring the two nearer, or lower the Accuracy."});
    for (const PortResult &port : s.ports)
      if (port.mode && port.mode->is_lossy)
        {
          all.push_back(
            {"the attenuation of the mode of Port " + port.name,
             {},
             "Currents crowd at the edges of metal. Give a lossy sheet "
             "its thickness, or lower the Accuracy."});
          for (const std::size_t f : few_of(port.mode->frequencies.size()))
            {
              const Complex index = port.mode->effective_index[f];
              all.back().values.push_back(std::log(
                std::max(-index.imag(), least_attenuation * index.real())));
            }
        }
    return all;
  }

  /// The largest absolute change of an S-parameter, or relative change of the
  /// index or the impedance of a line.
  double
  PortErrors::largest_change(const SParameters &earlier) const
  {
    double largest = 0;
    for (std::size_t p = 0; p < s.ports.size(); ++p)
      for (std::size_t f = 0; f < s.frequencies.size(); ++f)
        largest = std::max(largest,
                           std::abs(s(p, excited)[f] - earlier(p, excited)[f]));

    for (std::size_t p = 0; p < s.ports.size(); ++p)
      if (const auto &now = s.ports[p].mode, &before = earlier.ports[p].mode;
          now && before && s.ports[p].has_current)
        for (const std::size_t f : few_of(now->frequencies.size()))
          largest = std::max(
            {largest,
             std::abs(before->effective_index[f] / now->effective_index[f] -
                      1.0),
             std::abs(before->impedance[f] / now->impedance[f] - 1.0)});
    return largest;
  }

  /// Z is Z_0 (1 + S) / (1 - S), and so errs by 2 dS / (1 - S^2) of itself. At
  /// its zeros and poles no relative error is small, so the median counts.
  double
  PortErrors::error_of_input_impedance(const SParameters &earlier) const
  {
    const ComplexArray &now    = s(excited, excited),
                       &before = earlier(excited, excited);
    std::vector<double> changes;
    changes.reserve(now.size());
    for (std::size_t f = 0; f < now.size(); ++f)
      changes.push_back(2 * std::abs(now[f] - before[f]) /
                        std::abs(1.0 - now[f] * now[f]));
    return error_per_change * median(changes);
  }

  Assessment
  PortErrors::assess(const MonitorResults &earlier, const double accuracy) const
  {
    const PortResult &own = s.ports[excited];
    Assessment        result{"the S-parameters"};
    result.derived    = derived_results();
    result.truncation = own.tail.error;
    result.quality    = own.tail.quality;
    add_errors_of_ports(result);
    add_power_balance(result);

    // The other columns are kept with the assessments of their own runs.
    SParameters &kept = result.result.s_parameters.emplace(s);
    for (std::size_t p = 0; p < s.ports.size(); ++p)
      if (p != excited)
        kept.set_column(p, {});

    // A pass that has found another symmetry may have excited another port.
    if (!earlier.s_parameters ||
        earlier.s_parameters->ports[excited].column.empty())
      return result;
    const SParameters &before = *earlier.s_parameters;
    result.change             = largest_change(before);
    if (may_hide_resonance(own.tail, before.ports[excited].tail))
      result.change = std::max(result.change, 1.0);
    if (own.has_current)
      {
        const double error = error_of_input_impedance(before);
        result.derived.front().known_error =
          error > tolerated * accuracy ? error : 0;
      }
    add_stray_waves(before.ports[excited].stray_error, result);
    return result;
  }

  /// Takes the error from stray waves that the pass @p before has found.
  void
  PortErrors::add_stray_waves(const double before, Assessment &result) const
  {
    // The errors of a mesh stray too. A measured wave that has lost half of its
    // effect in this pass is of that kind, and the change shows what is left of
    // it. The balance of power also takes in all that the mesh dissipates, and
    // any other error twice, so it counts only if two passes miss it alike.
    const StrayFields::Peak stray = stray_power();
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
  PortErrors::add_errors_of_ports(Assessment &result) const
  {
    // What leaves through a port comes back times its mismatch. A rim that
    // changes the impedance by some part also radiates: a uniform microstrip
    // loses three times that part of its amplitude between two ports.
    const auto   models = PortModel::of_all(model);
    const size_t stride = 1 + s.frequencies.size() / 200;
    for (std::size_t f = 0; f < s.frequencies.size(); f += stride)
      {
        const double of_launch =
          models[excited]->launch_error(s.frequencies[f]);
        for (std::size_t p = 0; p < models.size(); ++p)
          {
            const double of_filter = models[p]->mismatch(s.frequencies[f]) *
                                     std::abs(s(p, excited)[f]),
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
  }

  /// No passive device gives back more than it gets, and a closed one without
  /// losses gives back all. The root of the power is an amplitude, so its
  /// distance from one is an error that some S-parameter must have.
  void
  PortErrors::add_power_balance(Assessment &result) const
  {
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
                             s.frequencies[worst],
                             " the ports' modes miss the balance of power by ",
                             std::abs(1 - power[worst]),
                             ". ",
                             stray_cause);
  }
} // namespace hpmaxwell
