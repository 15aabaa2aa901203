#include "section_matrices.h"

#include "basis/decompositions.h"

namespace hpmaxwell
{
  namespace
  {
    /// A @p part of the operator as the product of two thin matrices: some of
    /// its columns, and the factors that form the others from these. There are
    /// no columns if it is all below @p round_off.
    Pencil::Link
    thin_factors(const Eigen::MatrixXd &part, const double round_off)
    {
      Pencil::Link link{};
      const double longest = part.colwise().norm().maxCoeff();
      if (longest > round_off)
        {
          link.lift =
            part(Eigen::all, independent_columns(part, round_off / longest));
          link.trace = least_squares(link.lift, part);
        }
      return link;
    }
  } // namespace

  SectionMatrices::SectionMatrices(const std::shared_ptr<const Space> &space)
    : SystemMatrices(std::make_shared<MaxwellOperator>(space, Flux::upwind))
  {
    // The guide runs along the axis that its cross-section lacks.
    pencil.mass  = mass();
    pencil.power = poynting(2);
    for (DispersiveTerm &term : dispersive_terms())
      pencil.terms.push_back({term.matrix, std::move(term.factor)});

    pencil.blocks.resize(blocks.size());
    std::vector<std::vector<Pencil::Link>> links(blocks.size());
    probe([&](const std::size_t from, const BlockColumn &parts) {
      const Eigen::MatrixXd &own = parts.at(from);
      pencil.blocks[from]        = {blocks[from].first, blocks[from].size, own};
      const double round_off     = 1e-13 * own.colwise().norm().maxCoeff();
      for (const auto &[to, part] : parts)
        {
          if (to == from)
            continue;
          Pencil::Link link = thin_factors(part, round_off);
          link.to           = to;
          link.from         = from;
          if (link.trace.rows() > 0)
            links[from].push_back(std::move(link));
        }
    });
    for (std::vector<Pencil::Link> &some : links)
      std::move(some.begin(), some.end(), std::back_inserter(pencil.links));

    // A mode of polynomials has x and y first. One of edge functions has a
    // single transverse function for E and one for H.
    for (Eigen::VectorXd &ones : transverse)
      ones.setZero(places.size());
    for (const UnknownBlock &block : blocks)
      for (Eigen::Index i = block.first; i < block.first + block.size; ++i)
        if (places[i] < (block.is_of_edges ? electric(1) : electric(2)))
          transverse[places[i] % 2][i] = 1;
  }
} // namespace hpmaxwell
