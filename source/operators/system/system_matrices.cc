#include "system_matrices.h"

#include <set>
#include <utility>

#include "basis/decompositions.h"
#include "discretization/edge_functions/edge_groups.h"
#include "discretization/edge_functions/edge_samples.h"
#include "discretization/edge_functions/edge_space.h"
#include "discretization/fe/cell_parts.h"
#include "discretization/media/media_terms.h"
#include "operators/matrix_free/cell_update.h"

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXd;
  using Eigen::VectorXd;

  namespace
  {
    using Sparse  = SystemMatrices::Sparse;
    using Entries = std::vector<Eigen::Triplet<double>>;

    Index
    n_numbers(const Space &space)
    {
      return Index(n_components) * space.n_modes();
    }

    Eigen::Map<VectorXd>
    numbers_of(const Field &field)
    {
      return {field.data<double>(), n_numbers(field.space())};
    }

    Sparse
    sparse(const Index n_rows, const Index n_columns, const Entries &entries)
    {
      Sparse matrix(n_rows, n_columns);
      matrix.setFromTriplets(entries.begin(), entries.end());
      return matrix;
    }

    /// Consecutive numbers of a Field, for functions whose mean square over the
    /// `measure` is one.
    struct NumberRange
    {
      std::uint32_t   cell;
      Index           first, size;
      double          measure;
      const Material &material;
    };

    /// Those of each whole cell and element.
    std::vector<NumberRange>
    polynomials(const Space &space)
    {
      std::vector<NumberRange> all;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        for_each_cell_part(space, c, [&](const CellPart &part) {
          if (!part.edges)
            all.push_back({c,
                           Index(n_components) * space.offset(c) + part.first,
                           part.size,
                           part.volume,
                           space.grid.model.scene.materials()[part.material]});
        });
      return all;
    }

    /// Those of the edge functions of a cell.
    NumberRange
    edge_functions(const Space &space, const std::uint32_t c)
    {
      return {c,
              Index(n_components) *
                (space.offset(c) + space.layout(c).edge_offset(space.n(c))),
              edge_basis(space, c)->n_numbers,
              space.grid.measure(space.topology->ids[c]),
              space.topology->material(c)};
    }

    /// As SystemMatrices::gram(), for the numbers of a Field.
    Sparse
    gram_of_numbers(
      const Space                                                  &space,
      const std::function<std::array<double, 2>(const Material &)> &factors)
    {
      // Polynomials are orthogonal to each other and to the edge functions.
      // These are orthogonal too, unless they belong to different edges.
      Entries entries;
      for (const NumberRange &range : polynomials(space))
        for (Index i = range.first; i < range.first + range.size; ++i)
          entries.emplace_back(i,
                               i,
                               range.measure * factors(range.material)[i % 2]);
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (const EdgeBasis *basis = edge_basis(space, c))
          {
            const NumberRange range = edge_functions(space, c);
            for (Index i = 0; i < range.size; ++i)
              for (Index j = i % 2; j < range.size; j += 2)
                entries.emplace_back(
                  range.first + i,
                  range.first + j,
                  range.measure * factors(range.material)[i % 2] *
                    (basis->edges.size() > 1 ? basis->gram[i][j] : i == j));
          }
      return sparse(n_numbers(space), n_numbers(space), entries);
    }

    /// As SystemMatrices::poynting(), likewise.
    Sparse
    poynting_of_numbers(const Space &space, const unsigned int axis)
    {
      Entries entries;
      for (const NumberRange &range : polynomials(space))
        for (Index m = range.first; m < range.first + range.size;
             m += n_components)
          for (const unsigned int d : {0, 1})
            {
              const double value = d == 0 ? range.measure : -range.measure;
              const Index  e     = m + electric((axis + 1 + d) % 3),
                          h      = m + magnetic((axis + 2 - d) % 3);
              entries.emplace_back(e, h, value);
              entries.emplace_back(h, e, value);
            }
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (const EdgeBasis *basis = edge_basis(space, c))
          {
            const NumberRange range = edge_functions(space, c);
            const EdgeSamples samples(*basis, Window(), singular_ends(*basis));
            const Matrix      means =
              samples.products(samples, samples.tables, cross_product(axis));
            for (Index i = 0; i < range.size; ++i)
              for (Index j = 0; j < range.size; ++j)
                entries.emplace_back(range.first + i,
                                     range.first + j,
                                     -range.measure * means[i][j]);
          }
      return sparse(n_numbers(space), n_numbers(space), entries);
    }

    std::array<double, 2>
    energy_factors(const Material &material)
    {
      return {material.permittivity, material.permeability};
    }

    /// The @p cells and their neighbours, ascending.
    std::vector<std::uint32_t>
    with_neighbors(const Topology                   &topology,
                   const std::vector<std::uint32_t> &cells)
    {
      std::set<std::uint32_t> near(cells.begin(), cells.end());
      for (const std::uint32_t c : cells)
        for (const Topology::Neighbor &other : topology.neighbors(c))
          if (!other.wall)
            near.insert(other.cell);
      return {near.begin(), near.end()};
    }
  } // namespace

  SystemMatrices::SystemMatrices(std::shared_ptr<const MaxwellOperator> system)
    : maxwell(std::move(system))
    , space(maxwell->space)
  {
    const Model &model = space->grid.model;
    const auto  &sides = model.domain.sides;
    if (space->communicator.size > 1 || !model.ports.empty() ||
        std::count(sides.begin(), sides.begin() + 2 * model.dim, Boundary::pml))
      throw std::logic_error("SystemMatrices are for one process, and have "
                             "neither ports nor absorbing layers");

    Entries entries;
    for (const NumberRange &range : polynomials(*space))
      {
        blocks.push_back(
          {Index(places.size()), range.size, {range.cell}, false});
        for (Index i = 0; i < range.size; ++i)
          {
            entries.emplace_back(range.first + i, places.size(), 1);
            places.push_back(i % n_components);
          }
      }
    if (space->edges())
      add_edge_blocks(entries);
    to_numbers = sparse(n_numbers(*space), places.size(), entries);
  }

  void
  SystemMatrices::add_edge_blocks(Entries &entries)
  {
    const EdgeGroups &groups = *space->edges()->groups;
    Field             work(space);
    for (std::uint32_t g = 0; g < groups.size(); ++g)
      {
        std::vector<Index> numbers;
        for (const std::uint32_t c : groups.own_cells[g])
          {
            const NumberRange range = edge_functions(*space, c);
            for (Index i = 0; i < range.size; ++i)
              numbers.push_back(range.first + i);
          }

        // Sharing projects these numbers onto the functions that the cells have
        // in common. Its matrix is found column by column.
        const Index n = numbers.size();
        MatrixXd    projection(n, n);
        for (Index j = 0; j < n; ++j)
          {
            numbers_of(work)[numbers[j]] = 1;
            groups.share(work, {g});
            for (Index i = 0; i < n; ++i)
              projection(i, j) = std::exchange(numbers_of(work)[numbers[i]], 0);
          }

        // Its independent columns are a basis of those functions.
        const std::vector<Index> basis = independent_columns(projection, 1e-8);
        blocks.push_back({Index(places.size()),
                          Index(basis.size()),
                          groups.own_cells[g],
                          true});
        for (const Index j : basis)
          {
            for (Index i = 0; i < n; ++i)
              entries.emplace_back(numbers[i], places.size(), projection(i, j));
            places.push_back(j % n_components);
          }
      }
  }

  Sparse
  SystemMatrices::restricted(const Sparse &of_numbers) const
  {
    return to_numbers.transpose() * Sparse(of_numbers * to_numbers);
  }

  Sparse
  SystemMatrices::gram(
    const std::function<std::array<double, 2>(const Material &)> &factors) const
  {
    return restricted(gram_of_numbers(*space, factors));
  }

  Sparse
  SystemMatrices::mass() const
  {
    return gram(energy_factors);
  }

  Sparse
  SystemMatrices::poynting(const unsigned int axis) const
  {
    return restricted(poynting_of_numbers(*space, axis));
  }

  void
  SystemMatrices::probe(
    const std::function<void(std::size_t, const BlockColumn &)> &take) const
  {
    // With R for `to_numbers`, and G for the mass of the numbers, K is
    // R^T G L R / c. The kernels give L before the edge functions are shared,
    // but R^T G is blind to what the sharing removes.
    const Sparse columns = to_numbers.transpose(),
                 rows    = columns * gram_of_numbers(*space, energy_factors);
    const kernels::Table table = maxwell->table(maxwell->flux);
    const double         step  = 1 / space->grid.model.units.speed;

    std::vector<std::vector<std::size_t>> blocks_of_cell(space->n_cells);
    for (std::size_t b = 0; b < blocks.size(); ++b)
      for (const std::uint32_t c : blocks[b].cells)
        blocks_of_cell[c].push_back(b);

    // The source and the result are zero before and after each block.
    const auto probe_block = [&](const UnknownBlock &block,
                                 Field              &source,
                                 const Field        &zero,
                                 Field              &result) {
      const std::vector<std::uint32_t> cells =
        with_neighbors(*space->topology, block.cells);
      BlockColumn parts;
      for (const std::uint32_t c : cells)
        for (const std::size_t to : blocks_of_cell[c])
          parts[to].resize(blocks[to].size, block.size);

      for (Index j = 0; j < block.size; ++j)
        {
          const auto set_unknown = [&](const double value) {
            for (Sparse::InnerIterator entry(columns, block.first + j); entry;
                 ++entry)
              numbers_of(source)[entry.col()] = value * entry.value();
          };
          set_unknown(1);
          update_cells(table,
                       /*media=*/nullptr,
                       cells.data(),
                       cells.data() + cells.size(),
                       {source, zero, result, {step, step}});
          set_unknown(0);
          for (auto &[to, part] : parts)
            part.col(j) = rows.middleRows(blocks[to].first, part.rows()) *
                          numbers_of(result);
        }
      for (const std::uint32_t c : cells)
        result.copy_cell(c, zero, c);
      return parts;
    };

    // Each range of blocks needs three whole fields, so there are only eight.
    space->communicator.in_parallel(
      blocks.size(),
      blocks.size() / 8 + 1,
      [&](const std::size_t begin, const std::size_t end) {
        Field       source(space), result(space);
        const Field zero(space);
        maxwell->reserve(source);
        for (std::size_t b = begin; b < end; ++b)
          take(b, probe_block(blocks[b], source, zero, result));
      });
  }

  std::vector<SystemMatrices::DispersiveTerm>
  SystemMatrices::dispersive_terms() const
  {
    std::vector<DispersiveTerm> terms;
    if (!space->media())
      return terms;

    // A medium adds j k chi times the integral of |E|^2 over it.
    const Model &model = space->grid.model;
    const double speed = model.units.speed;
    for (const Material &material : model.scene.materials())
      if (material.is_dispersive())
        terms.push_back({gram([&](const Material &other) {
                           return std::array{double(&other == &material), 0.0};
                         }),
                         [&material, speed](const double k) {
                           return std::complex<double>(0, k) *
                                  material.susceptibility(speed * k);
                         }});

    // A wall adds its surface impedance times the integral of the tangential
    // |H|^2, which is T^T T for its trace T. The traces of all walls with one
    // impedance are stacked.
    struct Walls
    {
      const SkinEffect *impedance;
      Entries           entries;
      Index             n_rows;
    };
    std::vector<Walls> groups;
    for (std::uint32_t c = 0; c < space->n_cells; ++c)
      for (const MediaTerms::LossyWall &wall : space->media()->walls[c])
        {
          auto group =
            std::find_if(groups.begin(), groups.end(), [&](const Walls &other) {
              return other.impedance == wall.impedance;
            });
          if (group == groups.end())
            group = groups.insert(group, {wall.impedance, {}, 0});
          for (const auto &[row, number, value] : wall.trace.entries)
            group->entries.emplace_back(group->n_rows + row,
                                        n_components * space->offset(c) +
                                          number,
                                        value);
          group->n_rows += wall.trace.n_rows;
        }
    for (const Walls &group : groups)
      {
        const Sparse traces =
          sparse(group.n_rows, n_numbers(*space), group.entries) * to_numbers;
        terms.push_back({traces.transpose() * traces,
                         [impedance = group.impedance, speed](const double k) {
                           return (*impedance)(speed * k);
                         }});
      }
    return terms;
  }

  Field
  SystemMatrices::field(const VectorXd &unknowns) const
  {
    Field result(space);
    numbers_of(result) = to_numbers * unknowns;
    return result;
  }

  VectorXd
  SystemMatrices::weights(const Field &of_numbers) const
  {
    return to_numbers.transpose() * numbers_of(of_numbers);
  }
} // namespace hpmaxwell
