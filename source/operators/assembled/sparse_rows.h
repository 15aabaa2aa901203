#pragma once

#include <hpmaxwell/kernels/table.h>

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <map>

namespace hpmaxwell
{
  /// A linear map between the six components.
  struct ComponentMap
  {
    /// A row.
    std::array<double, n_components> &
    operator[](const unsigned int row)
    {
      return rows[row];
    }

    /// The sum.
    ComponentMap
    operator+(ComponentMap other) const
    {
      for (unsigned int a = 0; a < n_components; ++a)
        for (unsigned int b = 0; b < n_components; ++b)
          other[a][b] += rows[a][b];
      return other;
    }

    /// The difference.
    ComponentMap
    operator-(ComponentMap other) const
    {
      for (unsigned int a = 0; a < n_components; ++a)
        for (unsigned int b = 0; b < n_components; ++b)
          other[a][b] = rows[a][b] - other[a][b];
      return other;
    }

    /// This map after the other.
    ComponentMap
    operator*(const ComponentMap &other) const
    {
      ComponentMap product;
      for (unsigned int a = 0; a < n_components; ++a)
        for (unsigned int k = 0; k < n_components; ++k)
          for (unsigned int b = 0; b < n_components; ++b)
            product[a][b] += rows[a][k] * other.rows[k][b];
      return product;
    }

    /// By row, then column.
    std::array<std::array<double, n_components>, n_components> rows{};
  };

  /// The dense block between two cells: a sum of Kronecker products of a matrix
  /// between modes and a ComponentMap.
  struct BlockSum
  {
    /// What takes one component to another.
    struct ComponentBlock
    {
      dealii::FullMatrix<double> modes;     ///< The sum.
      double                     scale = 0; ///< That of the terms' maxima.
    };

    /// Adds a term.
    void
    add(const dealii::FullMatrix<double> &modes, const ComponentMap &coupling)
    {
      double largest = 0;
      for (unsigned int i = 0; i < modes.m(); ++i)
        for (unsigned int j = 0; j < modes.n(); ++j)
          largest = std::max(largest, std::abs(modes(i, j)));
      for (unsigned int a = 0; a < n_components; ++a)
        for (unsigned int b = 0; b < n_components; ++b)
          if (const double factor = coupling.rows[a][b]; factor != 0)
            {
              ComponentBlock &part = parts[{a, b}];
              if (part.modes.empty())
                part.modes.reinit(modes.m(), modes.n());
              part.modes.add(factor, modes);
              part.scale += std::abs(factor) * largest;
            }
    }

    /// Adds all terms of another sum.
    void
    add(const BlockSum &other)
    {
      for (const auto &[components, summand] : other.parts)
        {
          ComponentBlock &part = parts[components];
          if (part.modes.empty())
            part.modes.reinit(summand.modes.m(), summand.modes.n());
          part.modes.add(1, summand.modes);
          part.scale += summand.scale;
        }
    }

    /// By the components of the row and the column.
    std::map<std::pair<unsigned int, unsigned int>, ComponentBlock> parts;
  };

  /// The rows of one cell, on their way into a matrix.
  class SparseRows
  {
  public:
    /// Empty rows for @p n_modes modes, from mode @p offset on.
    void
    reinit(const std::uint32_t offset, const std::uint32_t n_modes)
    {
      first = n_components * offset;
      rows.assign(n_components * n_modes, {});
    }

    /// Adds a block whose columns start at mode @p offset, less its round-off.
    void
    add(const BlockSum &block, const std::uint32_t offset)
    {
      for (const auto &[components, part] : block.parts)
        for (unsigned int i = 0; i < part.modes.m(); ++i)
          for (unsigned int j = 0; j < part.modes.n(); ++j)
            if (std::abs(part.modes(i, j)) > round_off * part.scale)
              rows[n_components * i + components.first]
                  [n_components * (offset + j) + components.second] +=
                part.modes(i, j);
    }

    /// Sets the rows of @p matrix.
    void
    write(dealii::TrilinosWrappers::SparseMatrix &matrix) const
    {
      std::vector<Index>  columns;
      std::vector<double> values;
      for (Index r = 0; r < rows.size(); ++r)
        {
          columns.clear();
          values.clear();
          for (const auto &[column, value] : rows[r])
            {
              columns.push_back(column);
              values.push_back(value);
            }
          if (!columns.empty())
            matrix.set(first + r, columns, values);
        }
    }

  private:
    using Index = dealii::types::global_dof_index;

    static constexpr double round_off = 1e-14;

    Index                                first = 0;
    std::vector<std::map<Index, double>> rows;
  };
} // namespace hpmaxwell
