#pragma once

#include <hpmaxwell/kernels/table.h>

namespace hpmaxwell
{
  /// The most numbers in one block of modes or points.
  constexpr unsigned int max_block_size =
    n_components * max_points * max_points * max_points;

  /// The most numbers in one trace.
  constexpr unsigned int max_trace_size =
    n_components * (max_degree + 1) * (max_degree + 1);

  namespace kernels
  {
    /**
     * The routines that read a solution vector. They may read, but do not use,
     * two numbers past its end.
     */
    template <typename Number>
    struct Sweeps
    {
      /**
       * One stage on the listed cells: `result = base + step * L source`, with
       * one step for E and one for H, where
       * \f$ (Lu)_m = M^{-1} \sum_d A_d h_d^{-1} \big( \int \varphi_m
       * \partial_d u + \varphi_m(1) \delta_+ - \varphi_m(0) \delta_- \big)\f$.
       * @p result may be @p base, but not @p source. No cell may be cut.
       */
      void (*update)(const Table         &table,
                     const std::uint32_t *cells,
                     std::size_t          n_cells,
                     const Number        *source,
                     const Number        *base,
                     Number              *result,
                     const double         step[2]);

      /// The curl terms of `L source` on one cell, as a block.
      void (*rate)(const Table  &table,
                   std::uint32_t cell,
                   const Number *source,
                   Number       *block);

      /// The trace of a block on one of its faces.
      void (*trace)(const Number *block,
                    Extents       n,
                    unsigned int  face,
                    Number       *trace);

      /// A cell's own trace on a face, and the flux correction u* - u there.
      void (*defect)(const Table  &table,
                     std::uint32_t cell,
                     unsigned int  face,
                     const Number *source,
                     Number       *trace,
                     Number       *defect);

      /// The weighted sum of up to max_points blocks of @p size numbers, which
      /// follow each other. @p size must be even.
      void (*combine)(const Number *vectors,
                      const double *weights,
                      unsigned int  n_vectors,
                      std::size_t   size,
                      Number       *result);

      /// The sums of the squares of E and of H over @p n_modes modes.
      void (*squares)(const Number *block,
                      unsigned int  n_modes,
                      double        sums[2]);

      /// update() for a list that has no cell with edge functions, and none of
      /// an absorbing layer.
      decltype(update) update_interior;

      /// The same for a list that has only cells of absorbing layers.
      decltype(update) update_absorbing;

      /// update() for a list of cells that store elements of cut cells.
      decltype(update) update_cut;

      /// The curl terms of `L source` on an element, and by E and H the mean
      /// square of the tangential flux corrections times area over volume.
      void (*element_rate)(const Table  &table,
                           std::uint32_t element,
                           const Number *source,
                           Number       *block,
                           double        corrections[2]);

      /// One stage of a StatePair on @p size numbers of a field, whose own
      /// update is done. Its block lies @p distance numbers after the field.
      void (*update_states)(const StatePair &pair,
                            std::size_t      size,
                            std::size_t      distance,
                            const Number    *source,
                            const Number    *base,
                            Number          *result,
                            double           step);

      /// Adds @p scale times the weighted sum of @p n_profiles arrays of @p
      /// size numbers, which follow each other.
      void (*add_profiles)(const double *profiles,
                           const double *weights,
                           std::size_t   n_profiles,
                           std::size_t   size,
                           double        scale,
                           Number       *result);

      /// The transpose: adds the product of each array with the @p numbers.
      void (*add_products)(const double *profiles,
                           const Number *numbers,
                           std::size_t   n_profiles,
                           std::size_t   size,
                           double       *sums);

      /// For each face of an element that lies in a cell's face, the mean
      /// square of the tangential E that the flux gives it.
      void (*face_squares)(const Table  &table,
                           std::uint32_t element,
                           const Number *source,
                           double       *squares);
    };

    /// The vectorised routines, compiled once for each instruction set.
    struct Kernels
    {
      const char    *name;      ///< Of the instruction set.
      Sweeps<double> in_double; ///< For double precision.
      Sweeps<float>  in_single; ///< For single precision.

      /// Applies a matrix along each axis of a block and adds the result to
      /// @p out. A null matrix pads with zeros or cuts.
      void (*add_transformed)(const double         *in,
                              Extents               n_in,
                              const Matrix1D *const matrices[3],
                              Extents               n_out,
                              double               *out);
    };

    /// The kernels that this processor can run, the fastest first, ended by a
    /// null pointer.
    const Kernels *const *
    available();

    /// The fastest kernels, or those that the environment variable
    /// HPMAXWELL_KERNELS names.
    const Kernels &
    selected();

    /// The selected routines for a precision.
    template <typename Number>
    const Sweeps<Number> &
    sweeps()
    {
      if constexpr (sizeof(Number) == sizeof(double))
        return selected().in_double;
      else
        return selected().in_single;
    }
  } // namespace kernels
} // namespace hpmaxwell
