#pragma once

#include <hpmaxwell/discretization/mesh.h>

#include <deal.II/grid/tria.h>

namespace hpmaxwell
{
  /// The Mesh of one dimension. Mesh::create() returns one of these.
  template <int dim>
  class MeshOf : public Mesh
  {
  public:
    /// See Mesh::create().
    MeshOf(const Geometry     &geometry,
           const Communicator &communicator,
           Kind                kind);

    /// The triangulation, in the coordinates of the case. Change it only
    /// through change().
    dealii::Triangulation<dim> &
    triangulation()
    {
      return *tria;
    }

    /// The number in cells() and topology() of an own or a ghost cell.
    std::uint32_t
    number(const dealii::CellAccessor<dim> &cell) const
    {
      return numbers[cell.active_cell_index()];
    }

    const std::vector<CellId> &
    cells() const override
    {
      return own;
    }
    unsigned int
    family(const std::uint32_t cell) const override
    {
      return families[cell];
    }
    void
    change(const std::vector<Flag> &flags,
           Observer                *observer = nullptr) override;
    void
    repartition(const std::vector<unsigned int> &weights) override;
    std::shared_ptr<const Topology>
    topology() override;
    std::string
    save() const override;
    void
    load(const std::string &state) override;

  private:
    using Iterator = typename dealii::Triangulation<dim>::cell_iterator;

    void
    create_roots();
    void
    join_periodic_sides();
    void
    list_cells();
    void
    list_leaves(const Iterator &cell, const CellId &id, unsigned int family);

    std::unique_ptr<dealii::Triangulation<dim>> tria;
    std::vector<CellId>                         roots, own, ghosts;
    std::vector<Iterator>                       own_iterators, ghost_iterators;
    std::vector<std::uint8_t>                   families;
    std::vector<std::uint32_t>                  numbers;
    std::shared_ptr<const Topology>             current;
  };
} // namespace hpmaxwell
