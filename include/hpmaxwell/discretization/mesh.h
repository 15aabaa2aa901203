#pragma once

#include <hpmaxwell/discretization/topology.h>

namespace hpmaxwell
{
  /**
   * A deal.II triangulation of a Grid, behind an interface that does not depend
   * on the dimension. On several processes it is a distributed one.
   * MeshOf gives access to the triangulation itself.
   */
  class Mesh
  {
  public:
    /// What the triangulation must be able to do.
    struct Kind
    {
      bool anisotropic = false; ///< Bisect along some axes only.
      bool detached    = false; ///< Allow any level difference between roots.
    };

    /// What is to become of an own cell.
    struct Flag
    {
      std::uint8_t cut   = 0;     ///< The axes to bisect, as bits.
      bool         merge = false; ///< It counts if all siblings agree.
    };

    /// Told before and after the triangulation changes.
    class Observer
    {
    public:
      virtual ~Observer() = default;
      /// The flags are set and prepared.
      virtual void
      before_change() = 0;
      /// The new cells exist.
      virtual void
      after_change() = 0;
    };

    /// The root cells. The arguments must outlive the mesh.
    static std::unique_ptr<Mesh>
    create(const Geometry     &geometry,
           const Communicator &communicator,
           Kind                kind);

    virtual ~Mesh() = default;

    /// The own cells, in the order of the next topology().
    virtual const std::vector<CellId> &
    cells() const = 0;

    /// The axes along which the parent of an own cell was bisected, as bits.
    /// It is zero for a root cell, or if a sibling is not an own active cell.
    virtual unsigned int
    family(std::uint32_t cell) const = 0;

    /// Carries out one flag for each own cell, and what more deal.II needs to
    /// keep the mesh balanced. No cell changes its owner.
    virtual void
    change(const std::vector<Flag> &flags, Observer *observer = nullptr) = 0;

    /// Deals the cells out anew, given a weight for each own one. Siblings
    /// that can merge end up together.
    virtual void
    repartition(const std::vector<unsigned int> &weights) = 0;

    /// The cells and their interfaces. It is built anew after a change.
    virtual std::shared_ptr<const Topology>
    topology() = 0;

    /// The state of an anisotropic mesh, whose cells alone do not tell in
    /// which order they were cut. It is empty for any other.
    virtual std::string
    save() const = 0;

    /// Restores such a state.
    virtual void
    load(const std::string &state) = 0;

    const Geometry     &geometry;     ///< The geometry.
    const Communicator &communicator; ///< Who shares the mesh.
    const Kind          kind;         ///< As created.

  protected:
    /// Stores the arguments.
    Mesh(const Geometry     &geometry,
         const Communicator &communicator,
         const Kind          kind)
      : geometry(geometry)
      , communicator(communicator)
      , kind(kind)
    {
    }
  };
} // namespace hpmaxwell
