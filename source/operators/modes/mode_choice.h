#pragma once

#include "eigenmodes.h"
#include "section_walls.h"

namespace hpmaxwell
{
  /// One mode of a cross-section.
  struct GuidedMode
  {
    Eigenspace       eigenspace; ///< That it lies in.
    Eigen::VectorXcd vector;     ///< It has unit power.
    double           rim_effect; ///< See SectionWalls.

    /// For a TEM or quasi-TEM mode, the weights of the unknowns in its current.
    /// It is empty for any other.
    Eigen::VectorXd current;
  };

  /// Numbers the modes of a port, and gives each a sign that no mesh changes.
  class ModeChoice
  {
  public:
    /// The arguments must outlive it.
    ModeChoice(const Port            &port,
               const CrossSection    &section,
               const SectionMatrices &matrices);

    /// The modes that travel at a wavenumber, as far as the port's own and a
    /// few more. Those that owe their existence to the rim are left out.
    std::vector<GuidedMode>
    modes(double k);

    /// Whether modes() has left any out.
    bool has_rim_modes = false;

  private:
    Eigen::MatrixXcd
    without_rim_modes(const Eigenspace &eigenspace);
    Eigen::VectorXcd
    pick(const Eigen::MatrixXcd &modes, bool is_polarized);
    const Eigen::VectorXd &
    test_field(unsigned int number);
    Eigen::VectorXd
    overlap_with(const std::function<Point(const Point &)> &field) const;
    Eigen::VectorXd
    signal_current(const Eigen::VectorXcd &mode) const;

    const Port                  &port;
    const CrossSection          &section;
    const SectionMatrices       &matrices;
    const SectionWalls           walls;
    std::vector<Eigen::VectorXd> test_fields;
  };
} // namespace hpmaxwell
