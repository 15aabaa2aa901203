#pragma once

#include <hpmaxwell/kernels/table.h>

#include "discretization/edge_functions/edge_samples.h"

namespace hpmaxwell
{
  /**
   * What the flux needs of a cell's edge functions, on a rectangle where it has
   * one thing beyond a face.
   *
   * Their traces are split into a projection onto the rectangle's polynomials,
   * which enters the flux as any trace does, and a rest that meets only other
   * edge functions. The rest may not have a square on a face that holds its
   * edge, so it has a penalty only on those that the edge crosses.
   */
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
