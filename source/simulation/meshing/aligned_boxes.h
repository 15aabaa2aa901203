#pragma once

#include <hpmaxwell/model/model.h>

namespace hpmaxwell
{
  /// An object that is a box along the axes.
  struct PlainBox
  {
    std::string name;
    Box         box;
    bool        shapes_metal = true;
  };

  /// All of them, films too.
  std::vector<PlainBox>
  list_plain_boxes(const Section &root);

  /// Appends the assignments that give the box of a @p section other corners.
  void
  assign_corners(const std::string        &section,
                 const Box                &before,
                 const Box                &after,
                 unsigned int              dim,
                 std::vector<std::string> &assignments);

  /**
   * Moves faces of boxes onto those of earlier boxes that they nearly lie in.
   * Otherwise one of them would leave a sliver, or lose its edge functions.
   *
   * A face moves by a small part of the shortest length in the case, and its
   * results change by about that part. No gap between metal closes.
   */
  struct AlignedBoxes
  {
    /// Moves nothing.
    AlignedBoxes() = default;

    /// Moves faces by less than the @p part of that length.
    AlignedBoxes(const Section &root, const Model &model, double part);

    /// Whether any might move, as far as the entries alone tell.
    static bool
    may_move(const Section &root);

    std::vector<std::string> assignments; ///< Of the new corners.
    double                   error = 0;   ///< The largest part that was moved.
  };
} // namespace hpmaxwell
