#include "eigenvalues.h"

#include "decompositions.h"

namespace hpmaxwell
{
  Matrix3
  principal_axes(const Matrix3 &matrix)
  {
    Eigen::MatrixXd copy(3, 3);
    for (int i = 0; i < 9; ++i)
      copy(i / 3, i % 3) = matrix[i / 3][i % 3];
    const Eigen::MatrixXd vectors = symmetric_eigenpairs(copy).vectors;
    Matrix3               axes{};
    for (int i = 0; i < 3; ++i)
      {
        const auto vector  = vectors.col(2 - i);
        int        largest = 0;
        for (const int d : {1, 2})
          if (std::abs(vector(d)) > std::abs(vector(largest)) + 1e-6)
            largest = d;
        for (int d = 0; d < 3; ++d)
          axes[i][d] = vector(largest) > 0 ? vector(d) : -vector(d);
      }
    return axes;
  }

  double
  largest_eigenvalue(const std::size_t                                 size,
                     const std::function<void(const std::vector<double> &,
                                              std::vector<double> &)> &apply)
  {
    constexpr int       most_steps = 40;
    std::vector<double> previous(size), current(size), next(size);
    const auto          view = [](std::vector<double> &v) {
      return Eigen::Map<Eigen::VectorXd>(v.data(), v.size());
    };
    for (std::size_t i = 0; i < size; ++i)
      current[i] = std::sin(1.0 + 0.7 * i * i);
    view(current).normalize();

    Eigen::VectorXd diagonal(most_steps), beside(most_steps);
    for (int n = 1;; ++n)
      {
        view(next) = n > 1 ? (-beside(n - 2) * view(previous)).eval() :
                             Eigen::VectorXd::Zero(size).eval();
        apply(current, next);
        diagonal(n - 1) = view(next).dot(view(current));
        view(next) -= diagonal(n - 1) * view(current);
        beside(n - 1) = view(next).norm();

        const bool is_last =
          n == most_steps ||
          beside(n - 1) <= 1e-8 * diagonal.head(n).maxCoeff();
        if (is_last || (n >= 12 && n % 4 == 0))
          {
            Eigen::MatrixXd tridiagonal  = diagonal.head(n).asDiagonal();
            tridiagonal.diagonal(-1)     = beside.head(n - 1);
            const auto [values, vectors] = symmetric_eigenpairs(tridiagonal);
            const double value           = values(n - 1),
                         error =
                           beside(n - 1) * std::abs(vectors(n - 1, n - 1));
            if (is_last || error < 0.01 * value)
              return value + error;
          }
        previous.swap(current);
        view(current) = view(next) / beside(n - 1);
      }
  }
} // namespace hpmaxwell
