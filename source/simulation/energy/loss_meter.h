#pragma once

#include "film_losses.h"
#include "simulation/solver_state.h"

namespace hpmaxwell
{
  /// The numbers of the materials that may turn power into heat.
  std::vector<unsigned int>
  absorbing_materials(const Scene &scene);

  /**
   * Measures the power \f$P\f$ that each absorbing material turns into heat,
   * and sums it by the trapezoidal rule to the energy \f$\int P\,dt\f$ that the
   * material has taken. All processes call its functions together.
   */
  class LossMeter
  {
  public:
    explicit LossMeter(SolverState &state);

    /// Whether anything absorbs. If so, measure() must follow every step.
    bool
    is_needed() const
    {
      return !materials.empty();
    }

    /// Takes in the present field. It does not communicate sums.
    void
    measure();

    /// The powers at the last measurement and the energies until then, in the
    /// user's units and in the order of absorbing_materials().
    std::vector<double>
    total_powers() const;
    std::vector<double>
    total_energies() const;

    void
    serialize(Archive &archive);

  private:
    std::vector<double>
    rates_of_loss();
    std::vector<double>
    total(std::vector<double> shares) const;

    SolverState              &state;
    std::vector<unsigned int> materials; ///< Those that absorb.
    double                    measured_at = 0;

    /// For each of these materials, the share of this process's cells.
    std::vector<double> powers, energies;

    /// The faces with films, and the space for which they were found.
    std::optional<FilmLosses>  films;
    std::weak_ptr<const Space> space_of_films;
  };
} // namespace hpmaxwell
