#pragma once

#include "faces.h"

// The curl on an element of a cut cell. Ampere's law is in strong form, and
// Faraday's is its negative transpose. So the operator is skew but for the
// penalty, whatever the errors of the matrices.
namespace // NOLINT: see simd_em_vector.h
{
  /// The curl of one element, with its fluxes. It comes in parts, since an
  /// absorbing layer stretches each axis differently: one for each axis
  /// together with the faces normal to it, and one for the slanted faces.
  ///
  /// With the derivative matrices D_d and each face's trace matrix T, an
  /// element's rates are, before they are divided by the material constants,
  ///   E' = sum_d e_d x D_d H  + sum_faces scale T' (n x (H* - H)),
  ///   H' = sum_d e_d x D_d' E - sum_faces scale T' (n x E*).
  /// The products with transposes are left as tiles, and are summed over their
  /// rows only once all faces are in (see add_transposed()).
  template <typename Number>
  class ElementCurl
  {
  public:
    using V = SimdEMVector<Number>;
    using T = Tile<Number>;

    /// Prepares the curl of the field @p source. If @p corrections is given,
    /// for_parts() adds the squared flux corrections of E and of H to it, and
    /// the parts that it passes on are of no use. If @p squares is given, it
    /// receives the mean square of the tangential E* on each face that is
    /// normal to an axis.
    ElementCurl(const Table   &table,
                const Element &element,
                const Number  *source,
                double        *corrections = nullptr,
                double        *squares     = nullptr)
      : n(n_total_modes(table.dim, element.degree + 1))
      , table(table)
      , element(element)
      , face(table.element_faces + element.first_face)
      , end(face + element.n_faces)
      , source(source)
      , modes(source + std::size_t(element.offset) * n_components)
      , corrections(corrections)
      , squares(squares)
    {
      for (const ElementFace *each = face; each < end; ++each)
        {
          __builtin_prefetch(each->own);
          __builtin_prefetch(each->other);
        }
    }

    /// Calls @p take with the number of each part, 3 for the last, and with a
    /// function that gives its modes. It can be called once.
    template <typename Function>
    HPMAXWELL_INLINED void
    for_parts(const Function &take)
    {
      T           sums[2][max_panels];
      const auto *first = sums[0][0].data(), *second = sums[1][0].data();
      unroll<3>([&](auto axis) HPMAXWELL_INLINED {
        if (unsigned(axis) < table.dim)
          {
            sum_along(axis, sums[0]);
            take(axis, [&](const std::size_t i) HPMAXWELL_INLINED {
              return from_tangential<axis>(first + 4 * i);
            });
          }
      });
      const unsigned int fields = face < end ? sum_slanted(sums) : 0;
      if (fields == 0)
        return;
      take(3, [&](const std::size_t i) HPMAXWELL_INLINED {
        const V e = V::template gather<0, 4, 1, 4, 2, 4>(first + 4 * i);
        return fields == 1 ?
                 e :
                 e + V::template gather<4, 0, 4, 1, 4, 2>(second + 4 * i);
      });
    }

    const unsigned int n; ///< The number of modes.

  private:
    /// E and H as tiles of three components.
    static constexpr Selection<Number> vectors[2] = {{0, 2, 4, 4},
                                                     {1, 3, 5, 5}};

    /// The components of these across each axis, where a row has four numbers
    /// for E and then four for H.
    static constexpr Selection<Number> across[3] = {{1, 2, 5, 6},
                                                    {2, 0, 6, 4},
                                                    {0, 1, 4, 5}};

    /// For the unit vector n along an axis, these times the tangential
    /// components in reverse order are those of (n x H, -n x E).
    HPMAXWELL_INLINED static T
    turn_signs()
    {
      return T::of(1, -1, -1, 1);
    }

    static unsigned int
    n_panels(const unsigned int n_rows)
    {
      return (n_rows + 3) / 4;
    }

    /// Sets @p sums to the part of one axis. Each mode has four numbers: the
    /// components of E and H across the axis.
    __attribute__((noinline)) void
    sum_along(const unsigned int axis, T *sums)
    {
      const DenseMatrix    &matrix = element.derivatives[axis];
      const unsigned int    lower  = n_total_modes(table.dim, element.degree);
      const Columns<Number> own{modes, tangential<Number>[axis]};
      const T               signs = turn_signs();

      // The strong form differentiates H. A derivative has only the `lower`
      // modes.
      T lifted[max_element_modes], rows[max_panels];
      multiply<2, Pattern::derivative>(matrix, lower, n, own, rows);
      for (unsigned int p = 0; 4 * p < lower; ++p)
        {
          const T slopes = T::template pick<4, 4, 1, 0>(rows[p], T{}) * signs *
                           T::leading(lower - 4 * p);
          unroll<4>([&](auto k) HPMAXWELL_INLINED {
            lifted[4 * p + k] = slopes * T::unit(k);
          });
          const T values = own.panel(p, lower);
          rows[p] = T{} - T::template pick<3, 2, 4, 4>(values, T{}) * signs;
        }
      clear(lifted + 4 * n_panels(lower), lifted + 4 * n_panels(n));

      // The weak form applies the transposed derivative to E, which the loop
      // above has put into `rows`.
      add_transposed<2, Pattern::derivative>(
        matrix, lower, n, rows, lifted, face < end ? face->own : nullptr);

      // The faces are sorted by axis. The last argument is only the matrix to
      // prefetch.
      for (; face < end && face->side / 2 == axis; ++face)
        add_upright_face(axis,
                         lifted,
                         axis + 1 < table.dim &&
                             (face + 1 == end || face[1].side / 2 != axis) ?
                           &matrix + 1 :
                           following().own);
      for (unsigned int p = 0; 4 * p < n; ++p)
        sums[p] = T::row_sums(lifted + 4 * p);
    }

    /// The same for E and for H from the slanted faces. Returns how many of the
    /// two it has set.
    __attribute__((noinline)) unsigned int
    sum_slanted(T (*sums)[max_panels])
    {
      T            lifted[2][max_element_modes];
      unsigned int fields = 0;
      for (; face < end; ++face)
        {
          // A perfect conductor has E* = 0, and so adds nothing to Faraday's
          // law. It adds only its penalty to Ampere's, and with the centered
          // flux nothing at all.
          const bool is_wall = !face->other && !corrections;
          if (is_wall && table.couplings[face->coupling].penalty[1] == 0)
            continue;
          for (; fields < 2U - is_wall; ++fields)
            clear(lifted[fields], lifted[fields] + 4 * n_panels(n));
          if (is_wall)
            add_wall(lifted[0]);
          else
            add_interface(lifted);
        }
      for (unsigned int field = 0; field < fields; ++field)
        for (unsigned int p = 0; 4 * p < n; ++p)
          sums[field][p] = T::row_sums(lifted[field] + 4 * p);
      return fields;
    }

    /// The face whose matrices are needed next, or the last.
    const ElementFace &
    following() const
    {
      return *std::min(face + 1, end - 1);
    }

    /// Sets the rows from @p begin to the end of the panel before @p stop to
    /// zero.
    HPMAXWELL_INLINED static void
    clear_rows(T *rows, const unsigned int begin, const unsigned int stop)
    {
      if (begin % 4 != 0)
        rows[begin / 4] = rows[begin / 4] * T::leading(begin % 4);
      clear(rows + n_panels(begin), rows + n_panels(stop));
    }

    /// The trace of the element beyond the face, if there is one.
    template <int size>
    HPMAXWELL_INLINED void
    take_other(const Selection<Number> &selection,
               const unsigned int       n_rows,
               T                       *exterior) const
    {
      const unsigned int rows =
        face->other ?
          std::min<unsigned int>(n_rows,
                                 face->other->n_rows[face->other_degree]) :
          0;
      if (face->other)
        multiply<size, size == 4 ? Pattern::trace : Pattern::general>(
          *face->other,
          rows,
          n_total_modes(table.dim, face->other_degree + 1),
          Columns<Number>{source +
                            std::size_t(face->other_offset) * n_components,
                          selection},
          exterior,
          following().other);
      if (rows < n_rows)
        clear_rows(exterior, rows, n_rows);
    }

    /// The trace of the whole cells beyond a face, which its patch lists as
    /// terms. The modes are put into the order of total degree, which elements
    /// use.
    template <int axis>
    HPMAXWELL_INLINED void
    take_patch(V *total) const
    {
      const auto in_order = [&](const auto &mode) HPMAXWELL_INLINED {
        for (std::size_t degree = 0; degree <= element.degree; ++degree)
          for (std::size_t j = 0; j <= (table.dim == 3 ? degree : 0); ++j)
            *total++ = mode(degree - j, j);
      };
      const Cell &patch = table.cells[face->patch];
      const Face &terms = patch.faces[face->side];
      if (const Term &term = table.terms[terms.first_term];
          terms.n_terms == 1 && holds_face<axis>(term, patch))
        return with_trace<axis>(term, source, in_order);

      V tensor[max_face_modes];
      sum_terms<axis>(table, patch, face->side % 2, source, tensor);
      in_order([&](const std::size_t i, const std::size_t j) HPMAXWELL_INLINED {
        return tensor[j * (element.degree + 1) + i];
      });
    }

    /// Adds that to the @p exterior trace.
    __attribute__((noinline)) void
    add_patch(const unsigned int axis,
              const unsigned int n_rows,
              T                 *exterior) const
    {
      V total[max_face_modes];
      unroll<3>([&](auto each) HPMAXWELL_INLINED {
        if (axis == each)
          take_patch<each>(total);
      });
      const unsigned int size =
        n_total_modes(table.dim - 1, element.degree + 1);

      const Columns<Number, sizeof(V) / sizeof(Number)> on_patch{
        reinterpret_cast<const Number *>(total), tangential<Number>[axis]};
      T on_face[max_panels];
      if (face->from_patch)
        multiply<4, Pattern::general>(
          *face->from_patch, n_rows, size, on_patch, on_face);
      for (unsigned int p = 0; 4 * p < n_rows; ++p)
        exterior[p] = exterior[p] +
                      (face->from_patch ? on_face[p] : on_patch.panel(p, size));
    }

    /// The mean square of some components of a @p flux, times the face's scale.
    /// The cross product with the normal has exchanged E and H in it.
    double
    square_of(const T           *flux,
              const unsigned int n_rows,
              const unsigned int first,
              const unsigned int size) const
    {
      double sum = 0;
      for (unsigned int p = 0; 4 * p < n_rows; ++p)
        for (unsigned int i = 4 * first; i < 4 * (first + size); ++i)
          sum += double(flux[p].data()[i]) * flux[p].data()[i];
      return sum / face->scale;
    }

    /// Adds the flux through a face that is normal to @p axis. Only the four
    /// tangential components take part.
    HPMAXWELL_INLINED void
    add_upright_face(const unsigned int axis,
                     T                 *lifted,
                     const DenseMatrix *next) const
    {
      const unsigned int n_rows = face->own->n_rows[element.degree];
      T                  own[max_panels], flux[max_panels];
      multiply<4, Pattern::trace>(*face->own,
                                  n_rows,
                                  n,
                                  Columns<Number>{modes,
                                                  tangential<Number>[axis]},
                                  own,
                                  face->other ? nullptr : following().other);
      take_other<4>(tangential<Number>[axis], n_rows, flux);
      if (face->transmission != 1)
        for (unsigned int p = 0; 4 * p < n_rows; ++p)
          flux[p] = flux[p] * T::halves(1, face->transmission);
      if (face->patch != no_index)
        add_patch(axis, n_rows, flux);

      // Faraday's law is in weak form, and takes all of E*, which is the own
      // trace plus the correction. Ampere's is in strong form, and takes only
      // the correction of H. Reversing the components with `signs` crosses them
      // with the normal.
      const auto &[weight, penalty] = table.couplings[face->coupling];
      const double scale            = face->scale;
      const T      weights          = T::halves(weight[1], weight[0]),
              penalties = T::halves(scale * penalty[0], scale * penalty[1]),
              whole     = corrections ? T{} : T::of(0, 0, 1, 1),
              signs     = turn_signs() * Number(scale * face->normal[axis]);
      for (unsigned int p = 0; 4 * p < n_rows; ++p)
        {
          const T jump  = flux[p] - own[p],
                  value = jump * weights + own[p] * whole;
          flux[p]       = (T::template pick<3, 2, 1, 0>(value, value) * signs +
                     jump * penalties) *
                    T::leading(n_rows - 4 * p);
        }
      for (unsigned int field = 0; field < 2 && corrections; ++field)
        corrections[field] += square_of(flux, n_rows, 2 * field, 2);
      if (squares)
        squares[face - table.element_faces - element.first_face] =
          square_of(flux, n_rows, 0, 2) / scale;
      add_transposed<4, Pattern::trace>(
        *face->own, n_rows, n, flux, lifted, next);
    }

    /**
     * Sets @p out to @p factor times (n x H, -n x E) of a trace. With one of
     * the @p fields, the trace is a single vector v, and @p out is n x v. The
     * rest of its last panel is zero.
     */
    template <int fields>
    __attribute__((noinline)) void
    turn(const unsigned int n_rows,
         const Number       factor,
         const T (*in)[max_panels],
         T (*__restrict out)[max_panels]) const
    {
      // On a curved face the normal varies, and each of its components is a
      // matrix on the face's modes. These are its products with the components
      // of the fields across that axis. On a flat face it is a number, applied
      // below.
      T products[3][max_panels];
      if (face->normals)
        {
          T rows[2 * max_panels + 1];
          for (unsigned int p = 0; 4 * p < n_rows; ++p)
            {
              const T e       = in[0][p].transposed(),
                      h       = in[fields - 1][p].transposed();
              rows[2 * p]     = T::template pick<0, 4, 1, 5>(e, h);
              rows[2 * p + 1] = T::template pick<2, 6, 3, 7>(e, h);
            }
          for (unsigned int d = 0; d < table.dim; ++d)
            multiply<2 * fields,
                     fields == 1 ? Pattern::wall_normal : Pattern::general>(
              face->normals[d],
              n_rows,
              n_rows,
              Columns<Number, 8>{rows[0].data(), across[d]},
              products[d]);
          if (table.dim < 3)
            clear(products[2], products[2] + n_panels(n_rows));
        }

      for (unsigned int p = 0; 4 * p < n_rows; ++p)
        {
          const auto term = [&](auto axis) HPMAXWELL_INLINED {
            constexpr int a = (axis + 1) % 3, b = (axis + 2) % 3;
            return (face->normals ?
                      products[axis][p] :
                      T::template pick<a, b, 4 + a, 4 + b>(in[0][p],
                                                           in[fields - 1][p])) *
                   Number(face->normal[axis]);
          };
          const T x     = term(std::integral_constant<int, 0>()),
                  y     = term(std::integral_constant<int, 1>()),
                  z     = term(std::integral_constant<int, 2>()),
                  scale = T::leading(n_rows - 4 * p) * factor;
          unroll<fields>([&](auto field) HPMAXWELL_INLINED {
            constexpr int a = 2 * (fields - 1 - field), b = a + 1;
            const T       yz = T::template pick<a, 4 + a, 4 + b, b>(y, z),
                    crossed  = T::template pick<0, 1, 4 + a, 4 + a>(yz, x) -
                              T::template pick<2, 4 + b, 3, 3>(yz, x);
            out[field][p] =
              field == 0 ? crossed * scale : T{} - crossed * scale;
          });
        }
    }

    /// Adds the flux of a slanted metal wall. Only the penalty n x (n x E) is
    /// left, which damps the tangential E. On a curved wall each cross product
    /// is projected onto the face's polynomials, which keeps the term
    /// symmetric.
    void
    add_wall(T *lifted) const
    {
      const unsigned int n_rows = face->own->n_rows[element.degree];
      T                  trace[1][max_panels], turned[1][max_panels];
      multiply<3, Pattern::wall_trace>(*face->own,
                                       n_rows,
                                       n,
                                       Columns<Number>{modes, vectors[0]},
                                       trace[0],
                                       face->normals);
      turn<1>(n_rows, 1, trace, turned);
      turn<1>(n_rows,
              table.couplings[face->coupling].penalty[1] * face->scale,
              turned,
              trace);
      add_transposed<3, Pattern::wall_trace>(
        *face->own, n_rows, n, trace[0], lifted, following().own);
    }

    /// Adds the flux through a slanted or curved face between two elements. It
    /// is that of add_upright_face(), with all six components and a general
    /// normal.
    __attribute__((noinline)) void
    add_interface(T (*lifted)[max_element_modes]) const
    {
      const Coupling &coupling = table.couplings[face->coupling];
      const bool      is_upwind =
        coupling.penalty[0] != 0 || coupling.penalty[1] != 0;

      // A normal that varies mixes the higher modes of the other side in.
      const unsigned int own_rows = face->own->n_rows[element.degree];
      const unsigned int n_rows =
        face->normals && face->other ?
          std::max<unsigned int>(own_rows,
                                 face->other->n_rows[face->other_degree]) :
          own_rows;
      T own[2][max_panels], jump[2][max_panels], flux[2][max_panels];
      for (unsigned int field = 0; field < 2; ++field)
        {
          multiply<3, Pattern::general>(*face->own,
                                        own_rows,
                                        n,
                                        Columns<Number>{modes, vectors[field]},
                                        own[field],
                                        face->normals ? face->normals + field :
                                                        nullptr);
          clear_rows(own[field], own_rows, n_rows);
          take_other<3>(vectors[field], n_rows, jump[field]);
          for (unsigned int p = 0; 4 * p < n_rows; ++p)
            jump[field][p] = jump[field][p] - own[field][p];
        }

      // Form E* and H* - H from the correction w j + q A_n j, and cross them
      // with the normal.
      if (is_upwind)
        turn<2>(n_rows, 1, jump, flux);
      for (unsigned int field = 0; field < 2; ++field)
        for (unsigned int p = 0; 4 * p < n_rows; ++p)
          jump[field][p] =
            jump[field][p] * coupling.weight[field] +
            own[field][p] * Number(field == 0 && !corrections) +
            (is_upwind ? flux[field][p] * coupling.penalty[field] : T{});
      turn<2>(n_rows, face->scale, jump, flux);

      for (unsigned int field = 0; field < 2; ++field)
        {
          if (corrections)
            corrections[1 - field] += square_of(flux[field], n_rows, 0, 3);
          clear_rows(flux[field], own_rows, own_rows);
          add_transposed<3, Pattern::general>(*face->own,
                                              own_rows,
                                              n,
                                              flux[field],
                                              lifted[field],
                                              following().own);
        }
    }

    const Table       &table;
    const Element     &element;
    const ElementFace *face, *const end; ///< The present one, and the end.
    const Number *source, *modes;
    double       *corrections, *squares;
  };
} // namespace
