#pragma once

#include <optional>

#include "pencil.h"

namespace hpmaxwell
{
  /// One mode, or several degenerate ones, at one wavenumber of vacuum.
  struct Eigenspace
  {
    /// The mean propagation constant.
    Complex
    beta() const
    {
      return betas.trace() / double(betas.rows());
    }

    double           k;
    Eigen::MatrixXcd vectors; ///< Orthonormal columns.
    Eigen::MatrixXcd betas;   ///< The pencil, restricted to these.
  };

  /// Where to look for modes.
  struct SearchRange
  {
    double index_of_materials = 0; ///< The highest index, without conduction.

    /// A bound on the magnitude of their effective indices. Slow waves pass the
    /// other one.
    double index_of_modes = 0;

    double width = 0; ///< The diagonal of the cross-section.
  };

  /// The modes that travel towards +z, by falling propagation constant. Each
  /// search ends after @p limit modes.
  std::vector<Eigenspace>
  travelling_modes(const Pencil       &pencil,
                   double              k,
                   const SearchRange  &range,
                   unsigned int        limit,
                   const Communicator &communicator);

  /// What becomes of @p modes at another wavenumber, where the propagation
  /// constant is near a @p guess. It is empty if they do not converge.
  std::optional<Eigenspace>
  continue_modes(const Pencil       &pencil,
                 const Eigenspace   &modes,
                 double              k,
                 Complex             guess,
                 const Communicator &communicator);
} // namespace hpmaxwell
