#pragma once

#include "face_builder.h"

namespace hpmaxwell
{
  /**
   * Appends the elements of cut cells to an OperatorTable.
   *
   * Two elements meet through the dense trace matrices of their common face.
   * Whole cells, ports and plane waves meet an element only on a face that lies
   * in a rectangle in the side of its cell. That rectangle gets the terms which
   * a whole cell's face would have.
   */
  class ElementBuilder
  {
  public:
    ElementBuilder(OperatorTable &table, FaceBuilder &faces);

    /// Adds an element of an own cell, with its faces.
    void
    add(const StoredElement &element);

  private:
    /// Adds one @p side of the face that has the number @p f in the geometry.
    void
    add_face(const StoredElement &element, std::uint32_t f, unsigned int side);

    /// Couples such a face to the whole cells beyond it.
    void
    couple_to_cells(const InnerSide &inner, kernels::ElementFace &entry);

    /// Couples it to the element on its other side.
    void
    couple_to_element(const InnerSide &inner, kernels::ElementFace &entry);

    OperatorTable  &table;
    FaceBuilder    &faces;
    const Space    &space;
    const Topology &topology;
  };
} // namespace hpmaxwell
