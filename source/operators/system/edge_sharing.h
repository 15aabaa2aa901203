#pragma once

#include "system_term.h"

namespace hpmaxwell
{
  /**
   * The coupling of the cells around a metal edge. The sweep updates each
   * cell's edge functions as if they were its alone, and this term projects the
   * result onto the fields in which the cells share them; see EdgeSpace. So it
   * must come after all other terms.
   */
  class EdgeSharing : public SystemTerm
  {
  public:
    /// For all edges of a space that has some.
    explicit EdgeSharing(const EdgeSpace &edges);

    std::unique_ptr<SystemTerm>
    restricted_to(const MaxwellOperator::CellFilter &accepts) const override;

    void
    list_cells(std::vector<std::uint32_t> &cells) const override;

    void
    list_groups(std::vector<std::vector<std::uint32_t>> &all) const override;

    void
    after_sweep(const SystemStage &stage) override;

  private:
    const EdgeSpace           &edges;
    std::vector<std::uint32_t> groups; ///< Of EdgeSpace::groups, ascending.
  };
} // namespace hpmaxwell
