#pragma once

#include <hpmaxwell/discretization/space.h>
#include <hpmaxwell/kernels/table.h>
#include <hpmaxwell/operators/flux.h>

#include "coefficient_tables.h"
#include "discretization/mesh/root_range.h"

namespace hpmaxwell
{
  struct ContactIntegrals;
  struct EdgeMoments;
  struct StoredElement;

  /// The two axes along a face.
  inline std::array<unsigned int, 2>
  tangents(const unsigned int face)
  {
    return {face / 2 == 0 ? 1U : 0U, face / 2 == 2 ? 1U : 2U};
  }

  /// The modes of a cell's face: a block with one mode along the normal.
  inline Extents
  face_extents(Extents n, const unsigned int face)
  {
    n[face / 2] = 1;
    return n;
  }

  /// The rectangle of a cell's face.
  inline Box
  face_box(const Grid &grid, const CellId &id, const unsigned int face)
  {
    Box box             = grid.box(id);
    box.lower[face / 2] = box.upper[face / 2] =
      (face % 2 ? box.upper : box.lower)[face / 2];
    return box;
  }

  /**
   * Turns a Space into the kernels' Table. Exterior states that are not those
   * of an own cell get a slot after the modes of the space, which somebody
   * fills before each stage.
   */
  class OperatorTable
  {
  public:
    /// All processes must call it.
    explicit OperatorTable(const Space &space);

    /// The arrays, with the couplings of a flux.
    kernels::Table
    view(Flux flux) const;

    /// In place of a face: all elements of a cut cell, which its neighbours
    /// read whole.
    static constexpr std::uint32_t all_elements = 6;

    /// Likewise: the modes of a cell's edge functions.
    static constexpr std::uint32_t all_edges = 7;

    /// A face and the slot that goes with it.
    struct TraceSlot
    {
      std::uint32_t cell;
      std::uint32_t face;
      std::uint32_t offset;
      std::uint32_t size; ///< The number of its coefficients.
    };

    /// A TraceSlot that a port or a wave drives.
    struct DrivenSlot : TraceSlot
    {
      CellId  id; ///< Whose face it is: the cell, or a patch of a cut one.
      Extents n;  ///< The modes on that face.
    };

    /// One where a plane wave is added to the exterior state.
    struct WaveSlot : DrivenSlot
    {
      unsigned int source; ///< An index into Model::sources.
      double       sign;   ///< Positive within the total field.
    };

    /// One on a port.
    struct PortSlot : DrivenSlot
    {
      std::uint32_t
                   cut_face; ///< That lies in it, or all ones for a whole cell.
      unsigned int cut_side; ///< The side of that face which the port drives.
      unsigned int material; ///< On that side.
      CellId       contact;  ///< The id, narrowed to what the port drives.
      const EdgeMoments *edges = nullptr; ///< The traces of the cell's, if any.

      bool   is_open_end = true; ///< Otherwise the field goes on beyond it.
      double share       = 0.5; ///< Of its side, in the admittance of the face.
      bool   is_measured = true; ///< Otherwise another slot has its face too.

      /// That whole admittance, over that of the sides which have a slot. Films
      /// and open sides of the domain raise it above one.
      double loading_factor = 1;
    };

    /// By process: own faces whose traces it needs, and the faces of its cells
    /// that are needed here. Both ends list them in the same order.
    std::vector<std::vector<TraceSlot>> sent, received;

    std::vector<std::vector<PortSlot>> ports; ///< As Model::ports.
    std::vector<WaveSlot>              waves;

    /// The modes that a vector must hold, with all slots.
    std::uint32_t n_modes;

  private:
    /// The inner side of a face: a whole cell, or an element on a patch.
    struct Inside
    {
      std::uint32_t cell;
      const CellId &id;
      Extents       n;
      unsigned int  material;
      std::uint32_t cut_face = ~0U;
      unsigned int  cut_side = 0;
    };

    /// One of the things that lie beyond a face.
    struct Outside
    {
      const CellId *id;
      int           beyond;   ///< A material, or a wall.
      std::uint32_t cell;     ///< That stores its field, if it is no wall.
      std::uint32_t cut_face; ///< If it is an element; otherwise all ones.
    };

    /// A rectangle in a face that has one thing beyond it.
    struct Contact
    {
      bool
      has_field() const
      {
        return other && other->beyond >= 0;
      }

      CellId         id;    ///< The inner cell, narrowed to it.
      Extents        n;     ///< Modes that hold the traces of both sides.
      const Outside *other; ///< Null if it is the whole face, and no cell.
      double         share; ///< Of the face.
    };

    void
    list_shared_faces();
    void
    list_total_field_regions();
    void
    list_outside(std::uint32_t         cell,
                 unsigned int          face,
                 std::vector<Outside> &found) const;
    std::uint32_t
    coupling(const Inside &inside, unsigned int face, int beyond);
    std::uint32_t
    coupling(const Inside &inside, unsigned int face, const Outside &other);
    double
    conductance(const Inside  &inside,
                unsigned int   face,
                const Outside *other) const;
    int
    beyond_side(const Inside &inside, unsigned int face) const;
    std::uint32_t
    new_slot(std::uint32_t size);
    DrivenSlot
    driven_slot(const Inside &inside, unsigned int face);
    void
    add_cell(std::uint32_t cell);
    std::uint32_t
    add_terms(const Inside &inside, unsigned int face);

    void
    add_waves(const Inside &inside,
              unsigned int  face,
              const CellId &other,
              std::size_t   slot,
              std::uint32_t with);
    kernels::Term
    neighbor_term(const Inside  &inside,
                  unsigned int   face,
                  const Outside &other);
    kernels::Term
    window_term(const Inside &inside,
                unsigned int  face,
                const CellId &other) const;

    // These are in port_table.cc.
    bool
    lies_on_port(unsigned int port, const CellId &id, unsigned int face) const;
    bool
    lies_on_lumped_port(const CellId &id, unsigned int face) const;
    PortSlot &
    add_port_slot(unsigned int  port,
                  const Inside &inside,
                  unsigned int  face,
                  std::uint32_t with);
    bool
    add_port(const Inside &inside, unsigned int face);
    bool
    fits_port(const Port      &port,
              const RootRange &range,
              const Inside    &inside) const;
    void
    add_lumped_ports(const Inside  &inside,
                     unsigned int   face,
                     const Outside *other,
                     std::uint32_t  with,
                     bool           is_measured = true);

    // These are in element_table.cc.
    void
    list_patches(std::uint32_t         cell,
                 unsigned int          face,
                 std::uint32_t         covered,
                 std::vector<Outside> &found) const;
    void
    list_shared_elements(std::uint32_t cell);
    void
    add_element(const StoredElement &element);
    void
    add_element_face(const StoredElement &element,
                     std::uint32_t        face,
                     unsigned int         side);
    kernels::Term
    element_term(std::uint32_t face);
    std::uint32_t
    offset_of(const StoredElement &element) const;

    // These are in edge_table.cc.
    void
    list_shared_edges(std::uint32_t cell, std::uint32_t ghost);
    std::uint32_t
    edge_offset(std::uint32_t cell) const;
    Contact
    contact(const Inside  &inside,
            unsigned int   face,
            const Outside *other) const;
    std::vector<Contact>
    list_contacts(const Inside &inside, unsigned int face) const;
    const ContactIntegrals &
    integrals(const Inside  &inside,
              unsigned int   face,
              const Contact &on,
              bool           is_outer);
    void
    add_edge_terms(const Inside  &inside,
                   unsigned int   face,
                   const Contact &on,
                   bool           is_outer,
                   std::uint32_t  with);
    std::uint32_t
    add_correction(const Inside &inside, unsigned int face, const Contact &on);
    void
    add_edge_cell(const Inside &inside, unsigned int on_ports);

    const Space      &space;
    const Topology   &topology;
    const Model      &model;
    CoefficientTables coefficients;

    /// The own cells, and then other things that have terms: the patches of
    /// elements, and the traces and contacts of edge functions.
    std::vector<kernels::Cell> cells;
    std::vector<kernels::Term> terms;

    std::vector<std::uint32_t>                first_element;
    std::vector<kernels::Element>             elements;
    std::vector<kernels::ElementFace>         element_faces;
    std::vector<const kernels::DenseMatrix *> traces = {nullptr};
    std::vector<std::shared_ptr<const void>>  matrices; ///< Keeps those alive.

    std::vector<kernels::EdgeCell>                 edge_cells  = {{}};
    std::vector<kernels::EdgeTrace>                edge_traces = {{}};
    std::vector<kernels::EdgeContact>              edge_contacts;
    std::array<std::vector<kernels::EdgeEntry>, 2> edge_entries; ///< By flux.

    std::vector<Outside> outside; ///< Of the present face.
    std::vector<std::array<std::uint32_t, all_edges + 1>> ghost_slots;
    std::vector<RootRange>                                port_ranges;
    std::vector<std::pair<unsigned int, RootRange>>       total_fields;
  };
} // namespace hpmaxwell
