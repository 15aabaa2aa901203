#include "panel_matrix.h"

namespace hpmaxwell
{
  namespace
  {
    /// The first that has the same rows, and no zeros that @p matrix lacks.
    kernels::Pattern
    pattern_of(const kernels::DenseMatrix &matrix, const unsigned int n_columns)
    {
      using kernels::Pattern;
      for (const Pattern pattern : {Pattern::trace,
                                    Pattern::derivative,
                                    Pattern::wall_trace,
                                    Pattern::wall_normal})
        {
          unsigned int n    = 0;
          bool         fits = true;
          for (; n <= max_degree && n_columns_of(pattern, n) < n_columns; ++n)
            fits = fits && matrix.n_rows[n] == n_rows_of(pattern, n + 1);
          fits = fits && n_columns_of(pattern, n) == n_columns;
          for (unsigned int p = 0; fits && 4 * p < n_rows_of(pattern, n); ++p)
            fits = matrix.first_column[p] >= first_column_of(pattern, p);
          if (fits)
            return pattern;
        }
      return Pattern::general;
    }
  } // namespace

  kernels::DenseMatrix
  PanelMatrix::pack(const Matrix &matrix, const Rows &rows)
  {
    kernels::DenseMatrix view{};
    view.n_columns = matrix.n_columns + matrix.n_columns % 2;
    std::copy(rows.begin(), rows.end(), view.n_rows);
    const unsigned int n_rows = *std::max_element(rows.begin(), rows.end());
    const auto entry = [&](const unsigned int panel, const unsigned int i) {
      return 4 * panel + i % 4 < n_rows && i / 4 < matrix.n_columns ?
               matrix[4 * panel + i % 4][i / 4] :
               0;
    };
    // The kernels take columns in pairs, and no panel starts after the next.
    const unsigned int n_panels = (n_rows + 3) / 4;
    for (unsigned int p = n_panels, last = view.n_columns; p-- > 0;)
      {
        unsigned int first = 0;
        while (first < 4 * last && entry(p, first) == 0)
          ++first;
        last = view.first_column[p] = first / 8 * 2;
      }
    view.pattern = pattern_of(view, matrix.n_columns);
    for (unsigned int p = 0;
         p < n_panels && view.pattern != kernels::Pattern::general;
         ++p)
      view.first_column[p] = first_column_of(view.pattern, p);

    for (unsigned int p = 0; p < n_panels; ++p)
      for (unsigned int i = 4 * view.first_column[p]; i < 4U * view.n_columns;
           ++i)
        in_double.push_back(entry(p, i));
    in_double.shrink_to_fit();
    in_single.assign(in_double.begin(), in_double.end());
    view.in_double = in_double.data();
    view.in_single = in_single.data();
    return view;
  }

  void
  multiply_add(const kernels::DenseMatrix &matrix,
               const unsigned int          n_rows,
               const unsigned int          n_columns,
               const bool                  transposed,
               const Point                *in,
               Point                      *out)
  {
    const double *panel = matrix.in_double;
    for (unsigned int top = 0; top < n_rows; top += 4)
      {
        const unsigned int first  = matrix.first_column[top / 4],
                           height = std::min(4U, n_rows - top);
        std::array<Point, 4> rows{};
        if (transposed)
          std::copy_n(in + top, height, rows.begin());
        const double *m = panel;
        for (unsigned int c = first; c < n_columns; ++c, m += 4)
          if (transposed)
            out[c] = out[c] + (m[0] * rows[0] + m[1] * rows[1] +
                               m[2] * rows[2] + m[3] * rows[3]);
          else
            rows = {rows[0] + m[0] * in[c],
                    rows[1] + m[1] * in[c],
                    rows[2] + m[2] * in[c],
                    rows[3] + m[3] * in[c]};
        for (unsigned int r = 0; r < height && !transposed; ++r)
          out[top + r] = out[top + r] + rows[r];
        panel += 4 * (matrix.n_columns - first);
      }
  }
} // namespace hpmaxwell
