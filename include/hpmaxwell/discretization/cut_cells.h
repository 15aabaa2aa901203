#pragma once

#include <hpmaxwell/discretization/communicator.h>
#include <hpmaxwell/discretization/geometry.h>

namespace hpmaxwell
{
  /**
   * The Geometry with the true surfaces. Cells that a surface crosses fall into
   * pieces, and these form elements with polynomials of their own. The other
   * cells are whole.
   *
   * Cut cells keep their size for the whole run. Every process finds the same
   * ones, but computes matrices only for the elements that it needs.
   */
  class CutCells final : public Geometry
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
    /// @p grid must outlive this object. If what save() gave is @p stored, the
    /// elements are those, whatever the settings.
    CutCells(const Grid         &grid,
             const Communicator &communicator,
             const Settings     &settings,
             const std::string  &stored = {});

    /// Whether all surfaces lie in root planes, so that a Staircase is exact.
    bool
    is_empty() const;

    /// @name See Geometry
    /// @{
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

    std::vector<double>
    captured_volumes(const Topology &topology) const override;

    std::optional<double>
    captured_area(unsigned int object) const override;

    std::vector<std::string>
    judge_objects(const Communicator &communicator) const override;

    std::string
    save() const override;
    /// @}

  private:
    unsigned int
    cuts_for_surfaces(const CellId &id) const override;
  };
} // namespace hpmaxwell
