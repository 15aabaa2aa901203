#pragma once

#include "operators/system/system_term.h"
#include "port_drive.h"

namespace hpmaxwell
{
  class RankGroups;

  /**
   * The ports on one Space, as a term of the system.
   *
   * Before a sweep, each port weighs the traces on its faces with its profiles,
   * which gives the waves u that leave the mesh. Its PortFilter turns these,
   * its state x and the launched signals into the waves y that enter, and the
   * profiles times y are the exterior state of the faces. After the sweep, x
   * takes the same stage as the field has.
   *
   * Only the processes with faces on a port take part in that, and advance its
   * state. The first of them is the port's owner.
   */
  class PortTerms : public SystemTerm
  {
  public:
    /// For all cells. All processes must call it.
    PortTerms(PortDrive &drive, const Space &space, const ExteriorSlots &slots);

    /// See MaxwellOperator::synchronize().
    void
    synchronize(PortStates &states) const;

    /// The outgoing signal of each port. All processes must call it.
    std::vector<double>
    outgoing(const SystemState &state, double time) const;

    std::unique_ptr<SystemTerm>
    restricted_to(const MaxwellOperator::CellFilter &accepts) const override;

    void
    list_cells(std::vector<std::uint32_t> &cells) const override;

    void
    list_groups(std::vector<std::vector<std::uint32_t>> &groups) const override;

    void
    limit_steps(std::vector<double> &steps) const override;

    void
    begin_step(double                     time,
               double                     step,
               const std::vector<double> &times) override;

    void
    before_sweep(const SystemState         &source,
                 const TimeScheme::Weights &samples) override;

    void
    after_sweep(const SystemStage &stage) override;

    bool
    has_ports() const override
    {
      return !faces.empty();
    }

    void
    add_outgoing_signals(std::vector<double> &signals) const override;

  private:
    struct Face
    {
      PortSlot                        slot;
      std::shared_ptr<const PortFace> numbers;
      unsigned int                    port;
    };

    /// Finds the numbers of all faces, from the last mesh where it can.
    void
    integrate_profiles(PortDrive &cache);

    void
    list_own_ports();

    bool
    owns(std::size_t port) const;

    /// Sets @p sums to what the own faces add to the inputs of all filters in
    /// turn.
    void
    measure(const Field &field, std::vector<double> &sums) const;

    /// Writes the launched @p signals into such inputs.
    void
    insert_launched(const std::vector<double> &signals,
                    std::vector<double>       &waves) const;

    const PortDrive        &drive;
    const Space            &space;
    std::vector<Face>       faces;   ///< The own ones, port by port.
    std::vector<PortFilter> filters; ///< As Model::ports.

    /// Where the inputs or the outputs of each filter start, and the end.
    std::vector<std::size_t> starts = {0};

    std::vector<unsigned int> own_ports;     ///< Those of the faces, ascending.
    std::shared_ptr<const RankGroups> ranks; ///< By port.

    SampledSignals      launched;
    std::vector<double> inputs, outputs; ///< In the present stage.
  };
} // namespace hpmaxwell
