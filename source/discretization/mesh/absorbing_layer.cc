#include "absorbing_layer.h"

#include "discretization/media/layer_damping.h"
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
    design_band(const Model &model, const double size, const double speed)
    {
      const std::optional<Band> &pulses = model.bands.pulses;
      const double               factor = 2 * pi * size / speed;
      double                     lowest = pulses ? factor * pulses->lowest : 0,
             highest                    = pulses ? factor * pulses->highest : 0;

      // A formula may hold any wave that the cells can carry.
      if (!is_driven_by_pulses(model))
        {
          lowest  = 0;
          highest = std::max(highest, resolved_in_layer);
        }

      // Longer waves are near fields, which decay over the size of the domain.
      lowest = std::max(lowest, size / norm(model.domain.box.size()));
      return {lowest, std::max(highest, 2 * lowest)};
    }

    /// The numbers of s = kappa + sigma / (alpha + j k h), for k h from a to b.
    /// The script contrib/design-absorbing-layer.py fits them.
    using Numbers = std::array<double, 3>;

    /// Three cells are designed, at the places 0, 1 and 2.
    Numbers
    of_three_cells(const double place, const double a, const double b)
    {
      const Numbers designed[3] = {
        {1,
         0.923 * std::pow(b / a, 0.415) * std::pow(b, -0.375),
         7.17 * b / (1 + 7.28 * b)},
        {1 + 1.46 / std::sqrt(a * b), 5.18, 2.58 * a},
        {1 + 3.13 / a, 8.94, 0.172 * a}};
      const unsigned int below = place > 1;
      Numbers            numbers{};
      for (unsigned int i = 0; i < 3; ++i)
        numbers[i] =
          designed[below][i] *
          std::pow(designed[below + 1][i] / designed[below][i], place - below);
      return numbers;
    }

    /// Two cells have a design of their own. Placed between those three, they
    /// would return five times the power to a field that decays into them.
    Numbers
    of_two_cells(const unsigned int cell, const double a, const double b)
    {
      // Each row is a factor, and the powers of a and b.
      constexpr double laws[2][3][3] = {{{2.365, -0.227, -0.754},
                                         {1.403, -0.193, 0.297},
                                         {0.567, 0.336, 0.653}},
                                        {{2.85, -0.462, -0.577},
                                         {11.6, -0.057, 0.051},
                                         {1.093, 0.944, 0.108}}};
      Numbers          numbers       = {1, 0, 0};
      for (unsigned int i = 0; i < 3; ++i)
        numbers[i] += laws[cell][i][0] * std::pow(a, laws[cell][i][1]) *
                      std::pow(b, laws[cell][i][2]);
      return numbers;
    }
  } // namespace

  std::vector<Grid::Stretch>
  design_layer(const Grid        &grid,
               const unsigned int side,
               const unsigned int n,
               const double       size)
  {
    const double speed = highest_speed(grid.model, side);
    const auto [a, b]  = design_band(grid.model, size, speed);

    // The damping of plasmons is proportional to sigma, and is not matched:
    // each step of sigma reflects a little. If sigma rises as a parabola over m
    // cells, what comes back falls as 1 / m^2.
    const unsigned int n_ramp =
      n > 3 && LayerDamping::may_act(grid.model, side) ? n - 3 : 0;
    const unsigned int m = n - n_ramp;

    std::vector<Grid::Stretch> layer;
    for (unsigned int i = 0; i < m; ++i)
      {
        const double place = m > 1 ? 2.0 * i / (m - 1) : 0.75;
        const auto [kappa, sigma, alpha] =
          m == 2 ? of_two_cells(i, a, b) : of_three_cells(place, a, b);
        layer.push_back(
          {kappa,
           sigma / kappa * speed / size,
           std::max(alpha * speed / size, grid.frequency_shift()),
           m == 2 ? 4 : std::min<std::uint64_t>(4, 2.5 + 2 * place)});
      }
    layer.insert(layer.begin(), n_ramp, layer.front());
    for (unsigned int i = 0; i < n_ramp; ++i)
      layer[i].sigma *= std::pow((i + 1.0) / (n_ramp + 1), 2);
    return layer;
  }
} // namespace hpmaxwell
