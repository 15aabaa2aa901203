#include "element_spectra.h"

#include "discretization/cut_elements/stored_elements.h"

namespace hpmaxwell
{
  namespace
  {
    /// The share of each axis in the squared gradient of an element's field,
    /// with lengths measured in cells. For a plane wave these are the squared
    /// cosines of its angles to the axes. A constant field has equal shares.
    Point
    squared_cosines(const Space         &space,
                    const StoredElement &element,
                    const double        *modes)
    {
      const unsigned int dim   = space.grid.dim,
                         lower = n_total_modes(dim, element.degree);
      Point shares;
      for (const auto component : {electric, magnetic})
        {
          std::vector<Point> values(element.size);
          for (unsigned int i = 0; i < 3 * element.size; ++i)
            values[i / 3][i % 3] =
              modes[n_components * (i / 3) + component(i % 3)];
          for (unsigned int d = 0; d < dim; ++d)
            {
              std::vector<Point> slopes(lower);
              multiply_add(element.basis().derivatives[d],
                           lower,
                           element.size,
                           false,
                           values.data(),
                           slopes.data());
              for (const Point &slope : slopes)
                shares[d] +=
                  dot(slope, slope) *
                  std::pow(space.grid.size(space.topology->extent(element.cell),
                                           d),
                           2);
            }
        }
      if (shares[0] + shares[1] + shares[2] == 0)
        std::fill_n(shares.begin(), dim, 1);
      return 1 / (shares[0] + shares[1] + shares[2]) * shares;
    }

    /// Turns the energies by total degree into a spectrum along each axis. Mode
    /// n of a wave grows as k^n, and the wavenumber along an axis is k cos t,
    /// so that axis gets cos^(2n) t of the energy of degree n. The rest counts
    /// as constant along it, which keeps the sum of each spectrum.
    void
    add_spectra(const StoredElement &element,
                const double        *modes,
                const Point         &shares,
                const unsigned int   dim,
                AxisEstimate        *axes)
    {
      for (unsigned int n = 0; n <= element.degree; ++n)
        {
          const unsigned int first  = n_total_modes(dim, n);
          const double       energy = element.geometry.volume *
                                mean_square(modes + n_components * first,
                                            n_total_modes(dim, n + 1) - first,
                                            element.material);
          for (unsigned int d = 0; d < dim; ++d)
            {
              axes[d].spectrum[n] += energy * std::pow(shares[d], n);
              axes[d].spectrum[0] += energy * (1 - std::pow(shares[d], n));
            }
        }
    }
  } // namespace

  void
  add_element_spectra(const MaxwellOperator &maxwell,
                      const Field           &field,
                      const std::uint32_t    cell,
                      AxisEstimate          *axes,
                      AxisEstimate          *rates)
  {
    const Space         &space = field.space();
    const unsigned int   dim   = space.grid.dim;
    const kernels::Table table = maxwell.table(Flux::upwind);
    const double         size =
      std::pow(space.grid.measure(space.topology->extent(cell)), 1.0 / dim);
    std::uint32_t entry = table.first_element[cell];
    for (const StoredElement &element : StoredElements(space, cell))
      {
        Block         room;
        const double *modes  = element.read(field, room);
        const Point   shares = squared_cosines(space, element, modes);
        add_spectra(element, modes, shares, dim, axes);

        // The kernel gives the rate of change, and the squared flux corrections
        // of E and H over the element's surface.
        double corrections[2];
        with_number(field.precision(), [&](auto zero) {
          using Number = decltype(zero);
          Number rate[n_components * max_element_modes];
          kernels::sweeps<Number>().element_rate(
            table, entry++, field.data<Number>(), rate, corrections);
          std::copy_n(rate, n_components * element.size, room.begin());
        });
        add_spectra(element, room.data(), shares, dim, rates);

        // The missing mode follows from the corrections as in a whole cell (see
        // Estimate), and is divided among the axes by their shares.
        const unsigned int n = element.degree + 1;
        for (unsigned int d = 0; d < dim; ++d)
          axes[d].spectrum[n] +=
            shares[d] * element.geometry.volume * size *
            (element.material.permittivity * corrections[0] +
             element.material.permeability * corrections[1]) /
            (4 * (2 * n + 1));
      }
  }
} // namespace hpmaxwell
