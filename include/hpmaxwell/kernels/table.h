#pragma once

#include <hpmaxwell/basis/legendre.h>

namespace hpmaxwell
{
  /// A mode holds six numbers, in the order Ex, Hx, Ey, Hy, Ez, Hz: the curl
  /// then exchanges pairs, which suits every vector unit.
  constexpr unsigned int n_components = 6;

  /// The place of a component of E within a mode.
  constexpr unsigned int
  electric(const unsigned int axis)
  {
    return 2 * axis;
  }

  /// The place of a component of H within a mode.
  constexpr unsigned int
  magnetic(const unsigned int axis)
  {
    return 2 * axis + 1;
  }

  /// The flat description of a mesh that the time loop works from. Offsets
  /// count modes. Face 2d is the lower one along axis d, and 2d + 1 the upper.
  namespace kernels
  {
    /**
     * A numerical flux. With the jump j from a cell's trace to the exterior
     * one, the value on the face exceeds the trace by the flux correction
     * \f$\delta = w j + q A_n j\f$, where
     * \f$A_n (E, H) = (n \times H, -n \times E)\f$.
     */
    struct Coupling
    {
      double weight[2];  ///< w for E and for H.
      double penalty[2]; ///< q for E and for H.
    };

    /// The zeros that a matrix of a 3D element has whatever its shape. The
    /// kernels have unrolled products for these.
    enum class Pattern : std::uint8_t
    {
      general,    ///< None that they know.
      trace,      ///< On a flat face, no mode has a trace of a higher degree.
      derivative, ///< That of a mode has a lower degree.
      wall_trace, ///< A curved wall has as many modes, and no zeros.
      wall_normal ///< Between those modes.
    };

    /// The rows of such a matrix, for the modes of a degree below @p n.
    constexpr unsigned int
    n_rows_of(const Pattern pattern, const unsigned int n)
    {
      return pattern == Pattern::derivative ? n_total_modes(3, n - 1) :
                                              n_total_modes(2, n);
    }

    /// Its columns.
    constexpr unsigned int
    n_columns_of(const Pattern pattern, const unsigned int n)
    {
      return n_total_modes(pattern == Pattern::wall_normal ? 2 : 3, n);
    }

    /// The first pair of columns that is not zero in one of its panels.
    constexpr unsigned int
    first_column_of(const Pattern pattern, const unsigned int panel)
    {
      if (pattern != Pattern::trace && pattern != Pattern::derivative)
        return 0;
      unsigned int n = 1;
      while (n_rows_of(pattern, n) <= 4 * panel)
        ++n;
      return n_total_modes(3, n - 1) / 2 * 2;
    }

    /**
     * A small matrix of a cut cell, in panels of four rows. A panel holds its
     * columns one after the other, from the first pair that is not zero. Its
     * leading rows and columns are the matrix of a lower degree.
     */
    struct DenseMatrix
    {
      const double *in_double;              ///< The panels.
      const float  *in_single;              ///< The same.
      std::uint8_t  n_columns;              ///< That are stored.
      std::uint8_t  n_rows[max_degree + 1]; ///< That count, by degree.
      std::uint8_t  first_column[max_element_modes / 4]; ///< By panel.
      Pattern       pattern; ///< That the rows and first columns follow.
    };

    /// One summand of the exterior trace on a face: the trace of a block of
    /// modes, projected onto the face.
    struct Term
    {
      const Matrix1D *overlap[2]; ///< Along the face's axes; null is identity.
      std::uint32_t   offset;     ///< Of the block.
      std::uint32_t   coupling;   ///< Applied to the summand, unless it is 0.
      Extents         n;          ///< Of the block.
      std::uint8_t    side;       ///< The block's lower (0) or upper (1) face.

      /// If not zero, the block is an element of a cut cell, and this is an
      /// index into Table::traces. @p n then has its degree plus one.
      std::uint32_t trace = 0;

      /// As `side`: the block holds edge functions, `trace` is an index into
      /// Table::edge_traces, and `n` has the modes of that trace.
      static constexpr std::uint8_t of_edge = 2;
    };

    /// A face. Without terms, the exterior trace is zero.
    struct Face
    {
      std::uint32_t first_term; ///< An index into Table::terms.
      std::uint32_t n_terms;    ///< How many follow.
      std::uint32_t coupling;   ///< An index into Table::couplings.
    };

    /// What fills a cell.
    struct Medium
    {
      double inverse[2]; ///< One over permittivity, one over permeability.
      double loss;       ///< Conductivity over permittivity.
      double stretch[3]; ///< \f$\sigma_d\f$ of an absorbing layer, or zero.
      double shift[3];   ///< Its frequency shift \f$\alpha_d\f$, or zero.
      bool   absorbs;    ///< Whether any axis is stretched.
    };

    /// A cell. One more block of modes follows its field for each axis that is
    /// stretched.
    struct Cell
    {
      double        inverse_size[3]; ///< One over the stretched edge lengths.
      std::uint32_t offset;          ///< Of its field.
      std::uint32_t medium;          ///< An index into Table::media.
      Face          faces[6];        ///< The first 2 dim are used.
      Extents       n;               ///< Degree plus one.

      /// If not zero, an index into Table::edge_cells.
      std::uint32_t edges = 0;
    };

    /// Stands for a missing index.
    constexpr std::uint32_t no_index = ~0U;

    /**
     * A face of an element of a cut cell. It has polynomials of its own, with
     * the mean square one, and traces are coefficients of these. The exterior
     * trace is the sum of what an element beyond and the terms of a patch give.
     */
    struct ElementFace
    {
      const DenseMatrix *own;     ///< Takes the element's trace.
      const DenseMatrix *other;   ///< Takes that of an element beyond, or null.
      const DenseMatrix *normals; ///< If curved: three, times its components.

      /// Takes the patch's Legendre modes, in order of total degree. It is null
      /// if these are the face's polynomials.
      const DenseMatrix *from_patch;

      double normal[3]; ///< If flat; otherwise the sign of `normals`, thrice.
      double scale;     ///< Its area over the element's volume.
      std::uint32_t coupling;     ///< An index into Table::couplings.
      std::uint32_t other_offset; ///< Of the element beyond.
      std::uint32_t patch;        ///< An index into Table::cells, or no_index.
      std::uint8_t  other_degree; ///< Of the element beyond.
      std::uint8_t  side;         ///< The face of a cell that it lies in, or 6.

      /// Multiplies the E of the element beyond. It is below one across a film,
      /// which only a face in a cell's face can have.
      double        transmission;
      std::uint32_t cut_face; ///< Its number in the geometry.
    };

    /// An element of a cut cell. Its polynomials have a total degree, and the
    /// mean square one.
    struct Element
    {
      const DenseMatrix *derivatives;      ///< Along each axis.
      double             inverse_kappa[3]; ///< Of an absorbing layer, or one.
      std::uint32_t      offset;           ///< Of its field.
      std::uint32_t      block_size;       ///< From that to its next block.
      std::uint32_t      medium;           ///< An index into Table::media.
      std::uint32_t      first_face; ///< An index into Table::element_faces.
      std::uint32_t      n_faces;    ///< How many follow.
      std::uint8_t       degree;     ///< The total one.
    };

    /// The tangential trace of the functions of one edge, projected onto the
    /// polynomials of a rectangle in a face.
    struct EdgeTrace
    {
      /// The modes across the edge: along both axes of the rectangle if the
      /// edge is normal to it, and else along one. A second table may follow,
      /// for the second function along the edge.
      const double *in_double;
      const float  *in_single; ///< The same.

      /// From the modes along the edge to those of the rectangle, which has one
      /// along its normal. Null pads with zeros.
      const Matrix1D *along;

      std::uint8_t n_tables; ///< One or two.
      std::uint8_t n_modes;  ///< Of the edge.
      std::uint8_t axis;     ///< Of the edge.
    };

    /// Part of a column of a sparse matrix whose rows are a cell's edge
    /// functions: the rows of one mode.
    struct EdgeColumn
    {
      double      values[n_components]; ///< By row.
      std::size_t column;               ///< Counted from the block's first.
      std::size_t mode;                 ///< Of the rows.
    };

    /// An entry of a block matrix: the sparse block that takes the edge
    /// functions of one cell. Cells that are alike point to the same numbers.
    struct EdgeEntry
    {
      const EdgeColumn *begin;  ///< In pairs of one mode, sorted by mode.
      const EdgeColumn *end;    ///< Of these.
      std::uint32_t     offset; ///< Of the modes that it takes.
    };

    /// A rectangle in a face, beyond which polynomials are finer than the
    /// cell's.
    struct EdgeContact
    {
      std::uint32_t correction; ///< The Cell whose terms add up to the flux's.
      Face          traces;     ///< The own edge functions on it.
      double        share;      ///< Of the face.
      std::uint8_t  face;       ///< Of the cell.
    };

    /**
     * The edge functions of a cell. They are orthogonal to its polynomials, and
     * so to the curls of these: the two meet only in the flux corrections.
     */
    struct EdgeCell
    {
      std::uint32_t offset;        ///< Of their modes; those of a layer follow.
      std::uint32_t n_modes;       ///< Of the field.
      std::uint32_t traces;        ///< The Cell whose terms add up to theirs.
      std::uint32_t first_contact; ///< An index into Table::edge_contacts.
      std::uint32_t n_contacts;    ///< How many follow.
      std::uint8_t  divided_faces; ///< Those that have contacts, as bits.

      /// Bounds in Table::edge_entries of three matrices: what projected traces
      /// leave of the operator, its part along a stretched axis, and the
      /// inverse of the mass unless that is one.
      std::uint32_t entries[4];
    };

    /**
     * Two linear states for each component of a field u, which take the places
     * of E and H in a block: \f$x' = b_x u - d_x x - w y\f$ and
     * \f$y' = b_y u - d_y y + w x\f$. They add \f$c_x x + c_y y + e u\f$ to u'.
     */
    struct StatePair
    {
      double       input[2];  ///< b.
      double       decay[2];  ///< d.
      double       turn;      ///< w.
      double       output[2]; ///< c.
      double       direct;    ///< e.
      unsigned int field;     ///< u is E for 0, and H for 1.
    };

    /// The arrays.
    struct Table
    {
      unsigned int    dim;       ///< Axes from dim on have no derivative.
      const Cell     *cells;     ///< By cell.
      const Term     *terms;     ///< See Face.
      const Coupling *couplings; ///< See Face and Term.
      const Medium   *media;     ///< See Cell.

      /// By own cell, and the end: where its elements start. Null without cut
      /// cells.
      const std::uint32_t      *first_element = nullptr;
      const Element            *elements      = nullptr; ///< See above.
      const ElementFace        *element_faces = nullptr; ///< See Element.
      const DenseMatrix *const *traces        = nullptr; ///< See Term.

      const EdgeCell    *edge_cells    = nullptr; ///< See Cell.
      const EdgeTrace   *edge_traces   = nullptr; ///< See Term.
      const EdgeContact *edge_contacts = nullptr; ///< See EdgeCell.
      const EdgeEntry   *edge_entries  = nullptr; ///< Likewise.
    };
  } // namespace kernels
} // namespace hpmaxwell
