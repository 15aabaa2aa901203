#pragma once

#include "cross_section.h"
#include "section_matrices.h"

namespace hpmaxwell
{
  /// A straight piece of a wall. In one dimension it is a point.
  struct WallSegment
  {
    std::array<Point, 2> ends;
    Point                normal; ///< Into the metal.
    std::uint32_t        cell, element;
    double               length;
  };

  /// The metal around the field of a cross-section: its conductors, and the
  /// parts of the port's rim that are a wall for the mode alone.
  class SectionWalls
  {
  public:
    /// The arguments must outlive it.
    SectionWalls(const CrossSection &section, const SectionMatrices &matrices);

    /**
     * For modes of unit energy, the Hermitian form of the part by which the
     * open rim changes their impedance. That is half the energy density on the
     * rim times its distance, if the field falls off as that of a dipole.
     */
    Eigen::MatrixXcd
    rim_effect(const Eigen::MatrixXcd &modes) const;

    /// Its rows give the current along each conductor, the smallest first. The
    /// largest is the ground, and is left out.
    Eigen::MatrixXd currents;

  private:
    const CrossSection      &section;
    const SectionMatrices   &matrices;
    std::vector<WallSegment> segments;
  };
} // namespace hpmaxwell
