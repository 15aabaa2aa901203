#pragma once

#include <hpmaxwell/discretization/space.h>

#include "patch_writer.h"

namespace hpmaxwell
{
  /**
   * The patches of all processes as files, written with only a few pieces of
   * them in memory. One piece becomes STEM.vtu, and several STEM.N.vtu and
   * STEM.pvtu. All processes call the constructor and write() together.
   */
  class VtuPieces
  {
  public:
    /// Touches no file. @p n_points has for each own item about the
    /// points of its patches, or zero to leave it out.
    VtuPieces(const Communicator          &communicator,
              const std::filesystem::path &stem,
              std::vector<unsigned int>    n_points);

    /// The memory that a process takes to write so many points of its own.
    static double
    bytes_needed(const Communicator &communicator, double n_points);

    /// Writes the files. @p make appends the patches of an item, on any thread.
    /// Their folder is not synced.
    /// @return The file to open.
    std::filesystem::path
    write(const PatchLayout &layout,
          const std::function<void(std::size_t, std::vector<VtuPatch> &)> &make)
      const;

    /// The pieces, and then the file that joins them if there are several.
    std::vector<std::filesystem::path> files;

  private:
    const Communicator             &communicator;
    const std::vector<unsigned int> n_points;
    std::vector<std::size_t>        starts; ///< Of the own pieces, and the end.
    std::size_t                     first; ///< The number of the first of them.
  };

  /// The names of the arrays that describe a cell, followed by @p more.
  std::vector<std::string>
  cell_arrays(unsigned int dim, const std::vector<std::string> &more);

  /// Their values for an own cell. Metal has the degree -1. A cut cell gives
  /// the @p material of a piece.
  std::vector<float>
  cell_values(const Space                 &space,
              std::uint32_t                cell,
              std::initializer_list<float> more,
              std::optional<unsigned int>  material = {});
} // namespace hpmaxwell
