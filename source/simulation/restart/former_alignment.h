#pragma once

#include "simulation/setup/case_description.h"

namespace hpmaxwell
{
  /**
   * The geometry of a pass that was stored in format 3, with
   * an automatic mesh. A checkpoint does not hold it, and the stored cells fit
   * no other.
   *
   * The release that wrote it moved faces of boxes onto those of earlier boxes
   * that they nearly lie in, by a small part of the shortest length in the
   * case.
   */
  struct FormerAlignment
  {
    /// Moves faces by less than the @p part of that length.
    FormerAlignment(const CaseDescription &description,
                    const Model           &model,
                    double                 part);

    /// A @p description with the faces moved.
    CaseDescription
    applied_to(CaseDescription description) const;

    std::map<std::size_t, Box> bounds; ///< Of the boxes that moved, by number.
    double                     error = 0; ///< The largest part that was moved.
  };
} // namespace hpmaxwell
