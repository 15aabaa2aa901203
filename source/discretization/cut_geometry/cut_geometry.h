#pragma once

#include <hpmaxwell/discretization/cell_index.h>

#include "located_elements.h"
#include "piece_merging.h"

namespace hpmaxwell
{
  /// A cell that surfaces cut. Cells of a mesh that lie in it hold no field of
  /// their own; the one in its lower corner stores its elements.
  struct CutBox
  {
    std::unique_ptr<CellPieces> cell;
    std::vector<std::uint32_t>
      elements; ///< By piece; none if filled with metal.

    std::uint32_t first_element = 0; ///< Of those that it stores.
    std::uint32_t n_elements    = 0;
    std::uint32_t largest       = none; ///< Of them.
    double        volume        = 0;    ///< Of all of them.
    Box           bounds;               ///< Around all of them.

    /// A rectangle in which it meets a whole cell.
    struct Patch
    {
      CellId        id; ///< The box, narrowed to the rectangle.
      unsigned int  side;
      std::uint32_t face; ///< The CutFace that fills it, or none for a wall.
    };
    std::vector<Patch> patches;
  };

  /// One piece, or several neighbouring ones, with one polynomial.
  struct CutElement
  {
    std::uint32_t box; ///< That stores it.
    unsigned int  material;
    double        volume = 0;
    Box           bounds;

    std::vector<std::array<std::uint32_t, 2>> pieces; ///< As box and piece.

    /// Its whole boundary: faces, and which of their two sides it is.
    std::vector<std::array<std::uint32_t, 2>> faces;
  };

  /// A part of the boundary of an element, with one thing beyond it.
  struct CutFace
  {
    enum class Beyond
    {
      element,
      wall,
      cells ///< Whole ones, or a side of the domain.
    };

    Beyond                       beyond;
    std::array<std::uint32_t, 2> elements;  ///< The second may be none.
    std::vector<Facet>           triangles; ///< Facing away from the first.
    double                       area = 0;
    Point                        normal; ///< The mean one.
    bool                         is_planar = true;

    /// If it lies in a face of its box: which, and the contact's data.
    unsigned int          side = none;
    std::array<CellId, 2> patches;
    Point                 shift;
    bool                  fills_patch = false;

    /// Whether it is too small to count in the operator.
    bool is_negligible = false;
  };

  /// The geometric mean of the sizes of the root cells that a box overlaps.
  double
  typical_size(const Grid &grid, const Box &box);

  /// The elements of all cut cells, and their faces.
  class CutGeometry
  {
  public:
    /// None at all, as a Staircase has.
    explicit CutGeometry(const Grid &grid);

    /// As CutCells.
    CutGeometry(const Grid               &grid,
                const Communicator       &communicator,
                const CutCells::Settings &settings);

    /// Those that were @p stored. Of the settings only the memory counts.
    CutGeometry(const Grid               &grid,
                const Communicator       &communicator,
                const CutCells::Settings &settings,
                CutRecord                 stored);

    /// Whether it has looked at the surfaces, as that of a Staircase has not.
    bool
    has_facets() const
    {
      return box_index.has_value();
    }

    /// The box that a cell overlaps, or none.
    std::uint32_t
    box_of(const CellId &id) const
    {
      return box_index ? box_index->any(id) : none;
    }

    /// Calls @p visit with each box that overlaps a span.
    template <typename Visitor>
    void
    for_each_box(const Span &span, const Visitor &visit) const
    {
      if (box_index)
        box_index->for_each(span, visit);
    }

    /// The same for the boxes that store their elements, some more than once.
    template <typename Visitor>
    void
    for_each_host(const Span &span, const Visitor &visit) const
    {
      for_each_box(span, [&](const std::uint32_t box) {
        for (const std::uint32_t element : boxes[box].elements)
          if (element != none)
            visit(elements[element].box);
      });
    }

    /// The element of a box at a point. Within the distance by which facets
    /// depart from the true surface, it is the nearest one. Otherwise none.
    std::uint32_t
    element_at(std::uint32_t box, const Point &point) const;

    /// As Geometry::needed_cuts().
    unsigned int
    needed_cuts(const CellId &id) const;

    /// The largest cell around a whole one that needs no cut.
    CellId
    leaf_around(const CellId &id) const;

    /// The positions just beyond a side of a cell, in the domain or not.
    static Span
    beyond(const CellId &id, unsigned int side);

    const Grid             &grid;
    const FacetedScene      scene;
    std::vector<CellId>     ids; ///< By box.
    std::vector<CutBox>     boxes;
    std::vector<CutElement> elements; ///< Sorted by box.
    std::vector<CutFace>    faces;

    bool                                 is_bisected; ///< As in SurfaceCells.
    std::vector<CellId>                  finest;      ///< Likewise.
    std::vector<SurfaceCells::Coverage>  coverage;    ///< Likewise.
    std::vector<PieceMerging::LostLayer> lost;        ///< As in PieceMerging.
    std::vector<MetalGap>                gaps;        ///< Kept or not.

    /// By level, the number of boxes in the domain that have a sharp edge.
    std::map<unsigned int, std::size_t> at_edges;

    /// The choices that led to the elements. It is null without facets.
    std::shared_ptr<const CutRecord> record;

    mutable LocatedElements located;

  private:
    CutGeometry(const Grid               &grid,
                const Communicator       &communicator,
                const CutCells::Settings &settings,
                std::vector<Faceting>     facetings);
    void
    complete(SurfaceCells       &surface,
             const SharpEdges   &edges,
             const PieceMerging &merging,
             CutRecord           choices);
    std::vector<std::uint32_t>
    list_elements(SurfaceCells &surface, const PieceMerging &merging);
    void
    add_contact(const SurfaceCells               &surface,
                const SurfaceCells::Contact      &contact,
                const std::vector<std::uint32_t> &box_numbers);
    void
    add_inner_faces();
    std::uint32_t
    add_face(CutFace face);

    std::optional<CellIndex> box_index, finest_index;
  };
} // namespace hpmaxwell
