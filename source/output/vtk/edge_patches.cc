#include "edge_patches.h"

#include "discretization/edge_functions/edge_samples.h"
#include "discretization/edge_functions/edge_sampling.h"

namespace hpmaxwell
{
  namespace
  {
    /// Splits boxes at these parts of the cell from each singular side.
    constexpr double splits[] = {1.0 / 4, 1.0 / 16};

    std::vector<Box>
    graded_boxes(const Box &cell, const SingularEnds &ends)
    {
      std::vector<Box> boxes = {cell};
      for (unsigned int face = 0, d = 0; face < 6; d = ++face / 2)
        for (const double part : splits)
          for (std::size_t i = 0, n = boxes.size(); i < n; ++i)
            if (const double x =
                  cell.lower[d] + (face % 2 ? 1 - part : part) * cell.size()[d];
                (ends[d] >> face % 2 & 1) && boxes[i].lower[d] < x &&
                x < boxes[i].upper[d])
              {
                boxes.emplace_back(Box(boxes[i])).lower[d] = x;
                boxes[i].upper[d]                          = x;
              }
      return boxes;
    }
  } // namespace

  std::vector<VtuPatch>
  edge_patches(const Field        &field,
               const std::uint32_t cell,
               const unsigned int  subdivisions)
  {
    const Space       &space = field.space();
    const Box          whole = space.grid.box(space.topology->ids[cell]);
    const unsigned int side  = subdivisions + 1,
                       n     = std::pow(side, space.grid.dim);
    Block         room;
    EdgeNumbers   numbers;
    const double *modes = field.read(cell, room);
    read_edges(field, cell, numbers);

    // A point on the edge shows the field halfway to the next one.
    const double          closest = std::end(splits)[-1] / subdivisions / 2;
    std::vector<VtuPatch> patches;
    for (const Box &box :
         graded_boxes(whole, singular_ends(*edge_basis(space, cell))))
      {
        VtuPatch &patch = patches.emplace_back(VtuPatch{
          box, subdivisions, std::vector<float>(n_components * n), {}});
        for (unsigned int p = 0; p < n; ++p)
          {
            Point point = box.lower;
            for (unsigned int d = 0, rest = p; d < 3; ++d, rest /= side)
              point[d] += box.size()[d] * (rest % side) / subdivisions;
            FieldValue value = evaluate(modes, space.n(cell), whole, point);
            add_edge_functions(edge_functions_at(space, cell, point, closest),
                               numbers.data(),
                               value);
            patch.set_field(p, value, space.grid.model.units.impedance);
          }
      }
    return patches;
  }
} // namespace hpmaxwell
