#pragma once

#include <hpmaxwell/model/shape.h>

namespace hpmaxwell
{
  /**
   * A @p shape that is stretched along the axes until it has other @p bounds.
   * Along an axis where it is flat, it is only moved. A solid that is made flat
   * becomes a sheet with the outline of its upper face.
   */
  std::unique_ptr<Shape>
  stretched(std::shared_ptr<const Shape> shape,
            const Box                   &bounds,
            unsigned int                 dim);
} // namespace hpmaxwell
