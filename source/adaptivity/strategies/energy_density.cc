#include <hpmaxwell/adaptivity/strategy.h>

namespace hpmaxwell
{
  namespace
  {
    /// Schnepp and Weiland's rule for large problems: level and degree follow a
    /// cell's energy density, relative to the largest at the time.
    class EnergyDensity : public Strategy
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        section.declare(
          "Threshold",
          "0.01",
          "For the strategy 'energy density': the part of the largest density "
          "from which cells get level 2 and degree 2; degree 3 from twice "
          "that, 4 from three times; level 1 and degree 1 from half of it.");
      }

      explicit EnergyDensity(const Section &section)
        : threshold(section.positive("Threshold"))
      {
      }

      std::vector<Demand>
      demands(const Situation &situation) override
      {
        const Space        &space = situation.field.space();
        std::vector<double> densities(space.n_cells);
        double              peak = 0;
        for (std::uint32_t c = 0; c < space.n_cells; ++c)
          if (space.is_physical(c))
            peak = std::max(peak, densities[c] = situation.field.density(c));
        peak = space.communicator.max(peak);

        std::vector<Demand> all;
        for (std::uint32_t c = 0; c < space.n_cells && peak > 0; ++c)
          if (const double w = densities[c] / (peak * threshold); w >= 0.5)
            all.emplace_back(situation.surroundings(c),
                             w < 1 ? 1 : 2,
                             1 + std::min(w, 3.0));
        return all;
      }

    private:
      double threshold;
    };

    const bool registered =
      StrategyRegistry::add<EnergyDensity>("energy density");
  } // namespace
} // namespace hpmaxwell
