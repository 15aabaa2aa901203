#include "media_terms.h"

#include <numeric>
#include <utility>

#include "discretization/fe/cell_parts.h"

namespace hpmaxwell
{
  namespace
  {
    using Rows = std::array<double, WallTrace::max_rows>;

    void
    take_trace(const WallTrace           &trace,
               const std::vector<double> &numbers,
               Rows                      &rows)
    {
      std::fill_n(rows.begin(), trace.n_rows, 0);
      for (const auto &[row, number, value] : trace.entries)
        rows[row] += value * numbers[number];
    }

    /// As LossyWall::is_thin.
    bool
    is_thin(const Scene &scene, const WallMetal &metal)
    {
      double in_skin_depths = 0;
      for (const auto &[object, thickness] : metal.layers)
        in_skin_depths +=
          thickness / scene.media().skin_depth(
                        scene.materials()[scene.objects()[object].material]);
      return !metal.ends_in_pec && in_skin_depths < 3;
    }
  } // namespace

  MediaTerms::MediaTerms(const Space &space)
    : walls(space.n_cells)
    , space(space)
    , skin(space.grid.model.scene.media().skin)
    , layer_damping(space)
  {
    const Scene                 &scene     = space.grid.model.scene;
    const std::vector<Material> &materials = scene.materials();
    std::transform(materials.begin(),
                   materials.end(),
                   std::back_inserter(poles),
                   pairs_of);

    // Each rate a of the surface impedance has a state with y' = a (H - y). Two
    // of them make a pair, which acts on the field only through the walls.
    for (std::size_t k = 0; k < skin.rates.size(); k += 2)
      low_passes.push_back({{skin.rates[k], skin.rates[k + 1]},
                            {skin.rates[k], skin.rates[k + 1]},
                            0,
                            {},
                            0,
                            1});

    space.communicator.in_parallel(
      space.n_cells, 16, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          if (space.layout(c).n_wall_blocks > 0)
            for (const WallFace &face : wall_faces(space, c))
              if (const WallMetal metal = metal_of(space, face);
                  !metal.layers.empty())
                if (const unsigned int surface =
                      scene.objects()[metal.layers[0].object].material;
                    materials[surface].skin > 0)
                  walls[c].push_back(
                    {face,
                     WallTrace(space, face),
                     surface,
                     &scene.surface_impedance(metal.layers, metal.ends_in_pec),
                     is_thin(scene, metal)});
      });
  }

  std::vector<MediaTerms::Pair>
  MediaTerms::pairs_of(const Material &material)
  {
    // A Lorentz term takes a whole pair of states, and a Drude or Debye term
    // half of one. The Lorentz terms come first, so that each starts a pair.
    std::vector<Pair> pairs(material.n_state_pairs());
    unsigned int      next = 0;
    const auto        add  = [&](const double input,
                         const double decay,
                         const double output) -> Pair         &{
      Pair &pair                     = pairs[next / 2];
      pair.input[next % 2]           = input;
      pair.decay[next % 2]           = decay;
      pair.output[next % 2]          = output / material.permittivity;
      pair.loss_of_state[next++ % 2] = std::sqrt(decay);
      return pair;
    };

    // With the plasma frequency p, the resonance w and the damping g,
    //   x' = p E - g x - w y,   y' = w x,   epsilon E' = ... - p x.
    // The couplings cancel in epsilon E^2 + x^2 + y^2, which falls by 2 g x^2.
    for (const bool resonant : {true, false})
      for (const auto &[plasma, resonance, damping] : material.oscillators)
        if (resonant == (resonance > 0))
          {
            add(plasma, damping, -plasma).turn = resonance;
            next += resonant;
          }

    // A Debye term has P' = (strength E - P) / time, and epsilon E' = ... - P'.
    // Its state is x = P / sqrt(strength), with which the same sum of squares
    // falls by 2 (x - sqrt(strength) E)^2 / time.
    for (const auto &[strength, time] : material.relaxations)
      {
        Pair &pair =
          add(std::sqrt(strength) / time, 1 / time, std::sqrt(strength) / time);
        pair.direct -= strength / time / material.permittivity;
        pair.loss_of_field[(next - 1) % 2] = -std::sqrt(strength / time);
      }
    return pairs;
  }

  template <typename Number>
  void
  MediaTerms::combine(const std::uint32_t        cell,
                      const Number              *numbers,
                      const double               factor,
                      const std::vector<double> &weights,
                      std::vector<double>       &sums) const
  {
    const CellLayout &layout = space.layout(cell);
    sums.resize(
      std::max(sums.size(), std::size_t(n_components) * space.n_modes(cell)));
    for_each_cell_part(space, cell, [&](const CellPart &part) {
      const Number *field = numbers + part.first;
      double       *sum   = &sums[part.first];
      for (unsigned int i = 1; i < part.size; i += 2)
        sum[i] = factor * field[i];
      const Number *states =
        field +
        std::size_t(layout.n_blocks - layout.n_wall_blocks) * part.stride;
      for (std::size_t k = 0; k < weights.size(); k += 2, states += part.stride)
        for (unsigned int i = 1; i < part.size; i += 2)
          sum[i] += weights[k] * states[i - 1] + weights[k + 1] * states[i];
    });
  }

  void
  MediaTerms::add_stage(const std::uint32_t cell,
                        const Field        &source,
                        const Field        &base,
                        Field              &result,
                        const double        step) const
  {
    const CellLayout &layout = space.layout(cell);
    with_number(source.precision(), [&](auto zero) {
      using Number             = decltype(zero);
      const Number *from       = source.data<Number>(cell),
                   *start      = base.data<Number>(cell);
      Number    *to            = result.data<Number>(cell);
      const auto update_states = kernels::sweeps<Number>().update_states;
      for_each_cell_part(space, cell, [&](const CellPart &part) {
        const auto update = [&](const auto &pairs, std::size_t block) {
          for (const kernels::StatePair &pair : pairs)
            update_states(pair,
                          part.size,
                          block++ * part.stride,
                          from + part.first,
                          start + part.first,
                          to + part.first,
                          step);
        };
        update(poles[part.material], layout.first_pole_block());
        layer_damping.add_stage(cell, part, from, to, step);
        if (layout.n_wall_blocks > 0)
          update(low_passes, layout.n_blocks - layout.n_wall_blocks);
      });
      if (walls[cell].empty())
        return;

      // The wall's E is the surface impedance applied to H. Its negative is
      // formed for the whole cell, once for each distinct impedance. Its trace
      // on each wall is then lifted into Faraday's law.
      thread_local std::vector<double> sums;
      const SkinEffect                *in_sums = nullptr;
      const double factor = step * space.grid.model.units.speed;
      Rows         rows;
      for (const LossyWall &wall : walls[cell])
        {
          if (std::exchange(in_sums, wall.impedance) != wall.impedance)
            combine(cell,
                    from,
                    -std::accumulate(in_sums->weights.begin(),
                                     in_sums->weights.end(),
                                     in_sums->constant),
                    in_sums->weights,
                    sums);
          take_trace(wall.trace, sums, rows);
          for (const auto &[row, number, value] : wall.trace.lifts)
            to[number] += factor * value * rows[row];
        }
    });
  }

  std::array<double, 2>
  MediaTerms::rates(const std::uint32_t cell) const
  {
    std::array<double, 2> largest{};
    for_each_cell_part(space, cell, [&](const CellPart &part) {
      // The plasma frequencies all couple to the same E, so their squares add
      // up. The terms' own resonances and dampings do not, and the largest
      // counts.
      const Material &material =
        space.grid.model.scene.materials()[part.material];
      double squares = 0, resonance = 0, conduction = 0,
             damping = layer_damping.highest_rate(cell, part);
      for (const Oscillator &term : material.oscillators)
        {
          squares += term.plasma * term.plasma / material.permittivity;
          resonance = std::max(resonance, term.resonance);
          damping   = std::max(damping, term.damping);
        }
      for (const Relaxation &term : material.relaxations)
        {
          conduction += term.strength / term.time / material.permittivity;
          damping = std::max(damping, 1 / term.time);
        }
      largest = {std::max(largest[0],
                          std::sqrt(squares + resonance * resonance)),
                 std::max(largest[1], conduction + damping)};
    });
    return largest;
  }

  void
  MediaTerms::wall_squares(
    const Field                                          &field,
    const std::uint32_t                                   cell,
    const double                                          factor,
    const unsigned int                                    k,
    const double                                          weight,
    const std::function<void(const LossyWall &, double)> &visit) const
  {
    thread_local std::vector<double> sums;
    std::vector<double>              weights(k / 2 * 2 + 2);
    weights[k] = weight;
    with_number(field.precision(), [&](auto zero) {
      combine(cell, field.data<decltype(zero)>(cell), factor, weights, sums);
    });
    const Model &model = space.grid.model;
    Rows         rows;
    for (const LossyWall &wall : walls[cell])
      {
        take_trace(wall.trace, sums, rows);
        visit(wall,
              model.units.speed *
                std::inner_product(rows.begin(),
                                   rows.begin() + wall.trace.n_rows,
                                   rows.begin(),
                                   0.0));
      }
  }

  double
  MediaTerms::stored_in_walls(const Field &field) const
  {
    if (skin.rates.empty())
      return 0;
    return space.communicator.sum(space.n_cells, [&](const std::size_t c) {
      double sum = 0;
      for (unsigned int k = 0;
           k < skin.rates.size() && space.is_physical(c) && !walls[c].empty();
           ++k)
        wall_squares(
          field, c, 0, k, 1, [&](const LossyWall &wall, const double square) {
            sum += wall.impedance->weights[k] / skin.rates[k] * square;
          });
      return sum;
    });
  }

  void
  MediaTerms::add_losses(const Field         &field,
                         const std::uint32_t  cell,
                         std::vector<double> &losses) const
  {
    const Model &model = space.grid.model;
    with_number(field.precision(), [&](auto zero) {
      for_each_cell_part(space, cell, [&](const CellPart &part) {
        const auto *numbers = field.data<decltype(zero)>(cell) + part.first;
        const auto  add     = [&](const Pair &pair, const std::size_t block) {
          Block sums;
          for (unsigned int i = 0; i < part.size; ++i)
            sums[i] =
              pair.loss_of_state[i % 2] * numbers[block * part.stride + i] +
              pair.loss_of_field[i % 2] * numbers[i - i % 2];
          losses[part.material] += 2 * part.square(sums.data());
        };
        std::size_t block = space.layout(cell).first_pole_block();
        for (const Pair &pair : poles[part.material])
          add(pair, block++);

        // A conductivity loses as a term without a state does.
        if (const double rate = model.loss_rate(part.material); rate > 0)
          add({{},
               {},
               {std::sqrt(rate *
                          model.scene.materials()[part.material].permittivity),
                0}},
              0);
      });
    });

    for (unsigned int k = 0; k <= skin.rates.size() && !walls[cell].empty();
         ++k)
      {
        const bool is_constant = k == skin.rates.size();
        wall_squares(field,
                     cell,
                     1,
                     is_constant ? 0 : k,
                     is_constant ? 0 : -1,
                     [&](const LossyWall &wall, const double square) {
                       losses[wall.material] +=
                         2 *
                         (is_constant ? wall.impedance->constant :
                                        wall.impedance->weights[k]) *
                         square;
                     });
      }
  }
} // namespace hpmaxwell
