#include <hpmaxwell/adaptivity/strategy.h>

#include "tolerance.h"

namespace hpmaxwell
{
  namespace
  {
    /// What lengths and jumps are relative to. The paper has arbitrary units,
    /// and its decisions change with them.
    struct Scales
    {
      explicit Scales(const Situation &situation)
      {
        // The squared norms of the field and of its gradient. A cell's linear
        // mode holds h^2 / 12 of the squared slope.
        const Space &space   = situation.field.space();
        double       sums[2] = {}, largest = 0;
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          if (space.is_physical(c))
            {
              largest = std::max(largest, situation.field.density(c));
              sums[0] += situation.field.norm_square(c);
              for (unsigned int d = 0; d < space.grid.dim; ++d)
                sums[1] +=
                  12 * situation.estimate(c, d).spectrum[1] /
                  std::pow(space.grid.size(space.topology->extent(c), d), 2);
            }
        space.communicator.sum(sums, 2);
        length = pi * std::sqrt(sums[0] / sums[1]);
        density =
          space.communicator.max(largest) * situation.reference / sums[0];
      }

      double length;  ///< Half the field's mean wavelength.
      double density; ///< The largest energy density, at the field's peak.
    };

    /**
     * The algorithm of Schnepp and Weiland's section 4. The jump estimate marks
     * a cell whose jumps exceed the tolerance, and the Poynting indicator
     * chooses between h and p, along each axis. Other cells are coarsened as
     * far as they still meet the tolerance.
     *
     * The paper adapts in every step. Here a cell's choice also holds wherever
     * its wave can get before the next adaptation.
     */
    class Paper : public Strategy
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        declare_tolerance(section);
      }

      explicit Paper(const Section &section)
        : cell_tolerance(read_tolerance(section))
      {
      }

      /// The degree is raised only where the indicator says so.
      bool
      starts_from_above() const override
      {
        return false;
      }

      std::vector<Demand>
      demands(const Situation &situation) override
      {
        const Space        &space = situation.field.space();
        const Scales        scales(situation);
        std::vector<Demand> all;
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          if (space.is_physical(c) && scales.density > 0)
            {
              Demand demand(situation.surroundings(c), 0, 0);
              bool   is_needed = false;
              for (unsigned int d = 0; d < space.grid.dim; ++d)
                {
                  const auto [level, degree] = choose(situation, scales, c, d);
                  demand.level[d]            = level;
                  demand.need[d].fill(degree);
                  is_needed |=
                    level > 0 || degree > situation.limits.min_degree;
                }
              if (is_needed)
                all.push_back(demand);
            }
        return all;
      }

    private:
      /// The level and the degree that a cell should have along an axis.
      std::pair<unsigned int, unsigned int>
      choose(const Situation    &situation,
             const Scales       &scales,
             const std::uint32_t cell,
             const unsigned int  d) const
      {
        const Space        &space  = situation.field.space();
        const Limits       &limits = situation.limits;
        const AxisEstimate &axis   = situation.estimate(cell, d);
        unsigned int        level  = space.topology->extent(cell).level[d];
        unsigned int        p      = space.n(cell)[d] - 1;

        // Section 4.1. A missing mode n of this energy has jumps of the size
        // that the tolerance allows.
        const auto allowed_in = [&](const unsigned int n) {
          return cell_tolerance * cell_tolerance * scales.density *
                 space.grid.measure(space.topology->extent(cell)) /
                 (4 * (2 * n + 1));
        };
        double error = axis.spectrum[p + 1] / allowed_in(p + 1);
        if (error > 1)
          {
            // Section 4.2: a smooth field's jumps fall twice as fast as this.
            const double h =
              space.grid.size(space.topology->extent(cell), d) / scales.length;
            const bool is_smooth =
              axis.poynting_jump <= std::pow(h, (p + 1) / 2.0);
            if (level >= limits.max_level ||
                (is_smooth && p < limits.max_degree))
              return {level, p + 1};
            return {level + 1, p};
          }

        // The candidates of coarsening. A lower degree misses the highest mode,
        // and twice the size multiplies the squared jumps by 4^(p + 1).
        for (; p > limits.min_degree &&
               error + axis.spectrum[p] / allowed_in(p) <= margin;
             --p)
          error += axis.spectrum[p] / allowed_in(p);
        if (level > 0 && std::ldexp(error, 2 * p + 2) <= margin)
          --level;
        return {level, p};
      }

      /// A candidate must stay below half the tolerance, or the next estimate
      /// would mark it again.
      static constexpr double margin = 0.25;

      const double cell_tolerance;
    };

    const bool registered = StrategyRegistry::add<Paper>("paper");
  } // namespace
} // namespace hpmaxwell
