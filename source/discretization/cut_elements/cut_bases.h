#pragma once

#include "discretization/cut_geometry/cut_geometry.h"
#include "moments.h"
#include "panel_matrix.h"

namespace hpmaxwell
{
  /// The polynomials of an element up to a degree. Their mean square on it is
  /// one, so the mass matrix is its volume, and a lower degree is a leading
  /// part.
  struct ElementBasis
  {
    ElementBasis(const Frame   &frame,
                 const Moments &moments,
                 unsigned int   degree);
    ElementBasis(const ElementBasis &) = delete;

    /// The first @p n at a point.
    void
    evaluate(const Point &point, unsigned int n, double *values) const;

    /// The coefficients of the frame's products that make up a field of @p n
    /// modes.
    std::vector<double>
    in_frame(const double *modes, unsigned int n) const;

    const Frame          frame;
    const unsigned int   degree;
    Matrix               coefficients; ///< Of the frame's products, by rows.
    kernels::DenseMatrix derivatives[3] = {};

  private:
    PanelMatrix storage[3];
  };

  /// The matrices of a face up to a degree; see kernels::ElementFace.
  struct FaceBasis
  {
    unsigned int         degree     = 0;
    kernels::DenseMatrix traces[2]  = {}; ///< By side.
    kernels::DenseMatrix normals[3] = {};
    kernels::DenseMatrix from_patch = {};
    PanelMatrix          storage[6];

    /// If it fills part of a patch: its polynomials, as rows of the factors of
    /// the products on a frame.
    Frame  frame{};
    Matrix polynomials;
  };

  /// Computes the matrices of elements and faces when a degree is first needed,
  /// and keeps them.
  class CutBases
  {
  public:
    /// @p geometry must outlive it.
    explicit CutBases(const CutGeometry &geometry);

    /**
     * Computes, on all threads, what a Space needs. @p n_modes has the degree
     * plus one of each box, or zero if this process has no use for it. The
     * boxes that are @p own get all their faces and their rates, and others
     * only their patches.
     */
    void
    prepare(const std::vector<std::uint8_t> &n_modes,
            const std::vector<bool>         &own,
            const Communicator              &communicator);

    /// The frame of an element's polynomials: the one that was stored, or else
    /// one that fits it. No two threads may ask for the same element.
    const Frame &
    frame(std::uint32_t e);

    /// A later prepare() may replace it, but changes none of its numbers.
    const std::shared_ptr<const ElementBasis> &
    element(const std::uint32_t e) const
    {
      return elements[e].basis;
    }

    /// Likewise.
    const std::shared_ptr<const FaceBasis> &
    face(const std::uint32_t f) const
    {
      return faces[f].basis;
    }

    /// What \f$(p+1)(p+2)/h\f$ is to a whole cell, summed over two axes.
    double
    rate(const std::uint32_t e, const unsigned int degree) const
    {
      return elements[e].rates[degree];
    }

    /// The work of a stage on an element, in the modes of a whole cell.
    unsigned int
    cost(std::uint32_t e, unsigned int degree) const;

  private:
    template <typename Basis>
    struct Entry
    {
      std::optional<Frame>         frame;
      Moments                      moments;
      std::shared_ptr<const Basis> basis;
    };

    struct ElementEntry : Entry<ElementBasis>
    {
      std::array<double, max_degree + 1> rates{};
    };

    Surface
    boundary_of(std::uint32_t e) const;
    void
    extend_element(std::uint32_t e, unsigned int degree);
    void
    extend_face(std::uint32_t f, unsigned int degree);

    const CutGeometry            &geometry;
    std::vector<ElementEntry>     elements;
    std::vector<Entry<FaceBasis>> faces;
  };

  /// Measures CutBases::rate() from the matrices of an element and its faces.
  double
  measure_rate(const CutGeometry &geometry,
               const CutBases    &bases,
               std::uint32_t      element,
               unsigned int       degree);
} // namespace hpmaxwell
