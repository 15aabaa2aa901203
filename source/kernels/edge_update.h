#pragma once

#include "faces.h"

// The edge functions' part in a stage of a cell.
namespace // NOLINT: see simd_em_vector.h
{
  /// The vectors of one stage.
  template <typename Number>
  struct Vectors
  {
    const Number *source, *base;
    Number       *result;
  };

  /// Stands in for EdgeUpdate in a cell without edges.
  struct NoEdges
  {
    template <typename... Arguments>
    explicit NoEdges(const Arguments &...)
    {
    }
  };

  /// One stage of a cell's edge functions. While take_curl() goes over the
  /// faces, this collects the flux corrections that the polynomial traces give,
  /// tested with the edge functions. finish() adds the terms among edge
  /// functions, which are sparse matrices, and divides by the mass.
  template <typename Number>
  class EdgeUpdate
  {
    using V = SimdEMVector<Number>;

  public:
    EdgeUpdate(const Table &table, const Cell &cell, const Number *source)
      : table(table)
      , cell(cell)
      , edges(table.edge_cells[cell.edges])
      , medium(table.media[cell.medium])
      , source(source)
      , size(n_components * edges.n_modes)
    {
      // A vector load reads eight numbers for the six of a mode, so two more
      // are cleared.
      for (unsigned int i = 0; i <= medium.absorbs; ++i)
        std::fill_n(loads[i], size + 2, 0);
    }

    /// Whether the functions and the polynomials meet on the faces along an
    /// axis.
    bool
    has_traces(const unsigned int axis) const
    {
      const Face *faces = table.cells[edges.traces].faces + 2 * axis;
      return faces[0].n_terms + faces[1].n_terms > 0;
    }

    /// The projected traces of the functions on both faces along an axis.
    template <int axis>
    void
    take_traces(V (*traces)[max_face_modes]) const
    {
      for (const unsigned int side : {0, 1})
        {
          const Face &face = table.cells[edges.traces].faces[2 * axis + side];
          if (edges.divided_faces >> (2 * axis + side) & 1)
            sum_terms<axis>(
              table, table.cells[edges.traces], side, source, traces[side]);
          else
            {
              clear(traces[side],
                    traces[side] +
                      cell.n[(axis + 1) % 3] * cell.n[(axis + 2) % 3]);
              for (const Term *term = table.terms + face.first_term,
                              *end  = term + face.n_terms;
                   term < end;
                   ++term)
                EdgeTerm<axis, Number>(table, *term)
                  .add_to(source + std::size_t(term->offset) * n_components,
                          traces[side]);
            }
        }
    }

    /// Tests the flux corrections on both faces along an axis with the edge
    /// functions. take_curl() provides @p halves of them in the cell's own
    /// modes. Where the neighbours are finer, those modes would miss a part
    /// that the edge functions see, so the correction is computed anew on each
    /// contact.
    template <int axis>
    void
    add_faces(const V (*halves)[max_face_modes])
    {
      for (const unsigned int side : {0, 1})
        if (!(edges.divided_faces >> (2 * axis + side) & 1))
          add_loads<axis>(table.cells[edges.traces].faces[2 * axis + side],
                          halves[side],
                          side ? 2 : -2);
      for (std::uint32_t c = 0; c < edges.n_contacts; ++c)
        if (const EdgeContact &contact =
              table.edge_contacts[edges.first_contact + c];
            contact.face / 2 == axis)
          {
            V corrections[max_face_modes];
            sum_terms<axis>(table,
                            table.cells[contact.correction],
                            contact.face % 2,
                            source,
                            corrections);
            add_loads<axis>(contact.traces,
                            corrections,
                            contact.face % 2 ? contact.share : -contact.share);
          }
    }

    /// Completes the stage, as update_kind() does for the polynomials.
    void
    finish(const Vectors<Number> &vectors, const double steps[2])
    {
      const bool absorbs = medium.absorbs;
      for (unsigned int i = 0; i <= absorbs; ++i)
        solve(i);

      // An edge runs into a layer along its own axis, so only one is stretched.
      Number sigma = 0, alpha = 0;
      for (unsigned int d = 0; d < 3 && absorbs; ++d)
        {
          sigma += medium.stretch[d];
          alpha += medium.shift[d];
        }
      const V step   = V::pair(steps[0], steps[1]),
              scale  = step * V::pair(medium.inverse[0], medium.inverse[1]),
              loss   = V::pair(steps[0] * medium.loss, 0);
      std::size_t at = std::size_t(edges.offset) * n_components;
      for (unsigned int i = 0; i < size; i += n_components, at += n_components)
        {
          V change =
            scale * V::load(loads[0] + i) - loss * V::load(source + at);
          if (absorbs)
            {
              const V psi       = step * V::load(source + at + size),
                      stretched = scale * V::load(loads[1] + i) + psi;
              change            = change + stretched;
              (load_exactly(vectors.base + at + size) - stretched * sigma -
               psi * alpha)
                .store(vectors.result + at + size);
            }
          (load_exactly(vectors.base + at) + change).store(vectors.result + at);
        }
    }

  private:
    static constexpr unsigned int max_size =
      12 * (max_degree + 1) * n_components + 2;

    template <int axis>
    void
    add_loads(const Face &traces, const V *corrections, const double factor)
    {
      for (std::uint32_t t = 0; t < traces.n_terms; ++t)
        {
          const Term &term = table.terms[traces.first_term + t];
          EdgeTerm<axis, Number>(table, term)
            .add_loads(corrections,
                       factor * cell.inverse_size[axis],
                       loads[medium.stretch[axis] > 0] +
                         n_components * (term.offset - edges.offset));
        }
    }

    /// Adds one of the first two sparse matrices to its loads, and divides
    /// these by the mass.
    void
    solve(const unsigned int i)
    {
      using Doubles = SimdEMVector<double>;
      Doubles sums[max_size / n_components];

      // The columns come in pairs, with a sum for each, so that one addition
      // need not wait for the other.
      const auto multiply = [&](const unsigned int matrix, const Number *in) {
        clear(sums, sums + edges.n_modes);
        for (std::uint32_t e = edges.entries[matrix];
             e < edges.entries[matrix + 1];
             ++e)
          {
            const EdgeEntry &block = table.edge_entries[e];
            const Number *own = in + std::size_t(block.offset) * n_components;
            const EdgeColumn *next = block.begin, *const end = block.end;
            const auto term = [&](const int k) {
              return Doubles::load(next[k].values) *
                     double(own[next[k].column]);
            };
            while (next < end)
              {
                const std::size_t mode = next->mode;
                Doubles           even = sums[mode], odd{};
                for (; next < end && next->mode == mode; next += 2)
                  {
                    even = even + term(0);
                    odd  = odd + term(1);
                  }
                sums[mode] = even + odd;
              }
          }
      };
      const auto sum = [&](const std::size_t mode) {
        double parts[n_components];
        sums[mode].store(parts);
        return V::of(
          parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]);
      };

      multiply(i, source);
      store_modes(loads[i], edges.n_modes, [&](const std::size_t mode) {
        return V::load(loads[i] + n_components * mode) + sum(mode);
      });
      if (edges.entries[2] == edges.entries[3])
        return;
      multiply(2, loads[i]);
      store_modes(loads[i], edges.n_modes, sum);
    }

    const Table       &table;
    const Cell        &cell;
    const EdgeCell    &edges;
    const Medium      &medium;
    const Number      *source;
    const unsigned int size;
    Number loads[2][max_size]; ///< Without, and along a stretched axis.
  };
} // namespace
