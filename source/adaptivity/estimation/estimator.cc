#include <hpmaxwell/adaptivity/estimator.h>

#include "adaptivity/tuning.h"
#include "discretization/edge_functions/edge_space.h"
#include "element_spectra.h"

namespace hpmaxwell
{
  namespace
  {
    /// Sets the spectra of a block along the first @p dim axes. The basis is
    /// orthonormal, so entry n is the sum of the weighted squares of all modes
    /// that have the degree n along that axis.
    template <typename Number>
    void
    take_spectra(const Number      *modes,
                 const Extents     &n,
                 const unsigned int dim,
                 const double       weights[2],
                 AxisEstimate      *axes)
    {
      double sums[3][max_degree + 1] = {};
      for (unsigned int k = 0; k < n[2]; ++k)
        for (unsigned int j = 0; j < n[1]; ++j)
          {
            double line = 0;
            for (unsigned int i = 0; i < n[0]; ++i, modes += n_components)
              {
                double squares[2] = {};
                for (unsigned int c = 0; c < n_components; ++c)
                  squares[c % 2] += double(modes[c]) * modes[c];
                const double energy =
                  weights[0] * squares[0] + weights[1] * squares[1];
                sums[0][i] += energy;
                line += energy;
              }
            sums[1][j] += line;
            sums[2][k] += line;
          }
      for (unsigned int d = 0; d < dim; ++d)
        std::copy_n(sums[d], max_degree + 1, axes[d].spectrum.begin());
    }

    /// Sets the energy of the missing mode along an axis, and the jump of the
    /// Poynting flux, from the flux corrections on the axis's two faces.
    template <typename Number>
    void
    examine_faces(const kernels::Table &table,
                  const std::uint32_t   cell,
                  const unsigned int    axis,
                  const Number         *field,
                  const double          weights[2],
                  const Residual        residual,
                  AxisEstimate         &estimate)
    {
      const Extents     &n = table.cells[cell].n;
      const unsigned int a = (axis + 1) % 3, b = (axis + 2) % 3,
                         size = n[a] * n[b];
      double squares[2] = {}, mean[2] = {}, jump = 0;
      for (const unsigned int side : {0, 1})
        {
          Number own[max_trace_size], defect[max_trace_size];
          kernels::sweeps<Number>().defect(
            table, cell, 2 * axis + side, field, own, defect);

          // The mean of E x H along the axis, for the cell's own trace and for
          // the flux's value. By Parseval's identity each is a sum over the
          // face's modes.
          double inner = 0, on_face = 0;
          for (const Number *u = own, *d = defect;
               u < own + n_components * size;
               u += n_components, d += n_components)
            {
              const auto star = [&](const unsigned int c) {
                return double(u[c]) + d[c];
              };
              inner += double(u[electric(a)]) * u[magnetic(b)] -
                       double(u[electric(b)]) * u[magnetic(a)];
              on_face += star(electric(a)) * star(magnetic(b)) -
                         star(electric(b)) * star(magnetic(a));
              for (unsigned int c = 0; c < n_components; ++c)
                squares[c % 2] += double(d[c]) * d[c];
            }
          const double outwards = side ? 1 : -1;

          // The upwind flux leaves a much smaller jump where energy leaves a
          // cell than where it enters, so only the entering side counts.
          if (outwards * on_face < 0)
            jump += std::abs(on_face - inner);
          mean[0] += outwards * defect[electric(a)];
          mean[1] += outwards * defect[electric(b)];
        }

      // The paper's residual sees only the mean of E's correction over the
      // surface, in which jumps can cancel.
      const double energy =
        residual == Residual::paper ?
          2 * weights[0] * (mean[0] * mean[0] + mean[1] * mean[1]) :
          weights[0] * squares[0] + weights[1] * squares[1];
      estimate.spectrum[n[axis]] = energy / (4 * (2 * n[axis] + 1));
      estimate.poynting_jump = 2 * jump * std::sqrt(weights[0] * weights[1]);
    }

    /// Sets the spectra of a whole cell, and those of its rate of change.
    template <typename Number>
    void
    take_cell_spectra(const MaxwellOperator &maxwell,
                      const std::uint32_t    c,
                      const Number          *field,
                      const Residual         residual,
                      AxisEstimate          *axes,
                      AxisEstimate          *rates)
    {
      const Space      &space      = *maxwell.space;
      const Material   &material   = space.topology->material(c);
      const double      measure    = space.grid.measure(space.topology->ids[c]);
      const double      weights[2] = {measure * material.permittivity,
                                      measure * material.permeability};
      const std::size_t first = std::size_t(n_components) * space.offset(c);
      take_spectra(field + first, space.n(c), space.grid.dim, weights, axes);

      Number rate[max_block_size];
      kernels::sweeps<Number>().rate(maxwell.table(maxwell.flux),
                                     c,
                                     field,
                                     rate);
      take_spectra(rate, space.n(c), space.grid.dim, weights, rates);
      for (unsigned int d = 0; d < space.grid.dim; ++d)
        examine_faces(
          maxwell.table(Flux::upwind), c, d, field, weights, residual, axes[d]);
    }

    /// Takes the singular field that edge functions hold out of a cell's
    /// spectra, since no higher degree is needed for it.
    void
    keep_smooth_spectra(const Field        &field,
                        const std::uint32_t c,
                        AxisEstimate       *axes)
    {
      const Space    &space      = field.space();
      const Material &material   = space.topology->material(c);
      const double    measure    = space.grid.measure(space.topology->ids[c]);
      const double    weights[2] = {measure * material.permittivity,
                                    measure * material.permeability};
      Block           modes;
      AxisEstimate    smooth[3];
      take_spectra(read_smooth_part(field, c, modes),
                   space.n(c),
                   space.grid.dim,
                   weights,
                   smooth);
      for (unsigned int d = 0; d < space.grid.dim; ++d)
        for (unsigned int m = 1; m < space.n(c)[d]; ++m)
          {
            double      &energy = axes[d].spectrum[m];
            const double excess = std::max(0.0, energy - smooth[d].spectrum[m]);
            axes[d].spectrum[0] += excess;
            energy -= excess;
          }
    }

    void
    examine_cell(const MaxwellOperator &maxwell,
                 const std::uint32_t    c,
                 const Field           &field,
                 const Residual         residual,
                 const double           band_limit,
                 AxisEstimate          *axes)
    {
      const Space   &space = *maxwell.space;
      const CellId  &id    = space.topology->extent(c);
      const Extents &n     = space.n(c);
      AxisEstimate   rates[3];
      if (space.layout(c).is_cut())
        add_element_spectra(maxwell, field, c, axes, rates);
      else
        with_number(field.precision(), [&](auto zero) {
          take_cell_spectra(
            maxwell, c, field.data<decltype(zero)>(), residual, axes, rates);
        });

      for (unsigned int d = 0; d < space.grid.dim; ++d)
        {
          // Compare the frequency of the finest detail with its wavenumber. The
          // two highest modes give the detail's energy, with the lower one
          // scaled to the size of the higher so that the phase drops out. The
          // same sum for the rate of change is omega^2 times as large. The
          // mobility is omega / (c k), which is 1 for a wave and 0 for a static
          // field.
          const unsigned int p = n[d] - 1;
          const double       x = Sinusoid(axes[d], p).kh_square;
          const double lower  = p > 1 ? x / (4 * (2 * p - 1) * (2 * p + 1)) : 0;
          const auto   detail = [&](const AxisEstimate &of) {
            return of.spectrum[p] + (p > 1 ? lower * of.spectrum[p - 1] : 0);
          };
          const double crossing =
            space.grid.size(id, d) / space.topology->speed(c);
          // Two modes are too few to tell a static field from a moving one.
          if (p > 1 && x > 0 && detail(axes[d]) > 0)
            axes[d].mobility =
              std::min(1.0,
                       tuning::speed_margin * crossing *
                         std::sqrt(detail(rates[d]) / detail(axes[d]) / x));

          // Nothing oscillates faster than the sources' band allows.
          if (x > 0)
            axes[d].mobility =
              std::min(axes[d].mobility, crossing * band_limit / std::sqrt(x));
        }
      if (space.layout(c).has_edges())
        keep_smooth_spectra(field, c, axes);
    }
  } // namespace

  double
  AxisEstimate::carried() const
  {
    return std::pow(mobility, tuning::carried_power);
  }

  Estimate::Estimate(const MaxwellOperator &maxwell,
                     const SystemState     &state,
                     const double           time,
                     const Residual         residual,
                     const double           band_limit)
    : space(maxwell.space)
    , band_limit(band_limit)
    , dim(space->grid.dim)
    , flux(maxwell.flux)
    , axes(std::size_t(space->n_cells) * dim)
  {
    const Communicator &communicator = space->communicator;
    const Field        &field        = state.field;
    maxwell.update_exterior(state, time);
    std::vector<double> norms(space->n_cells);
    communicator.in_parallel(
      space->n_cells, 128, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          if (space->is_physical(c) &&
              (norms[c] = field.norm_square(c)) > 1e-280)
            examine_cell(
              maxwell, c, field, residual, band_limit, &axes[c * dim]);
      });

    double peak = 0;
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      peak =
        std::max(peak,
                 norms[c] / space->grid.measure(space->topology->extent(c)));
    peak = communicator.max(peak);



    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      for (unsigned int d = 0; d < dim && norms[c] > 1e-280; ++d)
        {
          // The peak keeps the noise of a faint tail from counting as a
          // discontinuity.
          AxisEstimate &axis = axes[std::size_t(c) * dim + d];
          axis.poynting_jump /=
            std::sqrt(norms[c]) *
            std::sqrt(peak * space->grid.measure(space->topology->extent(c)));
          // The paper divides by h^((p+1)/2), which has a unit. This is its
          // value for h = 1/4.
          axis.smoothness = axis.poynting_jump * (1U << space->n(c)[d]);
        }
  }

  double
  Estimate::error_square(const std::uint32_t cell) const
  {
    double sum = 0;
    for (unsigned int d = 0; d < dim && space->is_physical(cell); ++d)
      {
        const unsigned int n = space->n(cell)[d];
        sum += Sinusoid::error_factor(n - 1) * (*this)(cell, d).spectrum[n];
      }
    return sum;
  }

  double
  Estimate::error_square() const
  {
    return space->communicator.sum(space->n_cells, [&](const std::size_t c) {
      return error_square(c);
    });
  }

  double
  Estimate::growth(const double age) const
  {
    return space->communicator.sum(space->n_cells, [&](const std::size_t c) {
      double sum = 0;
      for (unsigned int d = 0; d < dim && space->is_physical(c); ++d)
        if (const AxisEstimate &axis = (*this)(c, d);
            axis.spectrum[space->n(c)[d]] > 0)
          {
            const unsigned int n = space->n(c)[d];
            const Sinusoid     wave(axis, n - 1);
            const double       crossing =
              space->grid.size(space->topology->extent(c), d) /
              space->topology->speed(c);
            const double rate =
              Sinusoid::error_rate(n - 1, wave.kh_square, flux) / crossing;

            // An amplitude error that grows at the rate r gives the squared
            // error E (r t)^2, which grows as 2 E r^2 t. Under the upwind flux,
            // 2 E r is the dissipation, which the jumps measure directly, and
            // the error cannot grow faster than that. Under the centered flux r
            // is a rate of phase. The squared error is then taken as
            // E (r t)^2 / (1 + (r t)^2 / 2), which levels off at the 2 E of two
            // unrelated waves.
            if (flux == Flux::upwind)
              sum += axis.carried() * 4 * (2 * n + 1) * axis.spectrum[n] /
                     crossing * std::min(1.0, wave.breadth(n - 1) * rate * age);
            else
              sum += axis.carried() * 2 * wave.energy * rate * rate * age /
                     std::pow(1 + rate * rate * age * age / 2, 2);
          }
      return sum;
    });
  }

  Indicators
  Estimate::indicators(const double reference) const
  {
    Indicators result{std::vector<float>(space->n_cells),
                      std::vector<float>(space->n_cells)};
    for (std::uint32_t c = 0; c < space->n_cells && reference > 0; ++c)
      {
        result.error[c] = std::sqrt(error_square(c) / reference);
        for (unsigned int d = 0; d < dim; ++d)
          result.smoothness[c] =
            std::max<float>(result.smoothness[c], (*this)(c, d).smoothness);
      }
    return result;
  }
} // namespace hpmaxwell
