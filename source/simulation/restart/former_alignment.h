#pragma once

#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /**
   * The geometry of a pass that was stored with version 3 of Grid::Layout, and
   * an automatic mesh. A checkpoint does not hold it, and the stored cells fit
   * no other.
   *
   * That version moved faces of boxes onto those of earlier boxes that they
   * nearly lie in, by a small part of the shortest length in the case.
   */
  struct FormerAlignment
  {
    /// Moves faces by less than the @p part of that length.
    FormerAlignment(const Section &root, const Model &model, double part);

    std::vector<std::string> assignments; ///< Of the new corners.
    double                   error = 0;   ///< The largest part that was moved.
  };
} // namespace hpmaxwell
