#include "cluster_interface.h"

namespace hpmaxwell
{
  void
  ClusterInterface::assign(const Field               &field,
                           std::vector<std::uint32_t> interface,
                           const unsigned int         n_stages)
  {
    cells     = std::move(interface);
    n_vectors = n_stages + 1;
    starts    = {0};
    for (const std::uint32_t cell : cells)
      starts.push_back(starts.back() +
                       n_components * field.space().layout(cell).n_shared_modes(
                                        field.space().n(cell)));
    store.reset(
      new char[starts.back() * n_vectors * number_bytes(field.precision())]);
  }

  /// Passes each cell's block in the field, its stored vectors, and their size.
  template <typename Function>
  void
  ClusterInterface::for_each_block(const Field &field, const Function &f) const
  {
    if (!cells.empty())
      with_number(field.precision(), [&](auto zero) {
        using Number = decltype(zero);
        field.space().communicator.in_parallel(
          cells.size(),
          1 + 16384 * cells.size() / starts.back(),
          [&](const std::size_t begin, const std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
              f(field.data<Number>(cells[i]),
                reinterpret_cast<Number *>(store.get()) + n_vectors * starts[i],
                starts[i + 1] - starts[i]);
          });
      });
  }

  void
  ClusterInterface::save(const unsigned int i, const Field &field)
  {
    for_each_block(
      field, [&](const auto *block, auto *vectors, const std::size_t size) {
        std::copy_n(block, size, vectors + i * size);
      });
  }

  void
  ClusterInterface::restore(const unsigned int i, Field &field) const
  {
    for_each_block(
      field, [&](auto *block, const auto *vectors, const std::size_t size) {
        std::copy_n(vectors + i * size, size, block);
      });
  }

  void
  ClusterInterface::write(const TimeScheme::Weights &weights,
                          Field                     &field) const
  {
    for_each_block(
      field, [&](auto *block, const auto *vectors, const std::size_t size) {
        kernels::sweeps<std::remove_pointer_t<decltype(block)>>().combine(
          vectors, weights.data(), n_vectors, size, block);
      });
  }
} // namespace hpmaxwell
