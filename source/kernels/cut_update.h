#pragma once

#include "update.h"

// One stage on the elements of cut cells. Ampere's law is in strong form, and
// Faraday's is its negative transpose. So the operator is skew but for the
// penalty, whatever the errors of the matrices.
namespace // NOLINT: see simd_em_vector.h
{
  /// Faces that lie in no face of a cell, beside the three axes.
  inline constexpr unsigned int slanted = 1U << 3;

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

  /// The curl of one element, in parts.
  template <typename Number>
  class ElementCurl
  {
  public:
    using V = SimdEMVector<Number>;

    ElementCurl(const Table   &table,
                const Element &element,
                const Number  *source)
      : n(n_total_modes(table.dim, element.degree + 1))
      , table(table)
      , element(element)
      , source(source)
      , modes(source + std::size_t(element.offset) * n_components)
    {
    }

    /// Sets @p rate to the parts of the axes in @p parts, and to that of the
    /// slanted faces. Adds to @p corrections if that is not null.
    void
    compute(const unsigned int parts, V *rate, V *corrections = nullptr) const
    {
      V zero{};
      asm("" : "+m"(zero));
      for (unsigned int i = 0; i < n; ++i)
        rate[i] = zero;

      const unsigned int lower = n_total_modes(table.dim, element.degree);
      for_axes(parts & ((1U << table.dim) - 1), [&](auto axis) {
        V rows[max_element_modes];
        multiply(element.derivatives[axis], lower, n, modes, rows);
        for (unsigned int i = 0; i < lower; ++i)
          {
            rate[i] = rate[i] + V::pair(1, 0) * turned<axis>(rows[i]);
            rows[i] = V::pair(0, -1) * turned<axis>(entry(modes, i));
          }
        add_transposed(element.derivatives[axis], lower, n, rows, rate);
      });

      for (std::uint32_t f = 0; f < element.n_faces; ++f)
        if (const ElementFace &face =
              table.element_faces[element.first_face + f];
            parts >> face.side / 2 & 1)
          add_face(face, rate, corrections);
    }

    const unsigned int n; ///< The number of modes.

  private:
    /// Sets the first @p n_rows of @p exterior, and returns whether they may
    /// not be zero.
    bool
    take_exterior_of(const ElementFace &face,
                     const unsigned int n_rows,
                     V                 *exterior) const
    {
      if (face.other)
        {
          const unsigned int rows =
            std::min<unsigned int>(n_rows,
                                   face.other->n_rows[face.other_degree]);
          multiply(*face.other,
                   rows,
                   n_total_modes(table.dim, face.other_degree + 1),
                   source + std::size_t(face.other_offset) * n_components,
                   exterior);
          for (unsigned int k = rows; k < n_rows; ++k)
            exterior[k] = V{};
        }
      if (face.patch == no_index)
        return face.other;

      V tensor[max_face_modes], total[max_face_modes];
      for_axes(1U << face.side / 2, [&](auto axis) {
        take_exterior<axis>(
          table, table.cells[face.patch], face.side % 2, source, tensor);
      });
      unsigned int size = 0;
      for (unsigned int degree = 0; degree <= element.degree; ++degree)
        for (unsigned int j = 0; j <= (table.dim == 3 ? degree : 0); ++j)
          total[size++] = tensor[j * (element.degree + 1) + degree - j];
      if (face.from_patch)
        multiply(*face.from_patch, n_rows, size, total, tensor);
      const V *added = face.from_patch ? tensor : total;
      for (unsigned int k = 0; k < n_rows; ++k)
        exterior[k] = face.other ? exterior[k] + added[k] : added[k];
      return true;
    }

    /// Sets @p out to @p factor times (n x H, -n x E) of a trace.
    void
    turn(const ElementFace &face,
         const unsigned int n_rows,
         const Number       factor,
         const V           *in,
         V                 *out) const
    {
      const Number x = factor * face.normal[0], y = factor * face.normal[1],
                   z = factor * face.normal[2];
      if (face.normals)
        for_axes((1U << table.dim) - 1, [&](auto axis) {
          V product[max_element_modes];
          multiply(face.normals[axis], n_rows, n_rows, in, product);
          for (unsigned int k = 0; k < n_rows; ++k)
            out[k] = axis == 0 ? turned<axis>(product[k]) * x :
                                 out[k] + turned<axis>(product[k]) * x;
        });
      else
        for (unsigned int k = 0; k < n_rows; ++k)
          out[k] =
            turned<0>(in[k]) * x + turned<1>(in[k]) * y + turned<2>(in[k]) * z;
    }

    void
    add_face(const ElementFace &face, V *rate, V *corrections) const
    {
      const Coupling &coupling = table.couplings[face.coupling];
      const bool      is_upwind =
        coupling.penalty[0] != 0 || coupling.penalty[1] != 0;
      if (!is_upwind && coupling.weight[0] == 1)
        return;

      // A normal that varies mixes the higher modes of the other side in.
      const unsigned int own_rows = face.own->n_rows[element.degree];
      const unsigned int n_rows =
        face.normals && face.other ?
          std::max<unsigned int>(own_rows,
                                 face.other->n_rows[face.other_degree]) :
          own_rows;
      V own[max_element_modes], jump[max_element_modes],
        flux[max_element_modes];
      multiply(*face.own, own_rows, n, modes, own);
      for (unsigned int k = own_rows; k < n_rows; ++k)
        own[k] = V{};
      const bool has_exterior = take_exterior_of(face, n_rows, jump);

      // The weak form takes all of E on the face, and the strong one only the
      // correction of H.
      const V weight  = V::pair(coupling.weight[0], coupling.weight[1]),
              penalty = V::pair(coupling.penalty[0], coupling.penalty[1]),
              kept    = V::pair(corrections ? 0 : 1, 0);
      if (face.side < 6)
        for_axes(1U << face.side / 2, [&](auto axis) {
          const Number sign = face.normal[axis];
          const V      q    = penalty * signs<axis, Number>() * sign;
          const V      lift = signs<axis, Number>() * Number(sign * face.scale);
          for (unsigned int k = 0; k < n_rows; ++k)
            {
              const V j = (has_exterior ? jump[k] : V{}) - own[k];
              flux[k] =
                lift * (weight * j + q * j.template curl_permutation<axis>() +
                        kept * own[k])
                         .template curl_permutation<axis>();
            }
        });
      else
        {
          for (unsigned int k = 0; k < n_rows; ++k)
            jump[k] = (has_exterior ? jump[k] : V{}) - own[k];
          if (is_upwind)
            turn(face, n_rows, 1, jump, flux);
          for (unsigned int k = 0; k < n_rows; ++k)
            jump[k] = weight * jump[k] + kept * own[k] +
                      (is_upwind ? penalty * flux[k] : V{});
          turn(face, n_rows, face.scale, jump, flux);
        }

      for (unsigned int k = 0; k < n_rows && corrections; ++k)
        *corrections =
          *corrections + flux[k] * flux[k] * Number(1 / face.scale);
      for (unsigned int k = own_rows; k % 4 != 0; ++k)
        flux[k] = V{};
      add_transposed(*face.own, own_rows, n, flux, rate);
    }

    const Table   &table;
    const Element &element;
    const Number  *source, *modes;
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

    unsigned int plain = slanted;
    for (unsigned int d = 0; d < 3; ++d)
      plain |= (medium.stretch[d] == 0) << d;
    V rate[max_element_modes];
    curl.compute(plain, rate);
    const std::size_t begin = std::size_t(element.offset) * n_components;
    for (unsigned int i = 0; i < curl.n; ++i)
      rate[i] = scale * rate[i] - loss * entry(vectors.source + begin, i);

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
              const V psi = step * entry(vectors.source + block, i);
              const V stretched =
                scale * part[i] * Number(element.inverse_kappa[d]) + psi;
              rate[i] = rate[i] + stretched;
              (load_exactly(vectors.base + block + i * n_components) -
               stretched * sigma - psi * alpha)
                .store(vectors.result + block + i * n_components);
            }
        }

    for (unsigned int i = 0; i < curl.n; ++i)
      rate[i] = rate[i] + entry(vectors.base + begin, i);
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
    V                         rate[max_element_modes], squares{};
    curl.compute(slanted | 7, rate, &squares);
    curl.compute(slanted | 7, rate);
    for (unsigned int i = 0; i < curl.n; ++i)
      (rate[i] * V::pair(medium.inverse[0], medium.inverse[1]))
        .store(block + i * n_components);

    // The cross product with the normal has exchanged E and H.
    Number parts[n_components];
    squares.store(parts);
    corrections[0] = double(parts[1]) + parts[3] + parts[5];
    corrections[1] = double(parts[0]) + parts[2] + parts[4];
  }
} // namespace
