#pragma once

#include <hpmaxwell/discretization/cut_cells.h>

#include <map>
#include <set>

#include "discretization/pieces/cell_pieces.h"
#include "discretization/pieces/sharp_edges.h"
#include "metal_gaps.h"

namespace hpmaxwell
{
  struct CutRecord;

  /**
   * The cells along the surfaces with their pieces, and the faces between them.
   *
   * A cell counts as cut if a surface passes through it, and also if one of its
   * faces has different things beyond it. So a whole cell meets a cut one over
   * a rectangle that is all wall, or all one piece.
   */
  class SurfaceCells
  {
  public:
    /// Cut cells are bisected as often as @p level says. Without it the
    /// settings do, and they are bisected further around wires, holes and
    /// bodies that are narrow for them. The cells in @p bisected are so in any
    /// case, and so are those at the mouths of the @p gaps that are kept.
    SurfaceCells(const FacetedScene          &scene,
                 const SharpEdges            &edges,
                 const Communicator          &communicator,
                 const CutCells::Settings    &settings,
                 std::optional<unsigned int>  level,
                 const std::set<CellId>      &bisected,
                 const std::vector<MetalGap> &gaps);

    /// The cells that were @p stored, which must outlive it. More than
    /// @p most_bytes of them are an InputError.
    SurfaceCells(const FacetedScene &scene,
                 const SharpEdges   &edges,
                 const Communicator &communicator,
                 double              most_bytes,
                 const CutRecord    &stored);

    /// Writes the bisections and the seams into a @p record.
    void
    describe(CutRecord &record) const;

    /// Whether a cut cell lacks the level that the settings give it, or its
    /// edges, or a wire or a gap nearby.
    bool
    is_too_coarse(const CellId &id) const;

    /// Makes whole cells count as cut, and adds their contacts.
    void
    add_cut_cells(std::vector<std::uint32_t> added);

    /// The rectangle that two cells share, or a cell and the boundary.
    struct Contact
    {
      std::array<std::uint32_t, 2> cells;   ///< The second may be none.
      unsigned int                 face;    ///< Of the first.
      std::array<CellId, 2>        patches; ///< Each cell, narrowed to it.
      Point shift; ///< Moves the second to the first, across a periodic side.

      /// Whether no element may span it: at ports, the boxes of plane waves,
      /// periodic sides, and where an absorbing layer's stretch changes.
      bool is_barrier;

      std::vector<Portal> portals; ///< Between the cells' pieces.
    };

    /// What is known of an object once the cells are found.
    struct Coverage
    {
      double volume      = 0; ///< That later objects leave of it in the domain.
      double n_cut       = 0; ///< The cells that it passes through.
      double n_coarse    = 0; ///< Those of them that are far too wide for it.
      double narrowest   = HUGE_VAL; ///< Its least width, over that of a cell.
      unsigned int level = 0;        ///< The highest of those cells.
    };

    /// The share of a rectangle that round-off may leave to a sliver.
    static constexpr double negligible_area = 1e-9;

    const FacetedScene                      &scene;
    std::vector<std::unique_ptr<CellPieces>> cells;
    std::vector<bool>                        is_cut; ///< By cell.
    std::vector<Contact>                     contacts;
    std::vector<Coverage>                    coverage; ///< By object.

    /// The bisected cells that no mesh may be coarser than.
    std::set<CellId> finest;

    /// Whether any of them is there because a surface has cut its parent.
    bool is_bisected = false;

  private:
    void
    find_cells();
    std::unique_ptr<CellPieces>
    make_cell(const CellId &id) const;
    void
    find_roots(const Span                       &roots,
               const std::vector<std::uint32_t> &objects,
               std::vector<CellId>              &found);
    void
    add_volume(const Box &box);
    void
    add_wire_surroundings(const CellId &id, double width);
    std::array<unsigned int, 3>
    least_levels_of(const CellId &id) const;
    unsigned int
    known_cuts(const CellId &id) const;
    struct Outcome;
    Outcome
    examine(const CellId &id) const;
    void
    refuse_too_many(const std::vector<CellId> &ids) const;
    std::vector<CellId>
    divide(const std::vector<CellId> &ids);
    void
    for_each_leaf(const CellId                              &id,
                  const Span                                &span,
                  const std::function<void(const CellId &)> &visit) const;
    void
    list_contacts(std::uint32_t cell, unsigned int face);
    bool
    is_barrier(const CellId &a, unsigned int face, const CellId &b) const;

    const SharpEdges   &edges;
    const Grid         &grid;
    const Communicator &communicator;
    const double        memory;
    const unsigned int  least_level, most_level, edge_level;

    /// If it is not null, it takes the place of all choices.
    const CutRecord *const stored = nullptr;

    std::vector<std::pair<Span, std::array<std::uint8_t, 3>>> regions;
    std::vector<GapMouth>                                     mouths;
    BoxIndex                                                  mouth_index;
    std::set<CellId> near_wires; ///< To be bisected if they are cut.
    std::map<CellId, unsigned int>         cuts;
    std::map<CellId, std::uint32_t>        numbers;
    std::set<std::array<std::uint32_t, 3>> listed;
  };
} // namespace hpmaxwell
