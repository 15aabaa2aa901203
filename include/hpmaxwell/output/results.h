#pragma once

#include <hpmaxwell/model/box.h>

#include <complex>
#include <optional>
#include <string>
#include <vector>

/// @file
/// The results of a case as plain arrays. The files of results are written from
/// these, and the passes compare them, whichever method has filled them. All
/// numbers are in the units of the case, and complex ones are amplitudes of
/// \f$e^{+j \omega t}\f$.
namespace hpmaxwell
{
  class Archive;

  /// Complex numbers, by frequency unless something else is said.
  using ComplexArray = std::vector<std::complex<double>>;

  /// The waves that leave all ports for a wave of one into one of them, by port
  /// and then frequency.
  using ScatteringColumn = std::vector<ComplexArray>;

  /// What is known of the part of a spectrum that comes after the end of a run.
  /// A method that cuts off no signal leaves it as it is.
  struct TailEstimate
  {
    /// The error that the end of the run has left, in the sense of
    /// "Solver/Accuracy".
    double error = 0;

    /// The highest Q of the resonances whose tails matter, or zero.
    double quality = 0;

    /// The complex frequency of the highest sharp resonance in or near the
    /// band, or zero.
    std::complex<double> resonance = 0;

    /// Its distance from the band in the complex plane.
    double distance = HUGE_VAL;
  };

  /// The mode of a port on a guide or a line.
  struct ModeTable
  {
    /// Those of the S-parameters that lie above the cutoff.
    std::vector<double> frequencies = {};

    /// The propagation constant over the wavenumber of vacuum.
    ComplexArray effective_index = {};

    /// A line's characteristic impedance, or a hollow guide's wave impedance.
    ComplexArray impedance = {};

    /// In nepers per unit of length.
    std::vector<double> attenuation = {};

    /// Whether the cross-section has losses.
    bool is_lossy = false;
  };

  /// One port, and its column of the S-matrix.
  struct PortResult
  {
    std::string name = {}; ///< Of its subsection "Port NAME".

    bool is_excited  = false; ///< By a run of its own, or through a symmetry.
    bool has_current = false; ///< Whether it is a line or a lumped port.
    bool is_resistor = false; ///< Whether it is a passive part of the device.

    /// The impedance \f$Z_0\f$ to which its waves are referred. It is empty if
    /// the case excites no port.
    ComplexArray reference_impedance = {};

    /// A lumped port has none.
    std::optional<ModeTable> mode = {};

    /// It is empty unless the port has been excited.
    ScatteringColumn column = {};

    /// \f$Z_0 (1 + S_{jj}) / (1 - S_{jj})\f$, if the port has a column and a
    /// current.
    ComplexArray input_impedance = {};

    /// What the waves that reach the ports outside their modes may add to the
    /// column.
    double stray_error = 0;

    /// Of the signals that gave the column.
    TailEstimate tail = {};
  };

  /// The S-matrix, which relates travelling waves: \f$S_{ij} = b_i / a_j\f$.
  struct SParameters
  {
    /// Whether one of the two ports has been excited.
    bool
    is_known(std::size_t i, std::size_t j) const;

    /// \f$S_{ij}\f$ by frequency, with ports counted from zero. If only port i
    /// has been excited it is \f$S_{ji}\f$, by reciprocity. It throws a
    /// std::out_of_range unless is_known().
    const ComplexArray &
    operator()(std::size_t i, std::size_t j) const;

    /// Sets the column of port @p j, and its input impedance.
    void
    set_column(std::size_t j, ScatteringColumn column);

    std::vector<double>     frequencies = {}; ///< Ascending.
    std::vector<PortResult> ports       = {}; ///< In the order of the case.
  };

  /// What one subsection "Far field NAME" has found in one run.
  struct FarFieldPattern
  {
    /// The place of a sample in the arrays that depend on the direction.
    std::size_t
    index(const std::size_t frequency,
          const std::size_t phi,
          const std::size_t theta) const
    {
      return (frequency * phis.size() + phi) * thetas.size() + theta;
    }

    std::string name         = {}; ///< Of the subsection.
    std::string excited_port = {}; ///< Empty if the run excites none.

    bool is_scattered = false; ///< Whether it is the echo of a plane wave.
    bool is_antenna   = false; ///< Whether the power of a port is known.

    /// Those of "Spectra" at which any power has left the box.
    std::vector<double> frequencies = {};

    std::vector<double> thetas = {}; ///< From the z axis, in degrees.
    std::vector<double> phis   = {}; ///< From the x axis towards y.

    /// The component along theta of \f$r e^{jkr} E\f$ by index(), over the
    /// spectrum of the pulse if a single one drives the run.
    ComplexArray e_theta = {};

    /// Likewise, that along phi.
    ComplexArray e_phi = {};

    /// The radar cross-section by index(), if the field is scattered.
    std::vector<double> rcs = {};

    /// Otherwise, the directivity by index().
    std::vector<double> directivity = {};

    /// With it, the integral of \f$|r E|^2\f$ over all directions by frequency,
    /// on the scale of `e_theta`.
    std::vector<double> field_integral = {};

    /// Of an antenna, by index(): the directivity times the efficiency.
    std::vector<double> gain = {};

    /// Likewise, the directivity times `radiated_power`.
    std::vector<double> realized_gain = {};

    /// Of an antenna, by frequency: the part \f$1 - |S_{jj}|^2\f$ of the
    /// incident power that is not reflected.
    std::vector<double> accepted_power = {};

    /// Likewise, the part of the incident power that is radiated.
    std::vector<double> radiated_power = {};

    /// Likewise, the radiated power over the accepted one.
    std::vector<double> efficiency = {};

    TailEstimate tail = {}; ///< Of the field on the box.
  };

  /// What one subsection "Probe NAME" has recorded in one run.
  struct ProbeSignal
  {
    /// The place of a sample in `electric` and `magnetic`.
    std::size_t
    index(const std::size_t time, const std::size_t point) const
    {
      return time * points.size() + point;
    }

    std::string name         = {}; ///< Of the subsection.
    std::string excited_port = {}; ///< Empty if the run excites none.

    std::vector<Point> points = {}; ///< One, or those of a line.

    /// Ascending. Those after the end of the run come from a fit of the
    /// ringing.
    std::vector<double> times = {};

    std::vector<Point> electric = {}; ///< E by index().
    std::vector<Point> magnetic = {}; ///< H by index().
  };

  /// What one subsection "Resonances NAME" has found in one run.
  struct ResonanceList
  {
    std::string name         = {}; ///< Of the subsection.
    std::string excited_port = {}; ///< Empty if the run excites none.

    /// Ascending. The next three arrays have an entry for each.
    std::vector<double> frequencies = {};

    /// Q, which is infinite if no damping can be told.
    std::vector<double> qualities = {};

    /// The norm of E and \f$Z_0 H\f$ at the time when the sources end.
    std::vector<double> amplitudes = {};

    /// The relative error of the frequency.
    std::vector<double> errors = {};

    /// The rates s of all terms \f$e^{st}\f$ that were found. Some are too
    /// faint to be listed, or lie just outside the band. The next pass may list
    /// them, and then compares with these.
    ComplexArray poles = {};
  };

  /// A result of a plugin's monitor.
  struct NamedArray
  {
    std::string         name         = {}; ///< As in "Fluence f".
    std::string         excited_port = {}; ///< Empty if the run excites none.
    std::vector<double> values       = {}; ///< Whatever the plugin likes.
  };

  /// The results of any number of monitors. Each list goes by monitor, and then
  /// by run.
  struct MonitorResults
  {
    /// Saves or loads all of them.
    void
    serialize(Archive &archive);

    /// If the case has ports and frequencies.
    std::optional<SParameters> s_parameters = {};

    std::vector<FarFieldPattern> far_fields = {}; ///< Of "Far field NAME".
    std::vector<ProbeSignal>     probes     = {}; ///< Of "Probe NAME".
    std::vector<ResonanceList>   resonances = {}; ///< Of "Resonances NAME".
    std::vector<NamedArray>      arrays     = {}; ///< Of plugins.
  };
} // namespace hpmaxwell
