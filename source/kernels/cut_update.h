#pragma once

#include "update.h"

// One stage on the elements of cut cells. Ampere's law is in strong form, and
// Faraday's is its negative transpose. So the operator is skew but for the
// penalty, whatever the errors of the matrices.
namespace // NOLINT: see simd_em_vector.h
{
  /// Component c of (n x H, -n x E) across an axis is this times component
  /// 3 - c of (E, H), for the unit vector n along the axis.
  inline constexpr int turn_signs[4] = {-1, 1, 1, -1};

  /// Calls @p f with each axis whose bit @p axes has, as a compile-time
  /// constant.
  template <typename Function>
  __attribute__((always_inline)) inline void
  for_axes(const unsigned int axes, const Function &f)
  {
    if (axes & 1)
      f(std::integral_constant<int, 0>());
    if (axes & 2)
      f(std::integral_constant<int, 1>());
    if (axes & 4)
      f(std::integral_constant<int, 2>());
  }

  /// The curl of one element, in parts: one for each axis with the faces normal
  /// to it, and one for the other faces.
  template <typename Number>
  class ElementCurl
  {
  public:
    using V = SimdEMVector<Number>;
    using R = Rows<Number>;
    using F = Four<Number>;

    /// The bit of the other faces, after those of the axes.
    static constexpr unsigned int slanted = 8, all_parts = 15;

    /// With @p corrections, it adds their mean squares for E and H there, and
    /// its rates are of no use.
    ElementCurl(const Table   &table,
                const Element &element,
                const Number  *source,
                double        *corrections = nullptr)
      : n(n_total_modes(table.dim, element.degree + 1))
      , table(table)
      , element(element)
      , faces(table.element_faces + element.first_face)
      , source(source)
      , modes(source + std::size_t(element.offset) * n_components)
      , corrections(corrections)
    {
    }

    /// Sets @p rate to the sum of the parts whose bits are given.
    __attribute__((noinline)) void
    compute(const unsigned int parts, V *rate) const
    {
      for (const ElementFace *face = faces; face < faces + element.n_faces;
           ++face)
        {
          __builtin_prefetch(face->own);
          __builtin_prefetch(face->other);
        }
      Sums sums;
      for (F(&each)[max_element_modes] : sums)
        clear(each, each + n + n % 2);
      for_axes(parts & ((1U << table.dim) - 1),
               [&](auto axis) { add_derivative<axis>(sums[axis]); });

      for (const ElementFace *face = faces; face < faces + element.n_faces;
           ++face)
        if (face->side < 6)
          for_axes(parts & 1U << face->side / 2, [&](auto axis) {
            add_upright_face<axis>(*face, sums[axis]);
          });
        else if (parts & slanted)
          {
            if (face->other || corrections)
              add_interface(*face, sums);
            else
              add_wall(*face, sums);
          }

      for (unsigned int i = 0; i < n; ++i)
        {
          const F xy = sums[2][i] + pick<2, 3, 4, 5>(sums[1][i], sums[0][i]),
                  z  = sums[1][i] + pick<2, 3, 2, 3>(sums[0][i], sums[0][i]);
          rate[i] = V::of(xy.v[0], xy.v[1], xy.v[2], xy.v[3], z.v[0], z.v[1]);
        }
    }

    const unsigned int n; ///< The number of modes.

  private:
    /// By axis and mode, rates of the components across that axis.
    using Sums = F[3][max_element_modes];

    template <int axis>
    HPMAXWELL_INLINED void
    add_derivative(F *sums) const
    {
      const DenseMatrix &matrix = element.derivatives[axis];
      const unsigned int lower  = n_total_modes(table.dim, element.degree);
      R                  rows[4];
      multiply(matrix,
               lower,
               n,
               FromModes<Number, tangential(axis, 3), tangential(axis, 1)>{
                 modes},
               rows);
      for (unsigned int i = 0; i < lower; ++i)
        {
          sums[i].v[0] -= rows[0][i];
          sums[i].v[2] += rows[1][i];
        }

      for (unsigned int i = 0; i < lower; i += 4)
        {
          const auto at = [&](const unsigned int k, const int c) {
            return i + k < lower ?
                     modes[(i + k) * n_components + tangential(axis, c)] :
                     0;
          };
          rows[1].panels[i / 4] =
            F::of(-at(0, 2), -at(1, 2), -at(2, 2), -at(3, 2));
          rows[3].panels[i / 4] = F::of(at(0, 0), at(1, 0), at(2, 0), at(3, 0));
        }
      add_transposed<0b1010>(matrix,
                             lower,
                             n,
                             rows,
                             sums,
                             axis + 1 < table.dim ? &matrix + 1 : faces->own);
    }

    /// The face whose matrices are needed next, or the last.
    const ElementFace &
    following(const ElementFace &face) const
    {
      return *std::min(&face + 1, faces + element.n_faces - 1);
    }

    /// The trace of the element beyond a face, if there is one.
    template <typename In>
    HPMAXWELL_INLINED void
    take_other(const ElementFace &face,
               const unsigned int n_rows,
               R                 *exterior) const
    {
      const unsigned int rows =
        face.other ?
          std::min<unsigned int>(n_rows,
                                 face.other->n_rows[face.other_degree]) :
          0;
      if (face.other)
        multiply(*face.other,
                 rows,
                 n_total_modes(table.dim, face.other_degree + 1),
                 In{source + std::size_t(face.other_offset) * n_components},
                 exterior,
                 following(face).other);
      for (unsigned int c = 0; c < In::size && rows < n_rows; ++c)
        exterior[c].clear(rows, n_rows);
    }

    /// Adds what the terms of a face's patch give.
    template <int axis>
    __attribute__((noinline)) void
    add_patch(const ElementFace &face,
              const unsigned int n_rows,
              R                 *exterior) const
    {
      V tensor[max_face_modes];
      take_exterior<axis>(
        table, table.cells[face.patch], face.side % 2, source, tensor);
      Number       total[max_face_modes * n_components];
      unsigned int size = 0;
      for (unsigned int degree = 0; degree <= element.degree; ++degree)
        for (unsigned int j = 0; j <= (table.dim == 3 ? degree : 0); ++j)
          tensor[j * (element.degree + 1) + degree - j].store(
            total + n_components * size++);

      R on_face[4];
      if (face.from_patch)
        multiply(*face.from_patch,
                 n_rows,
                 size,
                 TangentialModes<axis, Number>{total},
                 on_face);
      for (unsigned int p = 0; 4 * p < n_rows; ++p)
        unroll<4>([&](auto c) HPMAXWELL_INLINED {
          const auto at = [&](const unsigned int k) {
            return total[std::min(4 * p + k, size - 1) * n_components +
                         tangential(axis, c)];
          };
          exterior[c].panels[p] =
            exterior[c].panels[p] + (face.from_patch ?
                                       on_face[c].panels[p] :
                                       F::of(at(0), at(1), at(2), at(3)));
        });
    }

    /// The weight of the own trace of E or H in the flux. The weak form takes
    /// all of E on the face, and the strong one the correction of H.
    Number
    kept(const unsigned int c) const
    {
      return c % 2 == 0 && !corrections;
    }

    /// The cross product with the normal has exchanged E and H in @p flux.
    void
    note_correction(const ElementFace &face,
                    R                 *flux,
                    const unsigned int size,
                    const unsigned int n_rows) const
    {
      for (unsigned int c = 0; c < size; ++c)
        for (unsigned int k = 0; k < n_rows; ++k)
          corrections[1 - c % 2] +=
            double(flux[c][k]) * flux[c][k] / face.scale;
    }

    template <int axis>
    HPMAXWELL_INLINED void
    add_upright_face(const ElementFace &face, F *sums) const
    {
      using In                  = TangentialModes<axis, Number>;
      const unsigned int n_rows = face.own->n_rows[element.degree];
      R                  own[4], flux[4];
      multiply(*face.own,
               n_rows,
               n,
               In{modes},
               own,
               face.other ? nullptr : following(face).other);
      take_other<In>(face, n_rows, flux);
      if (face.patch != no_index)
        add_patch<axis>(face, n_rows, flux);

      const Coupling &coupling = table.couplings[face.coupling];
      const Number    sign = face.normal[axis], scale = sign * face.scale;
      const Number    weights[2] = {Number(coupling.weight[0]),
                                    Number(coupling.weight[1])},
                   penalties[2]  = {sign * Number(coupling.penalty[0]),
                                    sign * Number(coupling.penalty[1])};
      for (unsigned int p = 0; 4 * p < n_rows; ++p)
        {
          const F factor = leading<Number>(n_rows - 4 * p) * scale;
          F       jump[4];
          unroll<4>([&](auto c) HPMAXWELL_INLINED {
            jump[c] = flux[c].panels[p] - own[c].panels[p];
          });
          unroll<4>([&](auto c) HPMAXWELL_INLINED {
            F value = jump[c] * weights[c % 2] +
                      jump[3 - c] * penalties[c % 2] * turn_signs[c];
            if constexpr (c % 2 == 0)
              value = value + own[c].panels[p] * kept(c);
            flux[3 - c].panels[p] = value * factor * turn_signs[3 - c];
          });
        }
      if (corrections)
        note_correction(face, flux, 4, n_rows);
      add_transposed<0b1111>(
        *face.own, n_rows, n, flux, sums, following(face).own);
    }

    /**
     * Sets @p out to @p factor times (n x H, -n x E) of a trace. With one of
     * the @p fields, the trace is a single vector v, and @p out is n x v. The
     * rest of its last panel is zero.
     */
    template <int fields>
    __attribute__((noinline)) void
    turn(const ElementFace &face,
         const unsigned int n_rows,
         const Number       factor,
         const R           *in,
         R *__restrict out) const
    {
      R products[3][2 * fields];
      for_axes(face.normals ? (1U << table.dim) - 1 : 0, [&](auto axis) {
        constexpr int a = (axis + 1) % 3, b = (axis + 2) % 3;
        multiply(face.normals[axis],
                 n_rows,
                 n_rows,
                 std::conditional_t<
                   fields == 1,
                   FromRows<Number, a, b>,
                   FromRows<Number, 2 * a, 2 * a + 1, 2 * b, 2 * b + 1>>{in},
                 products[axis]);
      });
      for (unsigned int p = 0; 4 * p < n_rows; ++p)
        {
          // A component of the normal times one of a field.
          const auto term = [&](const unsigned int axis,
                                const unsigned int along,
                                const unsigned int field) HPMAXWELL_INLINED {
            return axis >= table.dim ?
                     F::zero() :
                     (face.normals ?
                        products[axis]
                                [fields * ((along + 2 - axis) % 3) + field] :
                        in[fields * along + field])
                         .panels[p] *
                       Number(face.normal[axis]);
          };
          const F scale = leading<Number>(n_rows - 4 * p) * factor;
          unroll<3 * fields>([&](auto c) HPMAXWELL_INLINED {
            constexpr int a = (c / fields + 1) % 3, b = (c / fields + 2) % 3,
                          field = fields - 1 - c % fields;
            out[c].panels[p] = (term(a, b, field) - term(b, a, field)) * scale *
                               (c % fields == 0 ? 1 : -1);
          });
        }
    }

    /// On metal only the penalty is left, which damps the tangential E.
    __attribute__((noinline)) void
    add_wall(const ElementFace &face, Sums &sums) const
    {
      const double penalty = table.couplings[face.coupling].penalty[1];
      if (penalty == 0)
        return;
      const unsigned int n_rows = face.own->n_rows[element.degree];
      R                  trace[4], turned[3];
      multiply(*face.own, n_rows, n, FromModes<Number, 0, 2, 4>{modes}, trace);
      turn<1>(face, n_rows, 1, trace, turned);
      turn<1>(face, n_rows, penalty * face.scale, turned, trace);

      F lifted[max_element_modes];
      clear(lifted, lifted + n + n % 2);
      add_transposed<0b0111>(*face.own, n_rows, n, trace, lifted);
      for (unsigned int i = 0; i < n; ++i)
        {
          sums[2][i] = sums[2][i] + pick<0, 3, 1, 3>(lifted[i], lifted[i]);
          sums[1][i] = sums[1][i] + pick<2, 3, 3, 3>(lifted[i], lifted[i]);
        }
    }

    __attribute__((noinline)) void
    add_interface(const ElementFace &face, Sums &sums) const
    {
      const Coupling &coupling = table.couplings[face.coupling];
      const bool      is_upwind =
        coupling.penalty[0] != 0 || coupling.penalty[1] != 0;

      // A normal that varies mixes the higher modes of the other side in.
      const unsigned int own_rows = face.own->n_rows[element.degree];
      const unsigned int n_rows =
        face.normals && face.other ?
          std::max<unsigned int>(own_rows,
                                 face.other->n_rows[face.other_degree]) :
          own_rows;
      using InPlane = TangentialModes<2, Number>;
      using AlongZ  = FromModes<Number, 4, 5>;
      R own[n_components], jump[n_components], flux[n_components];
      multiply(*face.own, own_rows, n, InPlane{modes}, own);
      multiply(*face.own, own_rows, n, AlongZ{modes}, own + 4);
      take_other<InPlane>(face, n_rows, jump);
      take_other<AlongZ>(face, n_rows, jump + 4);

      for (unsigned int c = 0; c < n_components; ++c)
        {
          own[c].clear(own_rows, n_rows);
          for (unsigned int p = 0; 4 * p < n_rows; ++p)
            jump[c].panels[p] = jump[c].panels[p] - own[c].panels[p];
        }
      if (is_upwind)
        turn<2>(face, n_rows, 1, jump, flux);
      for (unsigned int c = 0; c < n_components; ++c)
        for (unsigned int p = 0; 4 * p < n_rows; ++p)
          jump[c].panels[p] =
            jump[c].panels[p] * coupling.weight[c % 2] +
            own[c].panels[p] * kept(c) +
            (is_upwind ? flux[c].panels[p] * coupling.penalty[c % 2] :
                         F::zero());
      turn<2>(face, n_rows, face.scale, jump, flux);

      if (corrections)
        note_correction(face, flux, n_components, n_rows);
      for (unsigned int c = 0; c < n_components && own_rows < n_rows; ++c)
        flux[c].clear(own_rows, own_rows);
      add_transposed<0b1111>(*face.own, own_rows, n, flux, sums[2]);
      add_transposed<0b0011>(*face.own, own_rows, n, flux + 4, sums[1]);
    }

    const Table       &table;
    const Element     &element;
    const ElementFace *faces;
    const Number      *source, *modes;
    double            *corrections;
  };

  /// One stage on an element. An absorbing layer stretches it as it does a
  /// whole cell: its surfaces run along the stretched axes.
  template <typename Number>
  void
  update_element(const Table           &table,
                 const Element         &element,
                 const Vectors<Number> &vectors,
                 const double           steps[2])
  {
    using V              = SimdEMVector<Number>;
    const Medium &medium = table.media[element.medium];
    const V       step   = V::pair(steps[0], steps[1]),
            scale        = step * V::pair(medium.inverse[0], medium.inverse[1]),
            loss         = V::pair(steps[0] * medium.loss, 0);
    const ElementCurl<Number> curl(table, element, vectors.source);

    unsigned int plain = curl.slanted;
    for (unsigned int d = 0; d < 3; ++d)
      plain |= (medium.stretch[d] == 0) << d;
    V rate[max_element_modes];
    curl.compute(plain, rate);
    const std::size_t begin = std::size_t(element.offset) * n_components;
    for (unsigned int i = 0; i < curl.n; ++i)
      rate[i] = scale * rate[i] -
                loss * V::load(vectors.source + begin + i * n_components);

    std::size_t block = begin;
    for (unsigned int d = 0; d < 3; ++d)
      if (medium.stretch[d] != 0)
        {
          const Number sigma = medium.stretch[d],
                       alpha = medium.shift + medium.extra_shift[d];
          V part[max_element_modes];
          curl.compute(1U << d, part);
          block += std::size_t(element.block_size) * n_components;
          for (unsigned int i = 0; i < curl.n; ++i)
            {
              const V psi =
                step * V::load(vectors.source + block + i * n_components);
              const V stretched =
                scale * part[i] * Number(element.inverse_kappa[d]) + psi;
              rate[i] = rate[i] + stretched;
              (load_exactly(vectors.base + block + i * n_components) -
               stretched * sigma - psi * alpha)
                .store(vectors.result + block + i * n_components);
            }
        }

    for (unsigned int i = 0; i < curl.n; ++i)
      rate[i] = rate[i] + V::load(vectors.base + begin + i * n_components);
    for (unsigned int i = 0; i < curl.n; ++i)
      rate[i].store(vectors.result + begin + i * n_components);
  }

  template <typename Number>
  void
  update_cut(const Table         &table,
             const std::uint32_t *cells,
             const std::size_t    n_cells,
             const Number        *source,
             const Number        *base,
             Number              *result,
             const double         steps[2])
  {
    [[maybe_unused]] const FlushDenormals flush;
    for (std::size_t c = 0; c < n_cells; ++c)
      for (std::uint32_t e = table.first_element[cells[c]];
           e < table.first_element[cells[c] + 1];
           ++e)
        update_element(table,
                       table.elements[e],
                       Vectors<Number>{source, base, result},
                       steps);
  }

  template <typename Number>
  void
  element_rate(const Table        &table,
               const std::uint32_t e,
               const Number       *source,
               Number             *block,
               double              corrections[2])
  {
    using V = SimdEMVector<Number>;
    [[maybe_unused]] const FlushDenormals flush;
    const Medium             &medium = table.media[table.elements[e].medium];
    const ElementCurl<Number> curl(table, table.elements[e], source);
    V                         rate[max_element_modes];
    corrections[0] = corrections[1] = 0;
    ElementCurl<Number>(table, table.elements[e], source, corrections)
      .compute(curl.all_parts, rate);
    curl.compute(curl.all_parts, rate);
    for (unsigned int i = 0; i < curl.n; ++i)
      (rate[i] * V::pair(medium.inverse[0], medium.inverse[1]))
        .store(block + i * n_components);
  }
} // namespace
