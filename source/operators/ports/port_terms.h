#pragma once

#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/model/archive.h>

#include <map>

#include "port_face.h"

namespace hpmaxwell
{
  /// The ports of one run, whatever the mesh.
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

    /// Saves or loads their states.
    void
    serialize(Archive &archive);

    std::vector<std::shared_ptr<const PortModel>> models; ///< As Model::ports.
    std::vector<PortFilter::State>                states; ///< Likewise.
    const Port *const                             excited;
    const std::size_t                             excited_index;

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

    /// For the cells whose depth is below @p limit.
    PortTerms(const PortTerms                 &whole,
              const std::vector<std::uint8_t> &depths,
              unsigned int                     limit);

    /// Whether no process has a cell on a port.
    bool
    is_empty() const
    {
      return !has_ports;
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

    /// Takes the filters up to @p depth through the stage that follows.
    void
    add_stage(double step, unsigned int depth, Field &result);

    /// Keeps the states that the last stage gave the ports of depth zero.
    void
    end_step();

    /// The outgoing signal of each port.
    std::vector<double>
    outgoing(const Field &field, double time) const;

  private:
    struct Face
    {
      OperatorTable::PortSlot         slot;
      std::shared_ptr<const PortFace> numbers;
      unsigned int                    port;
    };

    /// The inputs of all filters in turn.
    std::vector<double>
    measure(const double *launched, const Field &field) const;

    PortStates              &run;
    const Space             &space;
    std::vector<Face>        faces;
    std::vector<PortFilter>  filters;
    std::vector<std::size_t> starts; ///< Of each filter's numbers, and the end.
    std::vector<unsigned int> depths; ///< By port.
    bool                      has_ports;

    std::vector<PortFilter::State> states;          ///< In this stage.
    std::vector<double>            inputs, outputs; ///< Likewise.
  };
} // namespace hpmaxwell
