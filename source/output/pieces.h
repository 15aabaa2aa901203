#pragma once

#include <hpmaxwell/discretization/space.h>

#include "patch_writer.h"

namespace hpmaxwell
{
  /**
   * Writes the patches of all processes, holding only a few pieces of them in
   * memory. One piece becomes STEM.vtu, and several STEM.N.vtu and STEM.pvtu.
   *
   * @p n_points has an entry for each own patch, or zero to leave it out, and
   * @p make builds it, on any thread.
   * @return The file to open. All processes must call it.
   */
  std::filesystem::path
  write_pieces(const Communicator                      &communicator,
               const std::filesystem::path             &stem,
               const PatchLayout                       &layout,
               const std::vector<unsigned int>         &n_points,
               const std::function<Patch(std::size_t)> &make);

  /// The names of the arrays that describe a cell, followed by @p more.
  std::vector<std::string>
  cell_arrays(unsigned int dim, const std::vector<std::string> &more);

  /// Their values for an own cell. Metal has the degree -1.
  std::vector<float>
  cell_values(const Space                 &space,
              std::uint32_t                cell,
              std::initializer_list<float> more);
} // namespace hpmaxwell
