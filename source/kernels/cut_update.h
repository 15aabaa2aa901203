#pragma once

#include "update.h"

// One stage on the elements of cut cells. Ampere's law is in strong form, and
// Faraday's is its negative transpose. So the operator is skew but for the
// penalty, whatever the errors of the matrices.
namespace // NOLINT: see simd_em_vector.h
{
  /// The most entries of a vector of an element or a face, with room for a last
  /// panel.
  inline constexpr unsigned int max_rows = max_element_modes + 3;

  /// (n x H, -n x E) for the unit vector n along an axis.
  template <int axis, typename Number>
  __attribute__((always_inline)) inline SimdEMVector<Number>
  turned(const SimdEMVector<Number> &u)
  {
    return signs<axis, Number>() * u.template curl_permutation<axis>();
  }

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
    using T = Tangential<Number>;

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

    /// Adds the part of an axis to @p rate.
    template <int axis>
    __attribute__((noinline)) void
    add_axis(V *rate) const
    {
      const TangentialModes<axis, Number> own{modes};
      const unsigned int lower = n_total_modes(table.dim, element.degree);
      T                  part[max_rows], rows[max_rows];
      multiply<Number>(element.derivatives[axis], lower, n, own, part);
      for (unsigned int i = 0; i < lower; ++i)
        {
          part[i] = T::pair(1, 0) * part[i].turned();
          rows[i] = T::pair(0, -1) * own[i].turned();
        }
      clear(part + lower, part + n);
      add_transposed<Number>(element.derivatives[axis], lower, n, rows, part);

      for (const ElementFace *face = faces; face < faces + element.n_faces;
           ++face)
        if (face->side / 2 == axis)
          add_upright_face<axis>(*face, part);
      for (unsigned int i = 0; i < n; ++i)
        {
          const Across<Number> &p = part[i].lanes;
          rate[i] = rate[i] + (axis == 0 ? V::of(0, 0, p[0], p[1], p[2], p[3]) :
                               axis == 1 ? V::of(p[2], p[3], 0, 0, p[0], p[1]) :
                                           V::of(p[0], p[1], p[2], p[3], 0, 0));
        }
    }

    /// Sets @p rate to the part of the other faces, and to those of the @p
    /// axes.
    void
    compute(const unsigned int axes, V *rate) const
    {
      clear(rate, rate + n);
      for (const ElementFace *face = faces; face < faces + element.n_faces;
           ++face)
        if (face->side == 6)
          add_slanted_face(*face, rate);
      for_axes(axes & ((1U << table.dim) - 1),
               [&](auto axis) { add_axis<axis>(rate); });
    }

    const unsigned int n; ///< The number of modes.

  private:
    /// The trace of the element beyond a face, if there is one.
    template <typename In, typename Vector>
    __attribute__((always_inline)) void
    take_other(const ElementFace &face,
               const unsigned int n_rows,
               Vector            *exterior) const
    {
      const unsigned int rows =
        face.other ?
          std::min<unsigned int>(n_rows,
                                 face.other->n_rows[face.other_degree]) :
          0;
      if (face.other)
        multiply<Number>(*face.other,
                         rows,
                         n_total_modes(table.dim, face.other_degree + 1),
                         In{source +
                            std::size_t(face.other_offset) * n_components},
                         exterior);
      clear(exterior + rows, exterior + n_rows);
    }

    /// Adds what the terms of a face's patch give.
    template <int axis>
    __attribute__((noinline)) void
    add_patch(const ElementFace &face,
              const unsigned int n_rows,
              T                 *exterior) const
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

      const TangentialModes<axis, Number> on_patch{total};
      T                                   on_face[max_face_modes];
      if (face.from_patch)
        multiply<Number>(*face.from_patch, n_rows, size, on_patch, on_face);
      for (unsigned int k = 0; k < n_rows; ++k)
        exterior[k] =
          exterior[k] + (face.from_patch ? on_face[k] : on_patch[k]);
    }

    /// The weights of the jump, of its turn and of the own trace in the flux.
    /// The weak form takes all of E on the face, and the strong one the
    /// correction of H.
    template <typename Vector>
    std::array<Vector, 3>
    weights(const ElementFace &face) const
    {
      const Coupling &coupling = table.couplings[face.coupling];
      return {Vector::pair(coupling.weight[0], coupling.weight[1]),
              Vector::pair(coupling.penalty[0], coupling.penalty[1]),
              Vector::pair(corrections ? 0 : 1, 0)};
    }

    /// The cross product with the normal has exchanged E and H in @p flux.
    void
    note_correction(const ElementFace &face,
                    const Number      *flux,
                    const unsigned int size) const
    {
      for (unsigned int c = 0; c < size; ++c)
        corrections[1 - c % 2] += double(flux[c]) * flux[c] / face.scale;
    }

    template <int axis>
    __attribute__((always_inline)) void
    add_upright_face(const ElementFace &face, T *part) const
    {
      const unsigned int n_rows = face.own->n_rows[element.degree];
      T                  own[max_face_modes], flux[max_face_modes];
      multiply<Number>(
        *face.own, n_rows, n, TangentialModes<axis, Number>{modes}, own);
      take_other<TangentialModes<axis, Number>>(face, n_rows, flux);
      if (face.patch != no_index)
        add_patch<axis>(face, n_rows, flux);

      const auto [weight, penalty, kept] = weights<T>(face);
      const Number sign = face.normal[axis], scale = sign * face.scale;
      for (unsigned int k = 0; k < n_rows; ++k)
        {
          const T jump = flux[k] - own[k];
          flux[k] =
            (weight * jump + penalty * sign * jump.turned() + kept * own[k])
              .turned() *
            scale;
        }
      for (unsigned int k = 0; corrections && k < n_rows; ++k)
        note_correction(face, reinterpret_cast<const Number *>(&flux[k]), 4);
      add_transposed<Number>(*face.own, n_rows, n, flux, part);
    }

    /// Sets @p out to @p factor times (n x H, -n x E) of a trace.
    __attribute__((noinline)) void
    turn(const ElementFace &face,
         const unsigned int n_rows,
         const Number       factor,
         const V           *in,
         V *__restrict out) const
    {
      const Number x = factor * face.normal[0], y = factor * face.normal[1],
                   z = factor * face.normal[2];
      if (face.normals)
        for_axes((1U << table.dim) - 1, [&](auto axis) {
          V product[max_rows];
          multiply<Number>(face.normals[axis], n_rows, n_rows, in, product);
          for (unsigned int k = 0; k < n_rows; ++k)
            out[k] = axis == 0 ? turned<axis>(product[k]) * x :
                                 out[k] + turned<axis>(product[k]) * x;
        });
      else
        for (unsigned int k = 0; k < n_rows; ++k)
          out[k] =
            turned<0>(in[k]) * x + turned<1>(in[k]) * y + turned<2>(in[k]) * z;
    }

    __attribute__((noinline)) void
    add_slanted_face(const ElementFace &face, V *rate) const
    {
      const Coupling &coupling = table.couplings[face.coupling];
      const bool      is_upwind =
        coupling.penalty[0] != 0 || coupling.penalty[1] != 0;
      if (!is_upwind && !face.other)
        return;

      // A normal that varies mixes the higher modes of the other side in.
      const unsigned int own_rows = face.own->n_rows[element.degree];
      const unsigned int n_rows =
        face.normals && face.other ?
          std::max<unsigned int>(own_rows,
                                 face.other->n_rows[face.other_degree]) :
          own_rows;
      V own[max_rows], jump[max_rows], flux[max_rows];
      multiply<Number>(*face.own, own_rows, n, Modes<Number>{modes}, own);
      clear(own + own_rows, own + n_rows);
      take_other<Modes<Number>>(face, n_rows, jump);

      const auto [weight, penalty, kept] = weights<V>(face);
      for (unsigned int k = 0; k < n_rows; ++k)
        jump[k] = jump[k] - own[k];
      if (is_upwind)
        turn(face, n_rows, 1, jump, flux);
      else
        clear(flux, flux + n_rows);
      for (unsigned int k = 0; k < n_rows; ++k)
        jump[k] = weight * jump[k] + penalty * flux[k] + kept * own[k];
      turn(face, n_rows, face.scale, jump, flux);

      for (unsigned int k = 0; corrections && k < n_rows; ++k)
        {
          Number six[n_components];
          flux[k].store(six);
          note_correction(face, six, n_components);
        }
      add_transposed<Number>(*face.own, own_rows, n, flux, rate);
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

    unsigned int plain = 0;
    for (unsigned int d = 0; d < 3; ++d)
      plain |= (medium.stretch[d] == 0) << d;
    V rate[max_element_modes];
    curl.compute(plain, rate);
    const std::size_t begin = std::size_t(element.offset) * n_components;
    for (unsigned int i = 0; i < curl.n; ++i)
      rate[i] =
        scale * rate[i] - loss * Modes<Number>{vectors.source + begin}[i];

    std::size_t block = begin;
    for (unsigned int d = 0; d < 3; ++d)
      if (medium.stretch[d] != 0)
        {
          const Number sigma = medium.stretch[d],
                       alpha = medium.shift + medium.extra_shift[d];
          V part[max_element_modes];
          clear(part, part + curl.n);
          for_axes(1U << d,
                   [&](auto axis) { curl.template add_axis<axis>(part); });
          block += std::size_t(element.block_size) * n_components;
          for (unsigned int i = 0; i < curl.n; ++i)
            {
              const V psi = step * Modes<Number>{vectors.source + block}[i];
              const V stretched =
                scale * part[i] * Number(element.inverse_kappa[d]) + psi;
              rate[i] = rate[i] + stretched;
              (load_exactly(vectors.base + block + i * n_components) -
               stretched * sigma - psi * alpha)
                .store(vectors.result + block + i * n_components);
            }
        }

    for (unsigned int i = 0; i < curl.n; ++i)
      rate[i] = rate[i] + Modes<Number>{vectors.base + begin}[i];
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
      .compute(7, rate);
    curl.compute(7, rate);
    for (unsigned int i = 0; i < curl.n; ++i)
      (rate[i] * V::pair(medium.inverse[0], medium.inverse[1]))
        .store(block + i * n_components);
  }
} // namespace
