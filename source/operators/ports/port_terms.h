#pragma once

#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/model/archive.h>

#include <map>

#include "port_face.h"

namespace hpmaxwell
{
  class RankGroups;

  /// The ports of one run, whatever the mesh. Only the processes with faces on
  /// a port advance its state.
  class PortStates
  {
  public:
    /// @p excited may be null.
    PortStates(const Model &model, const Port *excited);

    /// The number of signals that the excited port launches, and one at least.
    unsigned int
    n_signals() const;

    /// Writes them.
    void
    launch(double time, double *signals) const;

    /// Puts the filters at rest.
    void
    reset();

    /// Gives every process the present states. All must call it.
    void
    synchronize();

    /// Saves or loads the states. All processes must call it.
    void
    serialize(Archive &archive);

    std::vector<std::shared_ptr<const PortModel>> models; ///< As Model::ports.
    std::vector<PortFilter::State>                states; ///< Likewise.
    const Port *const                             excited;
    const std::size_t                             excited_index;

    /// Who shares the last mesh, and by port a rank that has the present state.
    Communicator              communicator;
    std::vector<unsigned int> owners;

    /// The faces of the last mesh, by all that they depend on.
    using Key = std::tuple<unsigned int,
                           CellId,
                           CellId,
                           Extents,
                           Extents,
                           std::array<std::uint32_t, 3>>;
    std::map<Key, std::shared_ptr<const PortFace>> faces;
  };

  /// The ports on one Space, for all cells or for those of one cluster. All
  /// processes must call its functions together.
  class PortTerms
  {
  public:
    PortTerms(PortStates &run, const Space &space, const OperatorTable &table);

    /// For the cells that have @p cluster as their entry in @p clusters.
    PortTerms(const PortTerms                 &whole,
              const std::vector<std::uint8_t> &clusters,
              unsigned int                     cluster);

    /// Whether this process has no cell on a port.
    bool
    is_empty() const
    {
      return faces.empty();
    }

    /// Appends the cells that it acts on.
    void
    list_cells(std::vector<std::uint32_t> &cells) const;

    void
    begin_step();

    /// Writes the exterior states into the slots of @p source, given the
    /// signals that are @p launched.
    void
    fill_slots(const double *launched, Field &source);

    /// The outgoing signals in that vector, of the ports that this process
    /// owns. Those of the others are zero.
    std::vector<double>
    own_outgoing() const;

    /// Takes the filters through the stage that follows.
    void
    add_stage(double step, Field &result);

    /// Keeps the states that the last stage gave the ports.
    void
    end_factor();

    /// The outgoing signal of each port. This alone takes a global sum.
    std::vector<double>
    outgoing(const Field &field, double time) const;

  private:
    struct Face
    {
      OperatorTable::PortSlot         slot;
      std::shared_ptr<const PortFace> numbers;
      unsigned int                    port;
    };

    void
    list_own_ports();

    /// What the own faces add to the inputs of all filters in turn.
    std::vector<double>
    measure(const Field &field) const;

    /// Writes the signals that are @p launched into such inputs.
    void
    set_signals(const double *launched, std::vector<double> &waves) const;

    PortStates              &run;
    const Space             &space;
    std::vector<Face>        faces;
    std::vector<PortFilter>  filters;
    std::vector<std::size_t> starts; ///< Of each filter's numbers, and the end.
    std::vector<unsigned int> own_ports;     ///< Those of the faces, ascending.
    std::shared_ptr<const RankGroups> ranks; ///< By port.

    std::vector<PortFilter::State> states;          ///< In this stage.
    std::vector<double>            inputs, outputs; ///< Likewise.
  };
} // namespace hpmaxwell
