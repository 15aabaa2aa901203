#pragma once

#include <hpmaxwell/discretization/sampling.h>

#include "operators/system/system_matrices.h"
#include "pencil.h"

namespace hpmaxwell
{
  /// The matrices of the upwind operator on a port's cross-section, arranged as
  /// the Pencil whose eigenvectors are its modes.
  class SectionMatrices : public SystemMatrices
  {
  public:
    explicit SectionMatrices(const std::shared_ptr<const Space> &space);

    Pencil pencil;

    /// Ones at the unknowns of the transverse E, or H, and otherwise zeros.
    std::array<Eigen::VectorXd, 2> transverse;
  };
} // namespace hpmaxwell
