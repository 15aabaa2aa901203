#include "section_matrices.h"

#include <set>
#include <utility>

#include "basis/decompositions.h"
#include "discretization/cut_elements/stored_elements.h"
#include "discretization/edge_functions/edge_groups.h"
#include "discretization/edge_functions/edge_samples.h"
#include "discretization/edge_functions/edge_space.h"
#include "discretization/media/media_terms.h"
#include "operators/matrix_free/cell_update.h"
#include "operators/matrix_free/operator_table.h"

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXd;
  using Eigen::VectorXd;

  namespace
  {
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

    SparseMatrix
    sparse(const Index n_rows, const Index n_columns, const Entries &entries)
    {
      SparseMatrix matrix(n_rows, n_columns);
      matrix.setFromTriplets(entries.begin(), entries.end());
      return matrix;
    }

    /// Consecutive numbers of a Field.
    struct Range
    {
      std::uint32_t   cell;
      Index           first, size;
      double          measure;
      const Material &material;
    };

    /// Those of each whole cell and element.
    std::vector<Range>
    polynomials(const Space &space)
    {
      std::vector<Range> all;
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        {
          const Index first = Index(n_components) * space.offset(c);
          if (space.layout(c).is_whole())
            all.push_back({c,
                           first,
                           Index(n_components) * n_entries(space.n(c)),
                           space.grid.measure(space.topology->ids[c]),
                           space.topology->material(c)});
          for (const StoredElement &element : StoredElements(space, c))
            all.push_back({c,
                           first + Index(n_components) * element.first,
                           Index(n_components) * element.size,
                           element.geometry.volume,
                           element.material});
        }
      return all;
    }

    Range
    edge_functions(const Space &space, const std::uint32_t c)
    {
      return {c,
              Index(n_components) *
                (space.offset(c) + space.layout(c).edge_offset(space.n(c))),
              edge_basis(space, c)->n_numbers,
              space.grid.measure(space.topology->ids[c]),
              space.topology->material(c)};
    }

    /// As SectionMatrices::gram(), for the numbers of a Field.
    SparseMatrix
    gram_of_numbers(
      const Space                                                  &space,
      const std::function<std::array<double, 2>(const Material &)> &factors)
    {
      Entries entries;
      for (const Range &range : polynomials(space))
        for (Index i = range.first; i < range.first + range.size; ++i)
          entries.emplace_back(i,
                               i,
                               range.measure * factors(range.material)[i % 2]);
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (const EdgeBasis *basis = edge_basis(space, c))
          {
            const Range range = edge_functions(space, c);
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

    /// Likewise Pencil::power.
    SparseMatrix
    power_of_numbers(const Space &space)
    {
      Entries entries;
      for (const Range &range : polynomials(space))
        for (Index m = range.first; m < range.first + range.size;
             m += n_components)
          for (const unsigned int d : {0, 1})
            {
              const double value = d == 0 ? range.measure : -range.measure;
              entries.emplace_back(m + electric(d), m + magnetic(1 - d), value);
              entries.emplace_back(m + magnetic(1 - d), m + electric(d), value);
            }
      for (std::uint32_t c = 0; c < space.n_cells; ++c)
        if (const EdgeBasis *basis = edge_basis(space, c))
          {
            const Range       range = edge_functions(space, c);
            const EdgeSamples samples(*basis, Window(), singular_ends(*basis));
            const Matrix      means =
              samples.products(samples, samples.tables, cross_product(2));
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

    /// Gauss's elimination with complete pivoting, down to round-off.
    Pencil::Link
    factorize(MatrixXd rest, const double round_off)
    {
      Pencil::Link link{0,
                        0,
                        MatrixXd(rest.rows(), 0),
                        MatrixXd(0, rest.cols())};
      for (Index i = 0, j = 0, rank = 0;
           rest.cwiseAbs().maxCoeff(&i, &j) > round_off;
           ++rank)
        {
          link.lift.conservativeResize(Eigen::NoChange, rank + 1);
          link.trace.conservativeResize(rank + 1, Eigen::NoChange);
          link.lift.col(rank)  = rest.col(j);
          link.trace.row(rank) = rest.row(i) / rest(i, j);
          rest.noalias() -= link.lift.col(rank) * link.trace.row(rank);
        }
      return link;
    }
  } // namespace

  SectionMatrices::SectionMatrices(std::shared_ptr<const Space> where)
    : space(std::move(where))
  {
    list_blocks();
    pencil.mass  = gram(energy_factors);
    pencil.power = to_numbers.transpose() *
                   SparseMatrix(power_of_numbers(*space) * to_numbers);
    probe_operator();
    if (space->media())
      add_media();
  }

  void
  SectionMatrices::add_media()
  {
    const Model &model = space->grid.model;
    const double speed = model.units.speed;
    for (const Material &material : model.scene.materials())
      if (material.is_dispersive())
        pencil.terms.push_back(
          {gram([&](const Material &other) {
             return std::array{double(&other == &material), 0.0};
           }),
           [&material, speed](const double k) {
             return Complex(0, k) * material.susceptibility(speed * k);
           }});

    // The walls of each surface impedance are one term.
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
        const SparseMatrix traces =
          sparse(group.n_rows, n_numbers(*space), group.entries) * to_numbers;
        pencil.terms.push_back(
          {traces.transpose() * traces,
           [impedance = group.impedance, speed](const double k) {
             return (*impedance)(speed * k);
           }});
      }
  }

  void
  SectionMatrices::list_blocks()
  {
    // The component of each unknown. Edge functions have their transverse
    // part first.
    std::vector<unsigned int> components;
    Entries                   entries;
    const auto                add_block = [&](const Index                size,
                               std::vector<std::uint32_t> cells) {
      pencil.blocks.push_back({Index(components.size()), size, {}});
      block_cells.push_back(std::move(cells));
    };
    for (const Range &range : polynomials(*space))
      {
        add_block(range.size, {range.cell});
        for (Index i = 0; i < range.size; ++i)
          {
            entries.emplace_back(range.first + i, components.size(), 1);
            components.push_back(i % n_components);
          }
      }

    Field work(space);
    for (std::uint32_t g = 0;
         space->edges() && g < space->edges()->groups->size();
         ++g)
      {
        const EdgeGroups  &groups = *space->edges()->groups;
        std::vector<Index> numbers;
        for (const std::uint32_t c : groups.own_cells[g])
          for (Index i = 0; i < edge_functions(*space, c).size; ++i)
            numbers.push_back(edge_functions(*space, c).first + i);

        // Independent columns of the projection span the shared functions.
        const Index n = numbers.size();
        MatrixXd    projection(n, n);
        for (Index j = 0; j < n; ++j)
          {
            numbers_of(work)[numbers[j]] = 1;
            groups.share(work, {g});
            for (Index i = 0; i < n; ++i)
              projection(i, j) = std::exchange(numbers_of(work)[numbers[i]], 0);
          }
        const std::vector<Index> spanning =
          independent_columns(projection, 1e-8);
        add_block(spanning.size(), groups.own_cells[g]);
        for (const Index j : spanning)
          {
            for (Index i = 0; i < n; ++i)
              entries.emplace_back(numbers[i],
                                   components.size(),
                                   projection(i, j));
            components.push_back(j % n_components < 2 ? j % 2 : electric(2));
          }
      }

    to_numbers = sparse(n_numbers(*space), components.size(), entries);
    for (const unsigned int field : {0, 1})
      transverse[field] =
        VectorXd::NullaryExpr(components.size(), [&](const Index i) {
          return double(components[i] < electric(2) &&
                        components[i] % 2 == field);
        });
  }

  /// Applies the operator to each unknown, on the cells that it reaches.
  void
  SectionMatrices::probe_operator()
  {
    const OperatorTable  arrays(*space);
    const kernels::Table table   = arrays.view(Flux::upwind);
    const SparseMatrix   columns = to_numbers.transpose(),
                       rows = columns * gram_of_numbers(*space, energy_factors);
    std::vector<std::vector<std::size_t>> cell_blocks(space->n_cells);
    for (std::size_t b = 0; b < block_cells.size(); ++b)
      for (const std::uint32_t c : block_cells[b])
        cell_blocks[c].push_back(b);

    const std::size_t                      n_blocks = block_cells.size();
    std::vector<std::vector<Pencil::Link>> links(n_blocks);
    const auto                             probe = [&](const std::size_t from,
                           Field            &source,
                           const Field      &zero,
                           Field            &result) {
      std::set<std::uint32_t> near(block_cells[from].begin(),
                                   block_cells[from].end());
      for (const std::uint32_t c : block_cells[from])
        for (const Topology::Neighbor &other : space->topology->neighbors(c))
          if (!other.wall)
            near.insert(other.cell);
      const std::vector<std::uint32_t> cells(near.begin(), near.end());

      Pencil::Block                  &block = pencil.blocks[from];
      std::map<std::size_t, MatrixXd> parts;
      for (const std::uint32_t c : cells)
        for (const std::size_t to : cell_blocks[c])
          parts[to].resize(pencil.blocks[to].size, block.size);

      const double step = 1 / space->grid.model.units.speed;
      for (Index j = 0; j < block.size; ++j)
        {
          const auto set_source = [&](const double factor) {
            for (SparseMatrix::InnerIterator entry(columns, block.first + j);
                 entry;
                 ++entry)
              numbers_of(source)[entry.col()] = factor * entry.value();
          };
          set_source(1);
          update_cells(table,
                       cells.data(),
                       cells.data() + cells.size(),
                       {source, zero, result, {step, step}, false});
          set_source(0);
          for (auto &[to, part] : parts)
            part.col(j) =
              rows.middleRows(pencil.blocks[to].first, part.rows()) *
              numbers_of(result);
        }
      for (const std::uint32_t c : cells)
        result.copy_cell(c, zero, c);

      block.curl = parts[from];
      for (const auto &[to, part] : parts)
        if (to != from)
          if (Pencil::Link link =
                factorize(part, 1e-13 * block.curl.cwiseAbs().maxCoeff());
              link.trace.rows() > 0)
            {
              std::tie(link.to, link.from) = std::pair(to, from);
              links[from].push_back(std::move(link));
            }
    };
    space->communicator.in_parallel(n_blocks,
                                    n_blocks / 8 + 1,
                                    [&](const std::size_t begin,
                                        const std::size_t end) {
                                      Field       source(space), result(space);
                                      const Field zero(space);
                                      for (std::size_t b = begin; b < end; ++b)
                                        probe(b, source, zero, result);
                                    });
    for (std::vector<Pencil::Link> &some : links)
      std::move(some.begin(), some.end(), std::back_inserter(pencil.links));
  }

  SparseMatrix
  SectionMatrices::gram(
    const std::function<std::array<double, 2>(const Material &)> &factors) const
  {
    return to_numbers.transpose() *
           SparseMatrix(gram_of_numbers(*space, factors) * to_numbers);
  }

  Field
  SectionMatrices::field(const VectorXd &unknowns) const
  {
    Field result(space);
    numbers_of(result) = to_numbers * unknowns;
    return result;
  }

  VectorXd
  SectionMatrices::weights(const Field &of_numbers) const
  {
    return to_numbers.transpose() * numbers_of(of_numbers);
  }
} // namespace hpmaxwell
