#pragma once

#include <hpmaxwell/adaptivity/demand.h>
#include <hpmaxwell/discretization/mesh.h>

namespace hpmaxwell
{
  /// What all demands together ask of one cell.
  struct CellTarget
  {
    std::uint8_t refine_axes  = 0; ///< The axes to bisect, as bits.
    std::uint8_t refine_again = 0; ///< Those to bisect again after that.
    std::uint8_t no_coarsen   = 0; ///< Those along which it may not merge.

    std::array<std::uint8_t, 3> min_degree{},
      retain_degree{};                           ///< As in Demand.
    std::array<std::uint8_t, 3> merged_degree{}; ///< `need` at twice the size.

    /// Asks for all that another does, too.
    void
    include(const CellTarget &other);
  };

  /// The demands of all processes that concern this one's cells.
  class CellTargets
  {
  public:
    /// Takes this process's demands. With @p keep_cut_cells, these meet them by
    /// their degree alone. All processes must call it.
    CellTargets(const Mesh                &mesh,
                const std::vector<Demand> &demands,
                const Limits              &limits,
                bool                       keep_cut_cells = false);

    /// The target of each own cell of @p cells. @p speed gives the speed of
    /// light in a cell, or zero for metal. With @p cuts_only, only those
    /// demands are looked at that asked for more than one bisection in the last
    /// call.
    std::vector<CellTarget>
    of(const std::vector<CellId>                  &cells,
       const CellIndex                            &index,
       const std::function<double(std::uint32_t)> &speed,
       bool                                        cuts_only);

  private:
    /// A demand, with the positions that its region covers.
    struct Placed
    {
      Span   span;
      Demand demand;
    };

    void
    place(const Demand        &demand,
          const Box           &region,
          unsigned int         axis,
          std::vector<Placed> &placed) const;
    CellTarget
    target_of(const Demand               &demand,
              const CellId               &id,
              const std::array<float, 3> &crossing,
              bool                        keeps_size = false) const;
    void
    complete(const CellId &id, CellTarget &target) const;

    const Mesh              &mesh;
    const Grid              &grid;
    const Limits             limits;
    const CutGeometry *const cut; ///< Null unless cut cells are kept.
    std::vector<Placed>      all;

    /// By demand: whether it needs another round of bisection.
    std::vector<std::uint8_t> is_open;
  };
} // namespace hpmaxwell
