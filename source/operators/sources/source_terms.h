#pragma once

#include "excitation.h"
#include "operators/system/system_term.h"

namespace hpmaxwell
{
  /**
   * The currents and plane waves of an Excitation on one Space, as a term of
   * the system. Each is a sum of fixed profiles times signals. A plane wave is
   * written into the slots on the surface of its box before the sweep, and a
   * current is added to the rate of E after it.
   */
  class SourceTerms : public SystemTerm
  {
  public:
    /// For all cells. All processes must call it.
    SourceTerms(Excitation          &excitation,
                const Space         &space,
                const ExteriorSlots &slots);

    /// For none of them.
    SourceTerms(const Excitation &excitation, const Space &space);

    std::unique_ptr<SystemTerm>
    restricted_to(const MaxwellOperator::CellFilter &accepts) const override;

    void
    list_cells(std::vector<std::uint32_t> &cells) const override;

    /// A @p step of zero prepares for exterior states only.
    void
    begin_step(double                     time,
               double                     step,
               const std::vector<double> &times) override;

    void
    before_sweep(const SystemState         &source,
                 const TimeScheme::Weights &samples) override;

    void
    after_sweep(const SystemStage &stage) override;

  private:
    /// The profiles of one source on a cell or in a slot.
    struct SourceBlock
    {
      Excitation::SharedProfiles profiles;
      std::uint32_t              cell;
      std::uint32_t              offset;   ///< The first mode that it acts on.
      std::uint32_t              size;     ///< The numbers in each profile.
      unsigned int               source;   ///< An index into Model::sources.
      double                     sign = 1; ///< See WaveSlot.
    };

    /// Adds @p factor times the block's value in the present stage to a field,
    /// or with @p replace writes it there.
    void
    add(const SourceBlock &block, double factor, bool replace, Field &to) const;

    const Excitation        &excitation;
    const Space             &space;
    std::vector<SourceBlock> currents, waves;

    /// By source, whether any block needs its signals.
    std::vector<std::uint8_t> is_used;

    SampledSignals signals;
  };
} // namespace hpmaxwell
