#include <hpmaxwell/discretization/field.h>

#include <sys/mman.h>

#include "cell_parts.h"
#include "discretization/cut_elements/element_sampling.h"

namespace hpmaxwell
{
  namespace
  {
    /// From this size on, memory comes from the system: in huge pages, and
    /// only when it is touched.
    constexpr std::size_t large = 4U << 20;

    void *
    allocate_zeros(const std::size_t bytes)
    {
      void *address = bytes < large ? std::calloc(bytes, 1) :
                                      mmap(nullptr,
                                           bytes,
                                           PROT_READ | PROT_WRITE,
                                           MAP_PRIVATE | MAP_ANONYMOUS,
                                           -1,
                                           0);
      if (!address || address == MAP_FAILED)
        throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
      if (bytes >= large)
        madvise(address, bytes, MADV_HUGEPAGE);
#endif
      return address;
    }

    template <typename Number>
    double
    weighted_squares(const Number      *modes,
                     const unsigned int n_modes,
                     const Material    &material)
    {
      double sums[2];
      kernels::sweeps<Number>().squares(modes, n_modes, sums);
      return material.permittivity * sums[0] + material.permeability * sums[1];
    }
  } // namespace

  double
  mean_square(const double      *modes,
              const unsigned int n_modes,
              const Material    &material)
  {
    return weighted_squares(modes, n_modes, material);
  }

  void
  Field::Release::operator()(void *address) const
  {
    if (bytes < large)
      std::free(address);
    else
      munmap(address, bytes);
  }

  Field::Field(std::shared_ptr<const Space> space, const Precision precision)
    : where(std::move(space))
    , type(precision)
    , memory(nullptr, {0})
  {
    reserve(std::size_t(where->n_modes()) * 9 / 8);
  }

  std::size_t
  Field::mode_bytes() const
  {
    return n_components * number_bytes(type);
  }

  void
  Field::reserve(const std::size_t n_modes)
  {
    // The kernels read a little past the end.
    const std::size_t bytes = (n_modes + 1) * mode_bytes();
    if (bytes <= memory.get_deleter().bytes)
      return;
    std::unique_ptr<void, Release> larger(allocate_zeros(bytes), {bytes});
    if (memory)
      std::memcpy(larger.get(), memory.get(), where->n_modes() * mode_bytes());
    memory = std::move(larger);
  }

  const double *
  Field::read(const std::uint32_t cell,
              Block              &room,
              const unsigned int  block) const
  {
    if (where->layout(cell).is_cut())
      {
        continue_over_cell(*this, cell, block, room.data());
        return room.data();
      }
    const std::size_t size = n_components * n_entries(where->n(cell));
    if (type == Precision::in_double)
      return data<double>(cell) + block * size;
    std::copy_n(data<float>(cell) + block * size, size, room.begin());
    return room.data();
  }

  void
  Field::write(const std::uint32_t cell,
               const double       *modes,
               const unsigned int  block)
  {
    if (where->layout(cell).is_cut())
      throw std::logic_error("a cut cell cannot take the modes of a whole one");
    const std::size_t size = n_components * n_entries(where->n(cell));
    with_number(type, [&](auto zero) {
      std::copy_n(modes, size, data<decltype(zero)>(cell) + block * size);
    });
  }

  void
  Field::copy_cell(const std::uint32_t cell,
                   const Field        &from,
                   const std::uint32_t from_cell)
  {
    with_number(from.type, [&](auto source) {
      with_number(type, [&](auto target) {
        std::copy_n(from.data<decltype(source)>(from_cell),
                    n_components * where->n_modes(cell),
                    data<decltype(target)>(cell));
      });
    });
  }

  double
  Field::norm_square(const std::uint32_t cell) const
  {
    const CellLayout &layout = where->layout(cell);
    double            sum    = 0;
    with_number(type, [&](auto zero) {
      for_each_cell_part(*where, cell, [&](const CellPart &part) {
        const auto add = [&](const std::size_t block, const Material &weights) {
          const auto *numbers =
            data<decltype(zero)>(cell) + part.first + block * part.stride;
          EdgeNumbers room;
          sum +=
            part.volume *
            (part.edges ?
               part.edges->mean_square(read_edges(*this, cell, room, block),
                                       weights) :
               weighted_squares(numbers, part.size / n_components, weights));
        };
        add(0, where->grid.model.scene.materials()[part.material]);
        for (unsigned int k = 0; k < layout.n_pole_blocks; ++k)
          add(layout.first_pole_block() + k, {});
      });
    });
    return sum;
  }

  double
  Field::norm_square() const
  {
    return where->communicator.sum(where->n_cells, [&](const std::size_t c) {
      return where->is_physical(c) ? norm_square(c) : 0;
    });
  }

  double
  Field::density(const std::uint32_t cell) const
  {
    const Topology &topology = *where->topology;
    return norm_square(cell) /
           (where->layout(cell).is_cut() ?
              topology.cut.boxes[topology.cut_box(cell)].volume :
              where->grid.measure(topology.ids[cell]));
  }
} // namespace hpmaxwell
