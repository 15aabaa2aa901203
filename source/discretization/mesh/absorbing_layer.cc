#include "absorbing_layer.h"

#include "model/sample_points.h"
#include "model/sources/drives.h"

namespace hpmaxwell
{
  namespace
  {
    /// Of the media that reach a side. Slower ones decay faster in the layer.
    double
    highest_speed(const Model &model, const unsigned int side)
    {
      const Box &box   = model.domain.box;
      double     speed = 0;
      for (unsigned int i = 0; i < 256; ++i)
        {
          Point point     = sample_point(box, i);
          point[side / 2] = box.lower[side / 2] +
                            box.size()[side / 2] * (side % 2 ? 1 - 1e-6 : 1e-6);
          if (const unsigned int material = model.scene.material_at(point);
              !model.scene.materials()[material].metal)
            speed = std::max(speed, model.speed(material));
        }
      return speed > 0 ? speed : model.units.speed;
    }

    /// The lowest and highest wavenumber to design for, times the cell @p size.
    std::pair<double, double>
    design_band(const Section &root,
                const Model   &model,
                const double   size,
                const double   speed)
    {
      const std::vector<Drive> drives = list_drives(root, model);
      const bool is_known = !drives.empty() && model.initial_field.is_zero();
      double     lowest   = is_known ? HUGE_VAL : 0;
      double     highest  = is_known ? 0 : resolved_in_layer;
      for (const Drive &drive : drives)
        {
          const double factor = 2 * pi * size / speed;
          lowest =
            std::min(lowest,
                     drive.pulse ? factor * drive.pulse->band.lowest : 0);
          highest = std::max(highest,
                             drive.pulse ? factor * drive.pulse->band.highest :
                                           resolved_in_layer);
        }
      // Longer waves are near fields, which decay over the size of the domain.
      lowest = std::max(lowest, size / norm(model.domain.box.size()));
      return {lowest, std::max(highest, 2 * lowest)};
    }
  } // namespace

  std::vector<Grid::Stretch>
  design_layer(const Section     &root,
               const Grid        &grid,
               const unsigned int side,
               const unsigned int n,
               const double       size)
  {
    const double speed = highest_speed(grid.model, side);
    const auto [a, b]  = design_band(root, grid.model, size, speed);

    // Three cells of s = kappa + sigma / (alpha + j k h). The script
    // contrib/design-absorbing-layer.py fits these numbers and the places.
    const double designed[3][3] = {
      {1,
       0.923 * std::pow(b / a, 0.415) * std::pow(b, -0.375),
       7.17 * b / (1 + 7.28 * b)},
      {1 + 1.46 / std::sqrt(a * b), 5.18, 2.58 * a},
      {1 + 3.13 / a, 8.94, 0.172 * a}};

    std::vector<Grid::Stretch> layer;
    for (unsigned int i = 0; i < n; ++i)
      {
        const double place = n > 2 ? 2.0 * i / (n - 1) : (i ? 1.58 : 0.75);
        const auto   at    = [&](const unsigned int column) {
          const unsigned int below = place > 1;
          return designed[below][column] *
                 std::pow(designed[below + 1][column] / designed[below][column],
                          place - below);
        };
        layer.push_back({at(0),
                         at(1) / at(0) * speed / size,
                         std::max(at(2) * speed / size, grid.frequency_shift()),
                         std::min<std::uint64_t>(4, 2.5 + 2 * place)});
      }
    return layer;
  }

  std::vector<Grid::Stretch>
  parabolic_layer(const Grid        &grid,
                  const unsigned int n,
                  const double       thickness)
  {
    // A wave that crosses the layer twice at the angle a keeps the part
    // exp(-2 depth cos a) of its amplitude.
    const double               depth = std::min(8U, 3 * n);
    std::vector<Grid::Stretch> layer;
    for (unsigned int i = 1; i <= n; ++i)
      layer.push_back(
        {1,
         depth * grid.model.units.speed / thickness * n *
           (std::pow(double(i) / n, 3) - std::pow((i - 1.0) / n, 3)),
         grid.frequency_shift(),
         0});
    return layer;
  }
} // namespace hpmaxwell
