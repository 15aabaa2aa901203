#include "computed_port.h"

#include <iomanip>

#include "discretization/edge_functions/edge_samples.h"
#include "discretization/edge_functions/edge_space.h"
#include "discretization/fe/cell_parts.h"
#include "filter_fit.h"
#include "operators/modes/mode_sweep.h"

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXd;
  using Eigen::VectorXcd;
  using Eigen::VectorXd;

  namespace
  {
    /// The part of the waves that the profiles may miss. It excites other
    /// modes, and only its square enters the S-parameters.
    constexpr double missed = 2e-3;

    constexpr unsigned int n_samples = 48;

    /// The changes of the impedance by the rim that get a warning, and an
    /// error.
    constexpr double rim_warning = 0.02, rim_error = 0.05;
  } // namespace

  /// The waves of the mode, in terms of the real and imaginary parts of the
  /// sweep's E and then of its H.
  struct ComputedPort::Basis
  {
    /// A line that ends in another impedance has this factor in E, and its
    /// inverse in H.
    Complex
    ratio(const ModeSweep::Value &mode) const
    {
      return reference ? std::sqrt(*reference / mode.impedance) : 1;
    }

    /// Those along and against the mode's direction.
    std::array<VectorXcd, 2>
    waves(const double k) const
    {
      const ModeSweep::Value mode              = sweep.operator()(k);
      const Complex                       root = ratio(mode), j(0, 1);
      std::array<VectorXcd, 2>            both;
      for (const unsigned int i : {0, 1})
        {
          const VectorXcd e = root * mode.electric,
                          h = (i ? -1.0 : 1.0) / root * mode.magnetic;
          both[i].resize(4 * e.size());
          both[i] << e, j * e, h, j * h;
        }
      return both;
    }

    /// Near the cutoff no filter is exact, and the pulse should have little.
    Characteristics
    characteristics(const double k) const
    {
      const auto [along, against] = waves(k);
      return {speed * k,
              coordinates * along,
              coordinates * against,
              std::pow(std::min(1.0, (1 - std::pow(sweep.cutoff / k, 2)) / 0.3),
                       2)};
    }

    const ModeSweep            &sweep;
    const double                speed;
    const std::optional<double> reference;
    std::vector<double>         samples;     ///< Wavenumbers for the fit.
    MatrixXd                    coordinates; ///< Takes a wave to the profiles.
  };

  ComputedPort::ComputedPort(const Geometry &volume,
                             const Port     &port,
                             const Settings &settings)
    : section(volume, port, settings.mesh)
    , settings(settings)
  {
    const SectionMatrices matrices(section.space);
    find_mode(port, matrices);
    find_profiles(matrices);

    std::vector<Characteristics> samples;
    samples.reserve(n_samples);
    for (const double k : basis->samples)
      samples.push_back(basis->characteristics(k));
    fitted    = fit_filter(samples, 2 * pi * cutoff);
    n_signals = port.excite ? PulseDerivatives::size : 0;
    if (!port.excite)
      return;
    const PulseDerivatives &pulse = derivatives.emplace(port.waveform.value());
    fitted                        = with_launch(fitted, samples, pulse);
    if (!volume.grid.layout().has_former_signals)
      fitted = with_relaxing_launch(fitted, samples, pulse);
  }

  ComputedPort::~ComputedPort() = default;

  double
  ComputedPort::wavenumber(const double frequency) const
  {
    return 2 * pi * frequency / section.model.units.speed;
  }

  void
  ComputedPort::find_mode(const Port &port, const SectionMatrices &matrices)
  {
    const Units &units = section.model.units;
    const double top = settings.highest, middle = (settings.lowest + top) / 2;
    ModeChoice   choice(port, section, matrices);
    const std::vector<GuidedMode> at_top = choice.modes(wavenumber(top));
    if (at_top.empty() && choice.has_rim_modes)
      judge_rim(port, HUGE_VAL);
    if (at_top.size() < port.mode_number)
      throw InputError(message(
        port.place,
        ": mode ",
        port.mode_number,
        " does not travel in the band. At its highest frequency, ",
        top,
        ", the number of modes that travel is ",
        at_top.size(),
        ". Raise the Frequency range, or check the Mode and the rectangle"));
    const std::vector<GuidedMode> in_middle = choice.modes(wavenumber(middle));
    const GuidedMode             &mode =
      (in_middle.size() < port.mode_number ? at_top :
                                             in_middle)[port.mode_number - 1];
    judge_rim(port, rim_effect = mode.rim_effect);

    sweep = std::make_unique<ModeSweep>(
      port, matrices, mode, wavenumber(settings.lowest), wavenumber(top));
    cutoff      = sweep->cutoff / wavenumber(1);
    has_current = sweep->is_line;

    const double           shown = mode.eigenspace.k / wavenumber(1);
    const ModeSweep::Value value = (*sweep)(mode.eigenspace.k);
    picture =
      matrices.field(one_watt(units) * (sweep->fields[0] * value.electric +
                                        sweep->fields[1] * value.magnetic)
                                         .real());
    description = message(std::setprecision(5),
                          "at the frequency ",
                          shown,
                          ", mode ",
                          port.mode_number,
                          " has the effective index ",
                          wave(shown)->index.real(),
                          " and the ",
                          has_current ? "" : "wave ",
                          "impedance ",
                          wave(shown)->impedance.real(),
                          '.');
    if (cutoff > 0)
      description +=
        message(std::setprecision(3), " Its cutoff is near ", cutoff, '.');

    // The port's own mode is the one with the nearest index.
    std::vector<double> others(at_top.size());
    std::transform(at_top.begin(),
                   at_top.end(),
                   others.begin(),
                   [](const GuidedMode &other) {
                     return other.eigenspace.beta().real() / other.eigenspace.k;
                   });
    others.erase(std::min_element(
      others.begin(),
      others.end(),
      [own = wave(top)->index.real()](const double a, const double b) {
        return std::abs(a - own) < std::abs(b - own);
      }));
    for (std::size_t i = 0; i < others.size(); ++i)
      description +=
        message(std::setprecision(5),
                i > 0 ?
                  ", " :
                  message(" Other modes travel too, and are not measured: at ",
                          top,
                          " they have the effective indices "),
                others[i],
                i + 1 == others.size() ? "." : "");
  }

  void
  ComputedPort::judge_rim(const Port &port, const double effect)
  {
    const std::string cause =
      message(": its rectangle is too small. Its rim counts as metal, and ",
              effect < 1 ? message("changes the mode's impedance by about ",
                                   std::lround(100 * effect),
                                   '%') :
                           "only that holds the modes that travel",
              ". Make it larger around the line, or let it end on metal");
    if (effect > rim_error)
      throw InputError(port.place + cause);
    if (effect > rim_warning)
      warnings.push_back("Port " + port.name + cause + '.');
  }

  /// Gram-Schmidt's process, which takes the largest rest each time.
  void
  ComputedPort::find_profiles(const SectionMatrices &matrices)
  {
    std::optional<double> reference;
    if (has_current && settings.reference)
      reference = *settings.reference / section.model.units.impedance;
    basis = std::make_unique<Basis>(
      Basis{*sweep, section.model.units.speed, reference, {}, {}});

    const auto &[electric, magnetic] = sweep->fields;
    MatrixXd parts(electric.rows(), 4 * electric.cols());
    parts << electric.real(), electric.imag(), magnetic.real(), magnetic.imag();
    const SparseMatrix squares =
      matrices.pencil.power + matrices.gram([](const Material &material) {
        return std::array{1 / material.impedance(), material.impedance()};
      });
    const MatrixXd gram = parts.transpose() * (squares * parts) / 4;

    MatrixXd rests(parts.cols(), 4 * n_samples);
    for (Index i = 0; i < n_samples; ++i)
      {
        const double k =
          basis->samples.emplace_back(sweep->point(i, n_samples));
        const auto [along, against] = basis->waves(k);
        rests.middleCols(4 * i, 4) << along.real(), along.imag(),
          against.real(), against.imag();
      }

    // The mode itself comes first, since ties would leave that to round-off.
    Index next = Index(4) * (n_samples / 2);
    do
      {
        const VectorXd profile =
          rests.col(next) /
          std::sqrt(rests.col(next).dot(gram * rests.col(next)));
        MatrixXd &coordinates = basis->coordinates;
        coordinates.conservativeResize(fields.size() + 1, parts.cols());
        coordinates.bottomRows(1) = (gram * profile).transpose();
        rests -= profile * (coordinates.bottomRows(1) * rests);
        fields.push_back(matrices.field(parts * profile));
      }
    while (rests.cwiseProduct(gram * rests).colwise().sum().maxCoeff(&next) >
           missed * missed);
    n_profiles = fields.size();
  }

  void
  ComputedPort::profiles(const Point &point,
                         const Side  &side,
                         Profile     *values) const
  {
    std::fill_n(values, n_profiles, Profile());
    const Space                  &space = *section.space;
    const Point                   at    = section.plane.to_section(point);
    const std::optional<Location> place = find_location(space, at);
    if (!place)
      return;
    const CellPart part =
      CellPart::polynomials(space, place->cell, place->element);
    const double root =
      std::sqrt(section.model.scene.materials()[part.material].impedance());
    const std::vector<FieldValue> found =
      values_at(fields.data(), n_profiles, *place, at);
    for (unsigned int j = 0; j < n_profiles; ++j)
      {
        const Point wave = 0.5 * (1 / root * found[j].electric +
                                  root * cross(found[j].magnetic, {0, 0, 1}));
        values[j]        = profile_of(std::sqrt(side.impedance) *
                                 section.plane.vector_to_case(wave),
                               side,
                               1 / side.impedance);
      }
  }

  std::vector<PortModel::SmoothRectangle>
  ComputedPort::parts(const Box &box) const
  {
    const Space                 &space = *section.space;
    const PortPlane             &plane = section.plane;
    std::vector<SmoothRectangle> all;
    space.topology->index.for_each(
      space.grid.span(plane.to_section(box)), [&](const std::uint32_t c) {
        const Box cell = plane.to_case(space.grid.box(space.topology->ids[c]));
        SmoothRectangle part{cell.intersection(box), {}};
        part.box.lower[plane.axis] = part.box.upper[plane.axis] =
          box.lower[plane.axis];
        for (unsigned int d = 0; d < space.grid.dim; ++d)
          {
            const unsigned int axis = plane.tangents[d];
            if (part.box.size()[axis] <= 1e-9 * box.size()[axis])
              return;
            if (const EdgeBasis *edges = edge_basis(space, c))
              part.singular_ends[axis] =
                singular_ends(*edges)[d] &
                (unsigned(part.box.lower[axis] == cell.lower[axis]) |
                 unsigned(part.box.upper[axis] == cell.upper[axis]) << 1);
          }
        all.push_back(part);
      });
    return all;
  }

  PortFilter
  ComputedPort::filter(double /*loading*/) const
  {
    PortFilter scaled = fitted;
    scaled.scale_signals(one_watt(section.model.units));
    return scaled;
  }

  void
  ComputedPort::launch(const Waveform & /*pulse*/,
                       const double time,
                       double      *signals) const
  {
    derivatives.value()(time, signals);
  }

  FilterErrors
  ComputedPort::errors(const double frequency) const
  {
    return {fitted,
            basis->characteristics(wavenumber(frequency)),
            derivatives ? &*derivatives : nullptr};
  }

  PortModel::Amplitudes
  ComputedPort::power_waves(const double      frequency,
                            const Amplitudes &signals) const
  {
    const Eigen::Vector2cd waves = one_watt(section.model.units) *
                                   errors(frequency).calibration *
                                   Eigen::Vector2cd(signals[0], signals[1]);
    return {waves[0], waves[1]};
  }

  std::complex<double>
  ComputedPort::reference(const double frequency) const
  {
    return basis->reference ? *settings.reference : wave(frequency)->impedance;
  }

  std::optional<PortModel::Wave>
  ComputedPort::wave(const double frequency) const
  {
    const ModeSweep::Value value = (*sweep)(wavenumber(frequency));
    return Wave{value.beta / wavenumber(frequency),
                section.model.units.impedance * value.impedance};
  }

  std::string
  ComputedPort::describe(double /*top*/) const
  {
    return description;
  }

  double
  ComputedPort::mismatch(const double frequency) const
  {
    return std::max(sweep->error, errors(frequency).mismatch);
  }

  double
  ComputedPort::launch_error(const double frequency) const
  {
    return std::max(sweep->error, errors(frequency).launch_error);
  }

  std::complex<double>
  ComputedPort::complex_power(const double frequency) const
  {
    const ModeSweep::Value mode  = (*sweep)(wavenumber(frequency));
    const Complex          ratio = basis->ratio(mode);
    return mode.power * ratio / std::conj(ratio);
  }

  PortModel::Mixtures
  ComputedPort::mixtures(const double frequency) const
  {
    const Characteristics mode = basis->characteristics(wavenumber(frequency));
    Mixtures              both;
    for (Index j = 0; j < mode.along.size(); ++j)
      {
        both[0].push_back(mode.along[j] + mode.against[j]);
        both[1].push_back(mode.along[j] - mode.against[j]);
      }
    return both;
  }
} // namespace hpmaxwell
