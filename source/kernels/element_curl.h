#pragma once

#include "faces.h"

// The curl on an element of a cut cell. Ampere's law is in strong form, and
// Faraday's is its negative transpose. So the operator is skew but for the
// penalty, whatever the errors of the matrices.
namespace // NOLINT: see simd_em_vector.h
{
  /// It comes in parts: one for each axis with the faces normal to it, and one
  /// for the slanted faces.
  template <typename Number>
  class ElementCurl
  {
  public:
    using V = SimdEMVector<Number>;
    using T = Tile<Number>;

    /// With @p corrections, it adds their mean squares for E and H there, and
    /// its rates are of no use. With @p squares, it adds those of E on its
    /// upright faces there.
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

    /// Sets @p sums to the tangential components of a part, mode by mode.
    __attribute__((noinline)) void
    sum_along(const unsigned int axis, T *sums)
    {
      const DenseMatrix    &matrix = element.derivatives[axis];
      const unsigned int    lower  = n_total_modes(table.dim, element.degree);
      const Columns<Number> own{modes, tangential<Number>[axis]};
      const T               signs = turn_signs();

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
      add_transposed<2, Pattern::derivative>(
        matrix, lower, n, rows, lifted, face < end ? face->own : nullptr);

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

    /// What the terms of the face's patch give, in order of total degree.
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

      // The weak form takes all of E on the face, and the strong one the
      // correction of H.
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
      // By axis: the normal's component times those of the fields across it.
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

    /// On metal only the penalty is left, which damps the tangential E.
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
