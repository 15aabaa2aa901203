#pragma once

#include "huygens_box.h"
#include "output/spectra.h"

namespace hpmaxwell
{
  /**
   * Gauss points on the faces of an HuygensBox, and the field that the currents
   * \f$J = n \times H\f$ and \f$M = -n \times E\f$ there radiate:
   * \f$ r e^{jkr} E = \frac{jk}{4\pi} \hat r \times (L + Z \hat r \times N)\f$,
   * where N and L integrate J and M against \f$e^{jk \hat r \cdot x}\f$.
   */
  class HuygensSurface
  {
  public:
    /// A vector of phasors.
    using Phasor = std::array<std::complex<double>, 3>;

    /// Each point has four signals: E and then H along the axes that follow
    /// its normal cyclically.
    static constexpr unsigned int n_signals = 4;

    /// Spaces the points for @p frequencies.
    HuygensSurface(const Section             &section,
                   const MonitorContext      &context,
                   const std::vector<double> &frequencies);

    /// The currents at one frequency, times the weights of their points.
    class Currents
    {
    public:
      /// Takes the transforms of the signals at the frequency number @p index.
      Currents(const HuygensSurface &surface,
               const FourierSums    &sums,
               std::size_t           index,
               double                frequency);

      /// \f$r e^{jkr} E\f$ towards a unit vector, with the mirror images. Only
      /// its part at right angles to that vector counts.
      Phasor
      radiate(const Point &direction) const;

      /// The integral of \f$|r E|^2\f$ over all directions. The flux through
      /// the box would not do: beside a small source it is nearly all reactive,
      /// and the mesh's errors swamp the rest. All processes must call it.
      double
      radiated(const Communicator &communicator) const;

    private:
      /// N and L without images.
      std::array<Phasor, 2>
      integrate(const Point &direction) const;

      using Four = std::array<std::complex<double>, n_signals>;

      const double                   wavenumber;
      const HuygensSurface          &surface;
      std::vector<std::vector<Four>> values; ///< By face and node: J, then M.
    };

    const HuygensBox          huygens_box; ///< Where it lies.
    const double              speed;       ///< Of light around it.
    const double              impedance;   ///< Likewise, relative to vacuum.
    std::vector<Point>        points;      ///< None is in metal or in a feed.
    std::vector<std::uint8_t> normals;     ///< The axis of each.

  private:
    /// A quadrature rule along an axis.
    struct Line
    {
      std::vector<double> nodes, weights;
    };

    /// A tensor product of two lines, of which the first runs fastest.
    struct Face
    {
      unsigned int               side;
      std::array<Line, 2>        lines;
      std::vector<std::uint32_t> points; ///< By node, or `absent`.
    };

    static constexpr std::uint32_t absent = ~0U;

    Line
    make_line(const MonitorContext &context,
              unsigned int          side,
              unsigned int          axis,
              double                panel) const;
    void
    place_points(const Section        &section,
                 const MonitorContext &context,
                 Face                 &face);

    const unsigned int nodes_in_panel;
    std::vector<Face>  faces;
  };
} // namespace hpmaxwell
