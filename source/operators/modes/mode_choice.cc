#include "mode_choice.h"

#include "basis/decompositions.h"
#include "discretization/fe/cell_parts.h"

namespace hpmaxwell
{
  using Eigen::Index;
  using Eigen::MatrixXcd;
  using Eigen::VectorXcd;
  using Eigen::VectorXd;

  namespace
  {
    /// A mode with more of a rim effect is the rim's own. That between the rim
    /// and a cable ten times thinner has 0.22.
    constexpr double rim_mode = 0.2;

    /// The least overlap of unit fields that is no error of the mesh. Likewise
    /// for the current at unit power, which it is for 150 kilohms.
    constexpr double significant = 0.05;

    /// Both components of the polynomials up to degree 8.
    constexpr unsigned int n_test_fields = 90;

    /// The combinations of @p vectors for which a positive form is the
    /// identity.
    MatrixXcd
    normalized(const MatrixXcd &vectors, const SparseMatrix &form)
    {
      // With their Gram matrix V D V^H, the factors are V D^(-1/2) V^H.
      const auto [squares, axes] =
        hermitian_eigenpairs(vectors.adjoint() * (form * vectors));
      const MatrixXcd scaled =
                        axes * squares.cwiseSqrt().cwiseInverse().asDiagonal(),
                      factors = scaled * axes.adjoint();
      return vectors * factors;
    }

    /**
     * Two kinds of mode are slower than any material. Over a conducting layer
     * E ends at its surface and H does not, and the square of the index can
     * reach the magnitude of the complex permittivity. A negative permittivity
     * holds plasmons, whose index grows as their gap closes: there the skin
     * depth of 1 / (k sqrt(-epsilon)) takes the place of that layer.
     */
    SearchRange
    search_range(const CrossSection &section, const double k)
    {
      const Units &units = section.model.units;
      SearchRange  range;
      bool         has_plasmons = false;
      for (const Material &material : section.materials())
        {
          const Complex square =
            material.permeability *
            (material.permittivity + material.susceptibility(k * units.speed));
          const Complex conduction(0,
                                   -material.permeability *
                                     material.conductivity *
                                     units.current_factor() / k);
          range.index_of_materials =
            std::max(range.index_of_materials, std::sqrt(square).real());
          range.index_of_modes =
            std::max(range.index_of_modes,
                     std::sqrt(std::abs(square + conduction)));
          has_plasmons = has_plasmons || square.real() < 0;
        }

      // A plasmon is no finer than the cells that hold it.
      const Space &space = *section.space;
      for (std::uint32_t c = 0; has_plasmons && c < space.n_cells; ++c)
        for (unsigned int d = 0; d < space.grid.dim; ++d)
          range.index_of_modes =
            std::max(range.index_of_modes,
                     1 /
                       (k * space.grid.box(space.topology->ids[c]).size()[d]));
      range.width = norm(section.plane.rectangle.size());
      return range;
    }
  } // namespace

  ModeChoice::ModeChoice(const Port            &port,
                         const CrossSection    &section,
                         const SectionMatrices &matrices)
    : port(port)
    , section(section)
    , matrices(matrices)
    , walls(section, matrices)
  {
  }

  std::vector<GuidedMode>
  ModeChoice::modes(const double k)
  {
    const Pencil           &pencil = matrices.pencil;
    std::vector<GuidedMode> all;
    for (const Eigenspace &eigenspace :
         travelling_modes(pencil,
                          k,
                          search_range(section, k),
                          port.mode_number + 4,
                          section.communicator))
      {
        MatrixXcd rest = without_rim_modes(eigenspace);
        if (rest.cols() == 0)
          continue;
        rest = std::sqrt(2.0) * normalized(rest, pencil.power);

        // A polarization picks from all that are degenerate with the number.
        const std::size_t first        = all.size();
        const bool        is_polarized = norm(port.polarization) > 0 &&
                                  first < port.mode_number &&
                                  port.mode_number <= first + rest.cols();
        while (rest.cols() > 0)
          {
            const VectorXcd factors =
              pick(rest, is_polarized && all.size() == first);
            const VectorXcd mode = rest * factors;
            all.push_back(
              {eigenspace,
               mode,
               walls.rim_effect(normalized(mode, pencil.mass))(0, 0).real(),
               Index(all.size()) < walls.currents.rows() ?
                 signal_current(mode) :
                 VectorXd()});
            const MatrixXcd completed =
              orthonormal_columns(factors, factors.size());
            rest = rest * completed.rightCols(rest.cols() - 1);
          }
        if (is_polarized)
          std::swap(all[first], all[port.mode_number - 1]);
      }
    return all;
  }

  MatrixXcd
  ModeChoice::without_rim_modes(const Eigenspace &eigenspace)
  {
    const MatrixXcd modes =
      normalized(eigenspace.vectors, matrices.pencil.mass);
    const auto  effects = hermitian_eigenpairs(walls.rim_effect(modes));
    const Index n       = (effects.values.array() < rim_mode).count();
    has_rim_modes       = has_rim_modes || n < modes.cols();
    return modes * effects.vectors.leftCols(n);
  }

  /// The factors of some @p modes in the one that comes first among them. It
  /// has the greatest value in the first of a list of tests that sees them.
  VectorXcd
  ModeChoice::pick(const MatrixXcd &modes, const bool is_polarized)
  {
    VectorXcd  values;
    const auto sees = [&](const VectorXd &test, const double limit) {
      values = modes.adjoint() * test;
      return values.norm() > limit;
    };
    const VectorXcd electric =
      matrices.transverse[0].cwiseProduct(modes.col(0));
    const double least =
      significant *
      std::sqrt(electric.dot(matrices.pencil.mass * electric).real());

    if (is_polarized)
      {
        // Between thin strips the mean of E is zero, but not that of the
        // middle.
        const Point direction = section.plane.to_section(port.polarization);
        const auto  uniform   = [&](const Point &) { return direction; };
        const auto  middle    = [&](const Point &x) {
          return std::pow((1 - x[0] * x[0]) * (1 - x[1] * x[1]), 4) * direction;
        };
        if (!sees(overlap_with(uniform), least) &&
            !sees(overlap_with(middle), least))
          throw InputError(
            message(port.place,
                    ": mode ",
                    port.mode_number,
                    " has no E along the Polarization, nor has any "
                    "that is degenerate with it. Change one of the two"));
        return values.normalized();
      }

    // Even modes of lines come before odd ones.
    if (sees(walls.currents.colwise().sum().transpose(), significant))
      return values.normalized();
    for (Index i = 0; i < walls.currents.rows(); ++i)
      if (sees(walls.currents.row(i).transpose(), significant))
        return values.normalized();

    // A mode in a small part of the rectangle has little overlap with any.
    for (const double limit : {least, least / 30})
      for (unsigned int i = 0; i < n_test_fields; ++i)
        if (sees(test_field(i), limit))
          return values.normalized();
    return VectorXcd::Unit(modes.cols(), 0);
  }

  /// Products of Legendre polynomials by rising degree, along the narrow side
  /// and then along the broad one. The first agrees with the sign of TE10.
  const VectorXd &
  ModeChoice::test_field(const unsigned int number)
  {
    const unsigned int narrow = section.plane.narrow;
    while (test_fields.size() <= number)
      {
        const unsigned int i       = test_fields.size();
        const auto        &degrees = TotalDegree::of(2).modes[i / 2];
        test_fields.push_back(overlap_with([&](const Point &x) {
          Point value;
          value[i % 2 ? 1 - narrow : narrow] =
            legendre_values((1 - x[1 - narrow]) / 2)[degrees[0]] *
            legendre_values((1 - x[narrow]) / 2)[degrees[1]];
          return value;
        }));
      }
    return test_fields[number];
  }

  /// The weights of the unknowns in the product with an electric @p field of
  /// unit energy, which takes coordinates from -1 to 1.
  VectorXd
  ModeChoice::overlap_with(
    const std::function<Point(const Point &)> &field) const
  {
    const Space        &space    = *section.space;
    const Box          &whole    = section.plane.rectangle;
    const FieldFunction function = [&](const Point &x) {
      Point scaled;
      for (unsigned int d = 0; d < space.grid.dim; ++d)
        scaled[d] = 2 * (x - whole.center())[d] / whole.size()[d];
      return FieldValue{field(scaled), {}};
    };

    // A smooth pattern has next to nothing in the edge functions.
    Field projection(section.space);
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      for_each_cell_part(space, c, [&](const CellPart &part) {
        if (!part.edges)
          part.project(space,
                       function,
                       space.topology->field_bounds(c),
                       2,
                       projection.data<double>(c) + part.first);
      });
    const VectorXd unknowns = matrices.weights(projection),
                   weights  = matrices.pencil.mass * unknowns;
    return weights / std::sqrt(std::max(weights.dot(unknowns), 1e-300));
  }

  /// That of the conductors on which the greater current flows.
  VectorXd
  ModeChoice::signal_current(const VectorXcd &mode) const
  {
    const VectorXd currents = (walls.currents * mode).real();
    const VectorXd signs = currents.sum() > -significant ? currents : -currents;
    if (signs.maxCoeff() < significant)
      return {};
    return walls.currents.transpose() *
           (signs.array() > 0).cast<double>().matrix();
  }
} // namespace hpmaxwell
