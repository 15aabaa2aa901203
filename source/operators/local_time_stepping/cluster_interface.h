#pragma once

#include <hpmaxwell/discretization/field.h>
#include <hpmaxwell/operators/time_scheme.h>

namespace hpmaxwell
{
  /// The cells of a cluster that touch another one, with the vectors of their
  /// last step. The stages of a step of another size are combinations of these.
  class ClusterInterface
  {
  public:
    /// Lists the cells.
    void
    assign(const Field               &field,
           std::vector<std::uint32_t> interface,
           unsigned int               n_stages);

    /// Keeps @p field as the step's vector @p i.
    void
    save(unsigned int i, const Field &field);

    /// Writes that back.
    void
    restore(unsigned int i, Field &field) const;

    /// Writes a combination of the vectors into @p field.
    void
    write(const TimeScheme::Weights &weights, Field &field) const;

  private:
    template <typename Function>
    void
    for_each_block(const Field &field, const Function &f) const;

    std::vector<std::uint32_t> cells;
    std::vector<std::size_t>   starts;
    unsigned int               n_vectors = 0;
    std::unique_ptr<char[]>    store;
  };
} // namespace hpmaxwell
