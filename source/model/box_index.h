#pragma once

#include <hpmaxwell/model/box.h>

#include <memory>
#include <vector>

namespace hpmaxwell
{
  /// An R-tree, which finds those of many boxes that meet another in
  /// logarithmic time. Several threads may search it at once.
  class BoxIndex
  {
  public:
    explicit BoxIndex(const std::vector<Box> &boxes = {});

    /// The numbers of the boxes that have a point in common with @p box,
    /// ascending.
    std::vector<unsigned int>
    meeting(const Box &box) const;

  private:
    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
} // namespace hpmaxwell
