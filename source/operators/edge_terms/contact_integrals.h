#pragma once

#include <hpmaxwell/kernels/table.h>

#include "discretization/edge_functions/edge_samples.h"

namespace hpmaxwell
{
  /// The face integrals of a cell's edge functions on a contact, which is a
  /// rectangle in a face with a single neighbour or wall beyond it.
  ///
  /// A function's trace is split into its projection onto the rectangle's
  /// polynomials, and a remainder. The projection enters the flux as any other
  /// trace does. The remainder is orthogonal to those polynomials, so it
  /// couples only to other edge functions. On a face that contains its edge it
  /// may not be square-integrable, so it is penalised only on the faces that
  /// the edge pierces.
  struct ContactIntegrals
  {
    /// The second basis is that of the cell beyond, or null. The rectangle has
    /// the modes @p n.
    ContactIntegrals(const std::array<const EdgeBasis *, 2> &bases,
                     const std::array<Window, 2>            &windows,
                     const Extents                          &n,
                     unsigned int                            axis);

    ContactIntegrals(const ContactIntegrals &) = delete;

    const std::uint64_t serial; ///< No other integrals have this number.

    EdgeMoments moments;

    /// The same for the kernels, with the first mode of each edge.
    std::vector<std::pair<unsigned int, kernels::EdgeTrace>> traces;

    /// An entry of a matrix. Nine in ten are zero, and are left out.
    struct Mean
    {
      std::uint32_t row, column;
      double        value;
    };

    /// The means of the own functions with those of either basis:
    /// cross_product() and the tangential scalar product of the rests.
    std::array<std::vector<Mean>, 2> crossed, penalized;

    std::vector<Mean> projections_crossed; ///< Of the own functions.

    std::array<unsigned int, 2> n_numbers{}; ///< Of both bases, or zero.

  private:
    void
    tabulate(const EdgeBasis &basis, const Window &window, unsigned int axis);

    std::vector<std::vector<double>> in_double;
    std::vector<std::vector<float>>  in_single;
  };
} // namespace hpmaxwell
