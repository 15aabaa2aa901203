#include "edge_sampling.h"

#include <numeric>

#include "edge_samples.h"

namespace hpmaxwell
{
  namespace
  {
    /// The integrals of two cells' edge functions over a box that lies in both.
    /// Each function is split into its projection onto the box's polynomials
    /// (`moments`) and a remainder. Remainders are orthogonal to all these
    /// polynomials, so they have products only with each other (`rest`). A
    /// basis is null for a cell without edges.
    struct Overlap
    {
      using Bases   = std::array<const EdgeBasis *, 2>;
      using Windows = std::array<Window, 2>;

      Overlap(const Bases &bases, const Windows &windows, const Extents &n)
      {
        std::optional<EdgeSamples> samples[2];
        for (const unsigned int i : {0, 1})
          if (bases[i])
            moments[i] = samples[i]
                           .emplace(*bases[i],
                                    windows[i],
                                    singular_ends(*bases[i], bases[1 - i]))
                           .take_moments(n);
        if (samples[0] && samples[1])
          rest = samples[0]->products(*samples[1],
                                      samples[1]->tables,
                                      scalar_product);
      }

      static std::shared_ptr<const Overlap>
      of(const Space   &space,
         const Bases   &bases,
         const Windows &windows,
         const Extents &n)
      {
        return space.edges()->edges.cache.get<Overlap>(
          key_of(bases, windows, n), bases, windows, n);
      }

      std::array<EdgeMoments, 2> moments{};
      Matrix                     rest;
    };

    /// Adds the terms that involve edge functions to the L2 projection of an @p
    /// old cell's field onto a new cell. The old edge functions contribute to
    /// the new polynomial @p modes. The whole old field contributes to @p
    /// loads, which are its means with the new edge functions.
    void
    add_overlap(const Field        &field,
                const std::uint32_t old,
                const Space        &space,
                const std::uint32_t cell,
                const unsigned int  block,
                double             *modes,
                double             *loads)
    {
      const Space         &before = field.space();
      const Overlap::Bases bases  = {edge_basis(space, cell),
                                     edge_basis(before, old)};
      const CellId        &id     = space.topology->ids[cell],
                   &other         = before.topology->ids[old];

      // Work on the intersection of the two cells, with enough modes for both.
      const Window    window(id, other);
      Extents         n{};
      const Matrix1D *from_old[3], *to_new[3];
      for (unsigned int d = 0; d < 3; ++d)
        {
          n[d] = std::max(space.n(cell)[d], before.n(old)[d]);
          const Interval both =
            (id.level[d] > other.level[d] ? id : other).interval(d);
          from_old[d] = projection(other.interval(d), both);
          to_new[d]   = projection(both, id.interval(d));
        }
      const auto overlap =
        Overlap::of(space, bases, {window, Window(other, id)}, n);

      Block       common, room;
      EdgeNumbers numbers;
      std::fill_n(common.begin(), n_components * n_entries(n), 0);

      // From the old edge functions to the new polynomials.
      if (bases[1])
        {
          overlap->moments[1].add_to_modes(
            read_edges(field, old, numbers, block), common.data());
          kernels::selected().add_transformed(
            common.data(), n, to_new, space.n(cell), modes);
        }
      if (!bases[0])
        return;

      // With the old polynomials, `common` is the projection of the whole old
      // field. Test it with the new edge functions, and add the products of the
      // remainders.
      kernels::selected().add_transformed(field.read(old, room, block),
                                          before.n(old),
                                          from_old,
                                          n,
                                          common.data());
      const double share =
        window.length(0) * window.length(1) * window.length(2);
      overlap->moments[0].add_to_loads(common.data(), share, loads);
      for (unsigned int i = 0; i < bases[0]->n_numbers && bases[1]; ++i)
        loads[i] +=
          share * std::inner_product(numbers.begin(),
                                     numbers.begin() + bases[1]->n_numbers,
                                     overlap->rest[i],
                                     0.0);
    }
  } // namespace

  std::vector<Point>
  edge_functions_at(const Space        &space,
                    const std::uint32_t cell,
                    const Point        &position,
                    const double        closest)
  {
    const Box box = space.grid.box(space.topology->ids[cell]);
    Point     local;
    for (unsigned int d = 0; d < space.grid.dim; ++d)
      local[d] = (position[d] - box.lower[d]) / box.size()[d];
    return edge_basis(space, cell)->values(local, closest);
  }

  void
  add_edge_functions(const std::vector<Point> &functions,
                     const double             *numbers,
                     FieldValue               &value)
  {
    for (std::size_t i = 0; i < functions.size(); ++i)
      {
        Point &sum = i % 2 ? value.magnetic : value.electric;
        sum        = sum + numbers[i] * functions[i];
      }
  }

  void
  project_onto_edges(const FieldFunction &function,
                     const Space         &space,
                     const std::uint32_t  cell,
                     const Box           &part,
                     double              *numbers)
  {
    const EdgeBasis &basis = *edge_basis(space, cell);
    const Window     window(space.grid.box(space.topology->ids[cell]), part);
    const double share = window.length(0) * window.length(1) * window.length(2);
    std::fill_n(numbers, basis.n_numbers, 0);
    if (!(share > 0))
      return;

    // The given function is smooth, so a polynomial of high degree stands in
    // for it. The moments then give its means with the singular functions.
    Extents n = {1, 1, 1};
    std::fill_n(n.begin(), space.grid.dim, max_points);
    Block modes;
    project(function, part, part, n, 0, modes.data());
    EdgeNumbers loads{};
    Overlap::of(space, {&basis, nullptr}, {window, {}}, n)
      ->moments[0]
      .add_to_loads(modes.data(), share, loads.data());
    basis.add_solution(loads.data(), numbers);
  }

  double
  edge_error(const Field         &field,
             const std::uint32_t  cell,
             const FieldFunction &function)
  {
    const Space     &space = field.space();
    const EdgeBasis *basis = edge_basis(space, cell);
    if (!basis)
      return 0;

    // The polynomials' error includes the function's component r along the edge
    // functions. Their coefficients c replace |r|^2 by |c - r|^2, so the result
    // is negative if they help.
    EdgeNumbers right, own;
    project_onto_edges(function,
                       space,
                       cell,
                       space.grid.box(space.topology->ids[cell]),
                       right.data());
    read_edges(field, cell, own);
    for (unsigned int i = 0; i < basis->n_numbers; ++i)
      own[i] -= right[i];
    const Material &material = space.topology->material(cell);
    return basis->mean_square(own.data(), material) -
           basis->mean_square(right.data(), material);
  }

  void
  finish_edge_transfer(const Field &field, Field &result)
  {
    const Space &space = result.space();
    if (!space.edges())
      return;
    space.edges()->share(result);

    // An exact projection gains no energy, but this one's quadrature is good to
    // only about eight digits. A gain of that size is scaled away. A larger one
    // is a fault, and is left for adapt() to report.
    const double ratio = field.norm_square() / result.norm_square();
    if (ratio < 1 && ratio > 1 - 1e-7)
      with_number(result.precision(), [&](auto zero) {
        auto *first = result.data<decltype(zero)>();
        for (std::size_t i = 0; i < std::size_t(n_components) * space.n_modes();
             ++i)
          first[i] *= std::sqrt(ratio);
      });
  }

  void
  transfer_edges(const Field &field, Field &result, const std::uint32_t cell)
  {
    const Space &before = field.space(), &space = result.space();
    if (!space.edges() || !space.layout(cell).is_whole())
      return;
    const EdgeBasis *basis = edge_basis(space, cell);

    // The old cells that overlap this one, where either has edge functions.
    std::vector<std::uint32_t> sources;
    before.topology->index.for_each(space.topology->ids[cell].span(),
                                    [&](const std::uint32_t old) {
                                      if (basis || edge_basis(before, old))
                                        sources.push_back(old);
                                    });
    for (unsigned int block = 0;
         block < space.n_blocks(cell) && !sources.empty();
         ++block)
      {
        Block       modes;
        EdgeNumbers loads{}, numbers{};
        std::memmove(modes.data(),
                     result.read(cell, modes, block),
                     sizeof(double) * n_components * n_entries(space.n(cell)));
        for (const std::uint32_t old : sources)
          add_overlap(
            field, old, space, cell, block, modes.data(), loads.data());
        result.write(cell, modes.data(), block);
        if (basis)
          {
            basis->add_solution(loads.data(), numbers.data());
            write_edges(result, cell, numbers.data(), block);
          }
      }
  }
} // namespace hpmaxwell
