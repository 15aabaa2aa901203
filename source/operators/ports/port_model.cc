#include "port_model.h"

#include "guide_oscillators.h"

namespace hpmaxwell
{
  namespace
  {
    /**
     * The leaving wave returns as from an endless guide: \f$\rho^2\f$ times it
     * for a TM mode, and minus that for TE, where \f$\rho = \sqrt{s^2+1} - s\f$
     * and s counts cutoff frequencies. The signals are amplitudes of E.
     */
    class RectangularPort : public PortModel
    {
    public:
      RectangularPort(const Port &port, const Units &units)
        : port(port)
        , units(units)
      {
        cutoff = port.cutoff(port.mode);
      }

      void
      profiles(const Point &point,
               const Side  &side,
               Profile     *values) const override
      {
        *values = profile_of(port.profile(point), side, 1);
      }

      PortFilter
      filter(double /*loading*/) const override
      {
        const double omega = 2 * pi * cutoff;
        PortFilter   result(1);
        result.direct.entries   = {0, 1, 1, 0};
        result.n_mixtures       = 1;
        result.mixtures         = Matrix(1, 2);
        result.mixtures.entries = {omega, -omega};
        for (const GuideOscillator &oscillator : guide_oscillators)
          result.poles.push_back(omega * oscillator.pole);

        // The entering wave and the outgoing signal take the same sum.
        const double sign = port.mode.magnetic ? 1 : -1;
        for (unsigned int output = 0; output < 2; ++output)
          for (const GuideOscillator &oscillator : guide_oscillators)
            result.weights.push_back(sign * oscillator.weight);
        return result;
      }

      double
      mismatch(const double frequency) const override
      {
        const double ratio = frequency / cutoff,
                     exact = std::pow(ratio - std::sqrt(ratio * ratio - 1), 2);
        return std::abs(filter(1).response(0, 0, 2 * pi * frequency) +
                        (port.mode.magnetic ? exact : -exact)) /
               (1 - exact * exact);
      }

      Amplitudes
      power_waves(const double      frequency,
                  const Amplitudes &signals) const override
      {
        const double root = std::sqrt(port.impedance(frequency));
        return {signals[0] / root, signals[1] / root};
      }

      std::complex<double>
      reference(const double frequency) const override
      {
        return units.impedance * port.impedance(frequency);
      }

      std::optional<Wave>
      wave(const double frequency) const override
      {
        return Wave{std::sqrt(1 - std::pow(cutoff / frequency, 2)) /
                      port.filling.speed(),
                    reference(frequency)};
      }

      std::string
      describe(const double top) const override
      {
        std::string others;
        for (const GuideMode &mode : port.other_modes(top * (1 - 1e-9)))
          others +=
            message(others.empty() ?
                      " Other modes travel too, and are not measured: " :
                      ", ",
                    mode.name(),
                    " above ",
                    port.cutoff(mode));
        return message("the cutoff of ",
                       port.mode.name(),
                       " is ",
                       cutoff,
                       '.',
                       others,
                       others.empty() ? "" : ".");
      }

    private:
      const Port  &port;
      const Units &units;
    };

    /**
     * A uniform sheet of the current I between two cells. The upwind flux gives
     * it the mean voltage V = V_0 + loading I, where V_0 is the leaving wave,
     * and the source holds V + R I. No R makes that stiff.
     */
    class LumpedPort : public PortModel
    {
    public:
      LumpedPort(const Port &port, const Model &model)
        : port(port)
        , units(model.units)
      {
        has_current = true;
        for (unsigned int d = 0; d < model.dim; ++d)
          if (d != port.axis && port.gap[d] == 0)
            width = port.rectangle.size()[d];
      }

      void
      profiles(const Point & /*point*/,
               const Side &side,
               Profile    *values) const override
      {
        // E points away from the positive terminal.
        const Point density = -1 / width * port.gap,
                    turned  = cross(side.outwards, density);
        *values             = {{{}, -1 * turned},
                               {side.share * density,
                                side.share * side.impedance * turned}};
      }

      PortFilter
      filter(const double loading) const override
      {
        const double resistance = port.resistance / units.impedance,
                     root = std::sqrt(resistance), sum = resistance + loading;
        PortFilter result(1);
        result.direct.entries = {-1 / sum,
                                 2 * root / sum,
                                 root / sum,
                                 1 - 2 * resistance / sum};
        result.scale_signals(one_watt(units));
        return result;
      }

      Amplitudes
      power_waves(double /*frequency*/,
                  const Amplitudes &signals) const override
      {
        return {one_watt(units) * signals[0], one_watt(units) * signals[1]};
      }

      std::complex<double>
      reference(double /*frequency*/) const override
      {
        return port.resistance;
      }

      std::optional<Wave>
      wave(double /*frequency*/) const override
      {
        return std::nullopt;
      }

      std::string
      describe(double /*top*/) const override
      {
        return message("lumped, with the resistance ", port.resistance, '.');
      }

    private:
      const Port  &port;
      const Units &units;
      double       width = 1;
    };
  } // namespace

  std::shared_ptr<const PortModel>
  PortModel::of(const Port &port, const Model &model)
  {
    if (port.kind == Port::Kind::lumped)
      return std::make_shared<LumpedPort>(port, model);

    // Outside a Simulation, the default stays TE10 wherever that has a formula.
    if (!port.computed && port.cutoff(port.mode) > 0)
      return std::make_shared<RectangularPort>(port, model.units);
    return port.computed;
  }

  std::vector<std::shared_ptr<const PortModel>>
  PortModel::of_all(const Model &model)
  {
    std::vector<std::shared_ptr<const PortModel>> all;
    for (const Port &port : model.ports)
      if (!all.emplace_back(of(port, model)))
        throw std::logic_error("only a Simulation finds the modes of ports");
    return all;
  }

  PortModel::Profile
  PortModel::profile_of(const Point &field,
                        const Side  &side,
                        const double scale)
  {
    return {{2 * field, {}},
            {scale / 2 * field,
             scale / 2 * side.impedance * cross(side.outwards, field)}};
  }
} // namespace hpmaxwell
