#pragma once

#include <hpmaxwell/discretization/field.h>

#include "cut_bases.h"

namespace hpmaxwell
{
  /// An element, with its place in the cell that stores it.
  struct StoredElement
  {
    StoredElement(const Space &space, const std::uint32_t index)
      : index(index)
      , geometry(space.topology->cut.elements[index])
      , material(space.grid.model.scene.materials()[geometry.material])
      , cell(space.topology->host(geometry.box))
      , degree(space.n(cell)[0] - 1)
      , size(space.layout(cell).element_size(space.n(cell)))
      , first((index - space.topology->cut.boxes[geometry.box].first_element) *
              size)
      , space(space)
    {
    }

    const ElementBasis &
    basis() const
    {
      return *space.topology->geometry.bases->element(index);
    }

    /// Copies its modes out of a field, if the cell is an own one.
    const double *
    read(const Field &field, Block &room, const unsigned int block = 0) const
    {
      with_number(field.precision(), [&](auto zero) {
        std::copy_n(field.data<decltype(zero)>(cell) + start(block),
                    n_components * size,
                    room.begin());
      });
      return room.data();
    }

    /// The reverse.
    void
    write(Field &field, const double *modes, const unsigned int block = 0) const
    {
      with_number(field.precision(), [&](auto zero) {
        std::copy_n(modes,
                    n_components * size,
                    field.data<decltype(zero)>(cell) + start(block));
      });
    }

    const std::uint32_t index; ///< Into CutGeometry::elements.
    const CutElement   &geometry;
    const Material     &material;
    const std::uint32_t cell;
    const unsigned int  degree;
    const unsigned int  size;  ///< The number of its modes.
    const unsigned int  first; ///< The first of them within a block.

  private:
    std::size_t
    start(const unsigned int block) const
    {
      return n_components *
             (block * space.layout(cell).block_size(space.n(cell)) + first);
    }

    const Space &space;
  };

  /// The elements that a cell stores, as a range. It is empty unless that is
  /// cut.
  class StoredElements
  {
  public:
    StoredElements(const Space &space, const std::uint32_t cell)
      : space(space)
      , index(space.layout(cell).is_cut() ?
                space.topology->cut.boxes[space.topology->cut_box(cell)]
                  .first_element :
                0)
      , last(index + space.layout(cell).n_elements)
    {
    }

    /// @name It is its own iterator
    /// @{
    StoredElements
    begin() const
    {
      return *this;
    }
    std::uint32_t
    end() const
    {
      return last;
    }
    bool
    operator!=(const std::uint32_t other) const
    {
      return index != other;
    }
    void
    operator++()
    {
      ++index;
    }
    StoredElement
    operator*() const
    {
      return {space, index};
    }
    /// @}

  private:
    const Space  &space;
    std::uint32_t index, last;
  };
} // namespace hpmaxwell
