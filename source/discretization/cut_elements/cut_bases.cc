#include "cut_bases.h"

#include "discretization/cut_geometry/cut_record.h"

namespace hpmaxwell
{
  namespace
  {
    /// The rectangle of a patch, with its axes in the order x, y, z.
    Frame
    patch_frame(const Grid &grid, const CellId &id, const unsigned int side)
    {
      const Box box = grid.box(id);
      Frame     frame{0, box.center(), {}};
      frame.center[side / 2] = (side % 2 ? box.upper : box.lower)[side / 2];
      for (unsigned int d = 0; d < grid.dim; ++d)
        if (d != side / 2)
          frame.axes[frame.dim++][d] = 2 / box.size()[d];
      return frame;
    }

    /// Orthonormal polynomials on a face, in order of degree. They come from
    /// the Legendre products of the face's frame by Gram-Schmidt's process. On
    /// a curved face some products nearly depend on the earlier ones, and are
    /// dropped.
    class FacePolynomials
    {
    public:
      /// With @p in_plane they do not vary along the frame's last axis.
      FacePolynomials(const Frame       &frame,
                      const Moments     &moments,
                      const unsigned int degree,
                      const bool         in_plane)
        : frame(frame)
        , set(TotalDegree::of(frame.dim))
        , degree(degree)
        , in_plane(in_plane)
        , basis(set.gram(moments.means[0], set.size(degree + 1)),
                [&](const unsigned int m) {
                  return !in_plane || set.modes[m][frame.dim - 1] == 0;
                })
      {
        for (unsigned int m = 0; m < set.size(degree + 1); ++m)
          {
            if (basis.coefficients[m][m] != 0)
              kept.push_back(m);
            rows[set.degree(m)] = kept.size();
          }
      }

      /// The matrix that projects polynomials onto these. Its columns are the
      /// Legendre products of an @p other frame or, if @p coefficients are
      /// given, the combinations of those products that its rows list. The
      /// products are first written in the face's own frame, where their means
      /// with these polynomials are known.
      Matrix
      traces(const Frame &other, const Matrix *coefficients) const
      {
        const TotalDegree &from = TotalDegree::of(other.dim);
        const unsigned int n    = from.size(degree + 1);
        const Matrix change = TotalDegree::change_frame(other, frame, degree);
        Matrix       products(n, kept.size()), result(kept.size(), n);
        for (unsigned int m = 0; m < n; ++m)
          // A full set spans the trace of each degree, so later ones are
          // orthogonal to it.
          for (unsigned int k = 0;
               k < (in_plane ? kept.size() : rows[from.degree(m)]);
               ++k)
            for (unsigned int t = 0; t < set.size(from.degree(m) + 1); ++t)
              products[m][k] += change[m][t] * basis.products[kept[k]][t];

        std::vector<double> column(kept.size());
        for (unsigned int i = 0; i < n; ++i)
          {
            std::fill(column.begin(), column.end(), 0);
            for (unsigned int m = coefficients ? 0 : i; m <= i; ++m)
              for (unsigned int k = 0; k < kept.size(); ++k)
                column[k] +=
                  (coefficients ? (*coefficients)[i][m] : 1) * products[m][k];
            for (unsigned int k = 0; k < kept.size(); ++k)
              result[k][i] = column[k];
          }
        return result;
      }

      /// The means of the products of these polynomials, times a weight whose
      /// @p moments are given. With a component of the normal as the weight,
      /// this is the matrix that multiplies a trace by it.
      Matrix
      weighted(const std::vector<double> &moments) const
      {
        const unsigned int n    = set.size(degree + 1);
        const Matrix       gram = set.gram(moments, n);
        Matrix             result(kept.size(), kept.size());
        for (unsigned int k = 0; k < kept.size(); ++k)
          {
            std::vector<double> row(kept[k] + 1);
            for (unsigned int i = 0; i < row.size(); ++i)
              for (unsigned int m = 0; m < row.size(); ++m)
                row[m] += basis.coefficients[kept[k]][i] * gram[i][m];
            for (unsigned int l = 0; l <= k; ++l)
              {
                for (unsigned int m = 0; m <= kept[l]; ++m)
                  result[k][l] += basis.coefficients[kept[l]][m] * row[m];
                result[l][k] = result[k][l];
              }
          }
        return result;
      }

      /// The factors of the frame's products in each, by rows.
      Matrix
      coefficients() const
      {
        Matrix result(kept.size(), basis.coefficients.n_columns);
        for (unsigned int k = 0; k < kept.size(); ++k)
          std::copy_n(basis.coefficients[kept[k]], kept[k] + 1, result[k]);
        return result;
      }

      PanelMatrix::Rows rows{};

    private:
      const Frame              &frame;
      const TotalDegree        &set;
      const unsigned int        degree;
      const bool                in_plane;
      const Orthonormal         basis;
      std::vector<unsigned int> kept;
    };
  } // namespace

  ElementBasis::ElementBasis(const Frame       &frame,
                             const Moments     &moments,
                             const unsigned int degree)
    : frame(frame)
    , degree(degree)
  {
    // Make the frame's Legendre products orthonormal on the element. Doing so
    // in order of degree keeps the basis hierarchical.
    const TotalDegree &set = TotalDegree::of(frame.dim);
    const unsigned int n   = set.size(degree + 1);
    Orthonormal        basis(set.gram(moments.means[0], n),
                      [](unsigned int) { return true; });
    coefficients = std::move(basis.coefficients);

    // Entry (i, j) of a derivative matrix is the mean of polynomial i times the
    // derivative of polynomial j. That derivative has a lower degree, so only
    // the rows below j's degree are not zero.
    PanelMatrix::Rows rows{};
    for (unsigned int q = 0; q <= degree; ++q)
      rows[q] = set.size(q);
    for (unsigned int d = 0; d < frame.dim; ++d)
      {
        Matrix matrix(n, n);
        for (unsigned int j = 0; j < n; ++j)
          {
            const std::vector<double> slope = set.derivative(
              coefficients[j],
              j + 1,
              {frame.axes[0][d], frame.axes[1][d], frame.axes[2][d]});
            for (unsigned int i = 0; i < rows[set.degree(j)]; ++i)
              for (unsigned int m = 0; m < rows[set.degree(j)]; ++m)
                matrix[i][j] += basis.products[i][m] * slope[m];
          }
        derivatives[d] = storage[d].pack(matrix, rows);
      }
  }

  void
  ElementBasis::evaluate(const Point       &point,
                         const unsigned int n,
                         double            *values) const
  {
    TotalDegree::of(frame.dim).evaluate(frame, point, n, values);

    // The coefficients are lower triangular, so this works in place from the
    // last row up.
    for (unsigned int i = n; i-- > 0;)
      {
        double sum = 0;
        for (unsigned int m = 0; m <= i; ++m)
          sum += coefficients[i][m] * values[m];
        values[i] = sum;
      }
  }

  std::vector<double>
  ElementBasis::in_frame(const double *modes, const unsigned int n) const
  {
    std::vector<double> result(n_components * n);
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int m = 0; m <= i; ++m)
        for (unsigned int c = 0; c < n_components; ++c)
          result[n_components * m + c] +=
            coefficients[i][m] * modes[n_components * i + c];
    return result;
  }

  CutBases::CutBases(const CutGeometry &geometry)
    : geometry(geometry)
    , elements(geometry.elements.size())
    , faces(geometry.faces.size())
  {
    for (std::uint32_t b = 0; b < geometry.boxes.size(); ++b)
      {
        const std::vector<Frame> &frames =
          geometry.record->cells.at(geometry.ids[b]).frames;
        for (std::uint32_t e = 0; e < frames.size(); ++e)
          elements[geometry.boxes[b].first_element + e].frame = frames[e];
      }
  }

  /// The element's closed surface, facing outwards. Where it is the second
  /// element of a face, the triangles are reversed, and moved back if the face
  /// is periodic.
  Surface
  CutBases::boundary_of(const std::uint32_t e) const
  {
    return [this, e](const std::function<void(const Facet &)> &visit) {
      for (const auto &[f, side] : geometry.elements[e].faces)
        for (const auto &[a, b, c] : geometry.faces[f].triangles)
          if (const Point &shift = geometry.faces[f].shift; side == 1)
            visit({a - shift, c - shift, b - shift});
          else
            visit({a, b, c});
    };
  }

  const Frame &
  CutBases::frame(const std::uint32_t e)
  {
    std::optional<Frame> &known = elements[e].frame;
    if (!known)
      known = fit_frame(boundary_of(e), geometry.grid.dim, {});
    return *known;
  }

  void
  CutBases::extend_element(const std::uint32_t e, const unsigned int degree)
  {
    ElementEntry &entry = elements[e];
    entry.moments.extend(boundary_of(e),
                         frame(e),
                         Moments::Over::volume,
                         degree);
    entry.basis =
      std::make_shared<ElementBasis>(frame(e), entry.moments, degree);
  }

  void
  CutBases::extend_face(const std::uint32_t f, const unsigned int degree)
  {
    const CutFace &face = geometry.faces[f];
    const Surface  surface =
      [&](const std::function<void(const Facet &)> &visit) {
        std::for_each(face.triangles.begin(), face.triangles.end(), visit);
      };

    // A curved wall carries only the penalty, for which any polynomials will
    // do, so it takes the fewer ones of a plane. Between two elements they must
    // span the traces exactly, or a constant field would not stay constant.
    const bool is_curved_wall = !face.is_planar && face.elements[1] == none;
    Entry<FaceBasis> &entry   = faces[f];
    if (face.fills_patch)
      {
        // On a whole rectangle the Legendre products are orthonormal already,
        // and all moments but the first vanish.
        entry.frame = patch_frame(geometry.grid, face.patches[0], face.side);
        entry.moments.means[0].resize(
          TotalDegree::of(entry.frame->dim).size(2 * degree + 1));
        entry.moments.means[0][0] = 1;
      }
    else
      {
        if (!entry.frame)
          {
            entry.frame =
              fit_frame(surface,
                        geometry.grid.dim,
                        face.is_planar || is_curved_wall ? face.normal :
                                                           Point());
            entry.frame->dim -= face.is_planar;
          }
        entry.moments.extend(surface,
                             *entry.frame,
                             face.is_planar ?
                               Moments::Over::surface :
                               Moments::Over::surface_and_normals,
                             degree);
      }

    const FacePolynomials polynomials(*entry.frame,
                                      entry.moments,
                                      degree,
                                      is_curved_wall);
    const auto            basis = std::make_shared<FaceBasis>();
    basis->degree               = degree;
    for (const unsigned int side : {0, 1})
      if (face.elements[side] != none)
        {
          const ElementBasis &own   = *element(face.elements[side]);
          Frame               moved = own.frame;
          moved.center              = moved.center + side * face.shift;
          basis->traces[side]       = basis->storage[side].pack(
            polynomials.traces(moved, &own.coefficients), polynomials.rows);
        }
    for (unsigned int d = 0; d < geometry.grid.dim && !face.is_planar; ++d)
      basis->normals[d] = basis->storage[2 + d].pack(
        polynomials.weighted(entry.moments.means[1 + d]), polynomials.rows);
    if (face.side != none && !face.fills_patch)
      {
        basis->from_patch =
          basis->storage[5].pack(polynomials.traces(patch_frame(geometry.grid,
                                                                face.patches[0],
                                                                face.side),
                                                    nullptr),
                                 polynomials.rows);
        basis->frame       = *entry.frame;
        basis->polynomials = polynomials.coefficients();
      }
    entry.basis = basis;
  }

  void
  CutBases::prepare(const std::vector<std::uint8_t> &n_modes,
                    const std::vector<bool>         &own,
                    const Communicator              &communicator)
  {
    // Find the degree that each matrix needs. A face needs the higher one of
    // its two elements, and both elements' bases must then reach that too.
    std::vector<std::uint8_t> of_elements(elements.size()),
      of_faces(faces.size());
    for (std::uint32_t e = 0; e < elements.size(); ++e)
      of_elements[e] = n_modes[geometry.elements[e].box];
    for (std::uint32_t f = 0; f < faces.size(); ++f)
      if (const CutFace &face = geometry.faces[f]; !face.is_negligible)
        {
          const std::uint32_t first  = face.elements[0],
                              second = face.elements[face.elements[1] != none];
          const std::uint32_t a      = geometry.elements[first].box,
                              b      = geometry.elements[second].box;
          if (own[a] || own[b] || face.beyond == CutFace::Beyond::cells)
            of_faces[f] = std::max(n_modes[a], n_modes[b]);
          for (const std::uint32_t e : {first, second})
            of_elements[e] = std::max(of_elements[e], of_faces[f]);
        }

    const auto for_each = [&](const std::size_t n, const auto &work) {
      communicator.in_parallel(
        n, 4, [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t i = begin; i < end; ++i)
            work(i);
        });
    };
    for_each(elements.size(), [&](const std::uint32_t e) {
      if (of_elements[e] > (element(e) ? element(e)->degree + 1 : 0))
        extend_element(e, of_elements[e] - 1);
    });
    for_each(faces.size(), [&](const std::uint32_t f) {
      if (of_faces[f] > (face(f) ? face(f)->degree + 1 : 0))
        extend_face(f, of_faces[f] - 1);
    });
    for_each(elements.size(), [&](const std::uint32_t e) {
      if (const std::uint32_t box = geometry.elements[e].box; own[box])
        if (double &known = elements[e].rates[n_modes[box] - 1]; known == 0)
          known = measure_rate(geometry, *this, e, n_modes[box] - 1);
    });
  }

  unsigned int
  CutBases::cost(const std::uint32_t e, const unsigned int degree) const
  {
    // A face takes three products with matrices that are two thirds full, and a
    // mode of a whole cell takes as long as twenty of their entries.
    const unsigned int dim = geometry.grid.dim;
    return (geometry.elements[e].faces.size() + dim) *
           (4 + n_total_modes(dim, degree + 1) *
                  n_total_modes(dim - 1, degree + 1) / 10);
  }
} // namespace hpmaxwell
