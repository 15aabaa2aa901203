#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/discretization/staircase.h>

#include <atomic>

namespace hpmaxwell
{
  class CutBases;
  class CutGeometry;

  /**
   * The scene with its true surfaces. Cells that a surface crosses fall into
   * pieces, and these form elements with polynomials of their own. The other
   * cells are whole, and a Staircase of these surrounds the cut ones.
   *
   * Cut cells keep their size for the whole run. Every process finds the same
   * ones, but computes matrices only for the elements that it needs.
   */
  class CutCells : public Staircase
  {
  public:
    /// What the mesh will be like.
    struct Settings
    {
      /// The highest degree, which sets the size of the facets.
      unsigned int degree = 3;

      /// Boxes, and how often their cells are bisected along each axis.
      std::vector<std::pair<Box, std::array<std::uint8_t, 3>>> regions;

      /// Geometry that would need more bytes than this is an InputError.
      double memory = HUGE_VAL;

      /// How often cut cells are bisected at least, unless `geometry_level` is
      /// given.
      unsigned int level = 0;
      /// How often those at a sharp metal edge are.
      unsigned int edge_level = 0;

      /// How often all cut cells are bisected, if the user has stated it.
      std::optional<unsigned int> geometry_level = {};
    };

    /// The first object of @p scene whose Shape gives no facets, if any.
    static std::optional<unsigned int>
    object_without_facets(const Scene &scene);

    /// Finds the elements of a case of two or three dimensions, on all threads.
    /// @p grid must outlive this object.
    CutCells(const Grid         &grid,
             const Communicator &communicator,
             const Settings     &settings);
    ~CutCells() override;

    /// Whether all surfaces lie in root planes, so that a Staircase is exact.
    bool
    is_empty() const;

    /// @name The queries of Staircase, for whole cells
    /// @{
    unsigned int
    needed_cuts(const CellId &id) const override;

    unsigned int
    material(const CellId &id) const override;

    bool
    may_have_wall(const CellId &id) const override;

    bool
    is_wall(const CellId &id,
            unsigned int  face,
            const CellId &neighbor) const override;

    unsigned int
    material_seen(const Point &point) const override;

    const CutCells *
    cut_cells() const override
    {
      return this;
    }
    /// @}

    /// About the memory for the matrices of a cell whose field has the modes @p
    /// n.
    double
    matrix_bytes(const CellId &id, const Extents &n) const;

    /// Whether locate() has led to a cell whose largest element is not the one
    /// at the point.
    mutable std::atomic<bool> has_misled = false;

    const std::unique_ptr<const CutGeometry> geometry; ///< For the library.
    const std::unique_ptr<CutBases>          bases;    ///< Likewise.
  };
} // namespace hpmaxwell
