#include "hp.h"

#include <hpmaxwell/operators/time_scheme.h>

#include <utility>

#include "adaptivity/strategies/tolerance.h"
#include "error_predictor.h"
#include "hysteresis.h"

namespace hpmaxwell
{
  namespace
  {
    /**
     * The fewest unknowns whose ErrorPredictor stays within the tolerance. Each
     * cell weighs error against unknowns by one Lagrange multiplier, which is
     * the highest that keeps the sum of the errors within the budget.
     */
    class Hp : public Strategy
    {
    public:
      static void
      declare_parameters(const Section &section)
      {
        declare_tolerance(section);
        section.declare(
          "Dynamic range",
          "1",
          "For the strategy 'hp': until the field's norm has fallen by this "
          "factor, the mesh keeps the tolerance relative to what is left. It "
          "guards a late and weak signal, such as an echo.");
      }

      explicit Hp(const Section &section)
        : Hp(section, read_tolerance(section))
      {
      }

      Hp(const Section &section, const double tolerance)
        : wanted(tolerance)
        , range(section.positive("Dynamic range"))
        , steps(section.positive("Steps between"))
      {
        if (range < 1 || wanted / range < 1e-12)
          section.fail(
            "Dynamic range",
            "must be at least 1, and at most 1e12 times the tolerance");
      }

      double
      tolerance() const override
      {
        return wanted;
      }

      std::vector<Demand>
      demands(const Situation &situation) override
      {
        const Space &space = situation.field.space();
        if (situation.reference == 0)
          return {};

        // The work of a cell's steps is measured against the average cell,
        // which takes `steps` of the longest stable length in each interval.
        std::array<double, 3> rates{};
        std::fill_n(rates.begin(), space.grid.dim, 1.0 / space.grid.dim);
        usual_rate =
          steps * TimeScheme::of(Integrator::order_4).stable_step(rates, 0);

        update_safety_factor(situation);

        // The budget is the squared error that the mesh may cause. With a
        // dynamic range it follows the field that is left. A weak signal is
        // harmed both while the strong one is there and afterwards, so each of
        // these times gets half of the budget. The safety factor then shrinks
        // it.
        const double weakest = 1 / (range * range);
        const double budget =
          std::ldexp(std::pow(tuning::mesh_share * wanted, 2) *
                       situation.reference *
                       std::max(situation.remaining, weakest) * (1 + weakest) /
                       2,
                     -safety_exponent / 4);

        // Search for the largest multiplier, among the powers of two, that
        // keeps the budget. It changes little between adaptations, so the
        // search starts from the last one. The predictors are too large to
        // keep, so each sweep over the cells tries three neighbouring
        // multipliers, and the search ends once they bracket the budget.
        std::vector<Survey> cells(space.n_cells);
        for (unsigned int sweep = 0;; ++sweep)
          {
            const int found = survey(situation, budget, cells);
            exponent += found - 1;
            if ((found >= 0 && found < n_multipliers - 1) || sweep == 60)
              break;
            exponent += found < 0 ? -1 : 1;
          }

        std::vector<Demand> all =
          collect(situation, std::ldexp(budget, exponent));
        note_limits(situation, std::ldexp(budget, safety_exponent / 4), cells);
        hysteresis.add_demands(space.grid, all);
        return all;
      }

      void
      adapted(const Space &before, const Space &after) override
      {
        hysteresis.note(before, after);
      }

      std::string
      shortfall() const override
      {
        return worst.excess > 1 ?
                 message("Maximum level and Maximum degree cost most near ",
                         worst.position,
                         " at time ",
                         worst.time) :
                 "";
      }

      void
      serialize(Archive &archive) override
      {
        archive(exponent, safety_exponent, spent, spent_until, worst);
        // After loading, every process repeats all of them, which does no harm.
        std::vector<Demand> all;
        if (communicator && !archive.is_loading())
          for (const std::vector<Demand> &some : communicator->gather(of_kinks))
            all.insert(all.end(), some.begin(), some.end());
        archive(communicator && !archive.is_loading() ? all : of_kinks);
        hysteresis.serialize(archive);
      }

    private:
      static constexpr int         n_multipliers = 3;
      static constexpr std::size_t grain         = 64;

      /// A cell's predicted errors: at the limits, and for each multiplier.
      struct Survey
      {
        double least_error           = 0;
        double errors[n_multipliers] = {};
      };

      /// A kink leaves no trace while it passes a face. So what kinks demand is
      /// demanded once more the next time, wherever they may have gone.
      std::vector<Demand>
      collect(const Situation &situation, const double multiplier)
      {
        const Space &space    = situation.field.space();
        const bool   has_band = std::isfinite(situation.estimate.band_limit);
        std::vector<std::vector<std::pair<Demand, bool>>> parts(
          space.n_cells / grain + 1);
        space.communicator.in_parallel(
          space.n_cells,
          grain,
          [&](const std::size_t begin, const std::size_t end) {
            // With a known band, only what lies within it reaches other cells.
            for (std::size_t c = begin; c < end; ++c)
              for (int within_band = 0; within_band <= int(has_band) &&
                                        matters(situation, c, multiplier);
                   ++within_band)
                {
                  const ErrorPredictor predictor(situation,
                                                 usual_rate,
                                                 c,
                                                 within_band);
                  if (Demand demand; predictor.demand(multiplier, demand))
                    parts[begin / grain].emplace_back(demand,
                                                      !has_band &&
                                                        predictor.has_kink());
                }
          });

        communicator            = &space.communicator;
        std::vector<Demand> all = std::exchange(of_kinks, {});
        for (Demand &demand : all)
          demand.region = demand.region.grown(situation.reach);
        for (const auto &part : parts)
          for (const auto &[demand, lasts] : part)
            {
              all.push_back(demand);
              if (lasts)
                of_kinks.push_back(demand);
            }
        return all;
      }

      /// A feedback loop on the budget. Predictions scatter, and those that are
      /// too low do the damage. So the budget shrinks while the measured error
      /// grows faster than the rest of the tolerance allows for the rest of the
      /// run.
      void
      update_safety_factor(const Situation &situation)
      {
        if (situation.time <= spent_until || situation.spent == spent)
          return;
        const double whole =
          std::pow(tuning::propagation_share * tuning::mesh_share * wanted, 2) *
          situation.reference;
        const double allowed = std::max(whole - situation.spent,
                                        whole * tuning::propagation_reserve) /
                               (situation.end_time - spent_until);
        const double rate =
          (situation.spent - spent) / (situation.time - spent_until);

        // Four units halve the budget, so this corrects half of the mismatch,
        // on a logarithmic scale. A kink shows no jump while it passes a face,
        // so one interval is weak evidence. A quiet one takes back a single
        // unit, and a loud one at most quarters the budget.
        const int change =
          std::clamp(std::floor(2 * std::log2(rate / allowed) + 1.5),
                     -1.0,
                     8.0);
        safety_exponent =
          std::clamp<int>(safety_exponent + change,
                          0,
                          4 * std::log2(tuning::largest_safety));
        spent       = situation.spent;
        spent_until = situation.time;
      }

      /// Whether losing all of a cell's field would outweigh a few unknowns.
      static bool
      matters(const Situation    &situation,
              const std::uint32_t cell,
              const double        multiplier)
      {
        const auto &spectrum = situation.estimate(cell, 0).spectrum;
        return *std::max_element(spectrum.begin(), spectrum.end()) >
               multiplier * tuning::least_cost;
      }

      /// Tries the multipliers around the present one. Returns the last that
      /// keeps the budget, or -1.
      int
      survey(const Situation     &situation,
             const double         budget,
             std::vector<Survey> &cells) const
      {
        const Communicator &communicator = situation.field.space().communicator;
        communicator.in_parallel(
          cells.size(),
          grain,
          [&](const std::size_t begin, const std::size_t end) {
            for (std::size_t c = begin; c < end; ++c)
              if (cells[c] = {};
                  matters(situation, c, std::ldexp(budget, exponent - 1)))
                {
                  const ErrorPredictor predictor(situation, usual_rate, c);
                  cells[c].least_error = predictor.least_error();
                  for (int i = 0; i < n_multipliers; ++i)
                    cells[c].errors[i] =
                      predictor.error(std::ldexp(budget, exponent - 1 + i));
                }
          });

        // No multiplier gets below the error that the limits on level and
        // degree leave. If that is near the budget or above it, the goal gives
        // way, or all other cells would be refined in vain.
        const double least =
          communicator.sum(cells.size(), [&](const std::size_t c) {
            return cells[c].least_error;
          });
        const double goal  = std::max(budget,
                                     least + tuning::slack_at_limits *
                                               std::max(budget, least / 8));
        int          found = -1;
        while (found + 1 < n_multipliers && exponent + found <= 0 &&
               communicator.sum(cells.size(), [&](const std::size_t c) {
                 return cells[c].errors[found + 1];
               }) <= goal)
          ++found;
        return found;
      }

      /// Remembers the time at which the limits on level and degree have cost
      /// most, relative to the budget, and the worst cell at that time.
      /// shortfall() reports it.
      void
      note_limits(const Situation           &situation,
                  const double               budget,
                  const std::vector<Survey> &cells)
      {
        const Space &space = situation.field.space();
        Place        mine;
        double       sum = 0;
        for (std::uint32_t c = 0; c < cells.size(); ++c)
          {
            sum += cells[c].least_error;
            if (cells[c].least_error > mine.excess)
              mine = {cells[c].least_error,
                      situation.time,
                      space.grid.box(space.topology->ids[c]).center()};
          }
        if (sum = space.communicator.sum(sum); sum > worst.excess * budget)
          {
            for (const std::vector<Place> &other :
                 space.communicator.gather(std::vector<Place>{mine}))
              if (other[0].excess >= mine.excess)
                mine = other[0];
            worst        = mine;
            worst.excess = sum / budget;
          }
      }

      /// Where and when the limits have cost most.
      struct Place
      {
        double excess = 0, time = 0;
        Point  position;
      };

      double wanted, range, steps;
      double usual_rate = 0; ///< See ErrorPredictor.
      int    exponent = -12; ///< Of the multiplier over the budget, to base 2.
      int    safety_exponent = 0; ///< Four of these halve the budget.
      double spent = 0, spent_until = 0;
      Place  worst;

      Hysteresis          hysteresis;
      std::vector<Demand> of_kinks;
      const Communicator *communicator =
        nullptr; ///< Known from the first demands on.
    };

    const bool registered = StrategyRegistry::add<Hp>("hp");
  } // namespace

  std::unique_ptr<Strategy>
  make_hp_strategy(const Section &adaptivity, const double tolerance)
  {
    return std::make_unique<Hp>(adaptivity, tolerance);
  }
} // namespace hpmaxwell
