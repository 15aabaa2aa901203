#pragma once

#include <hpmaxwell/output/table_file.h>

#include "film_losses.h"
#include "simulation/solver_state.h"

namespace hpmaxwell
{
  /// Keeps losses.csv of one run: the power that each object turns into heat,
  /// and the energy so far. All processes call it together.
  class LossWriter
  {
  public:
    explicit LossWriter(SolverState &state);

    /// The file of a run in @p folder. It is empty if nothing absorbs.
    static std::filesystem::path
    file(const Model &model, const std::filesystem::path &folder);

    void
    open(const std::filesystem::path &folder, bool resumed);

    /// Measures the powers, which every step must. It @p writes a row if asked.
    void
    record(bool writes);

    /// Writes the last row, and tells of the energies.
    std::string
    finish();

    void
    serialize(Archive &archive);

  private:
    std::vector<double>
    measure();
    std::vector<double>
    total(std::vector<double> shares) const;

    SolverState              &state;
    std::vector<unsigned int> materials; ///< Those that absorb.
    TableFile                 table;
    double                    measured = 0, written = -1;

    std::optional<FilmLosses>  films;
    std::weak_ptr<const Space> space_of_films;

    /// By these materials, this process's share. Only a row sums the shares.
    std::vector<double> powers, energies;
  };
} // namespace hpmaxwell
