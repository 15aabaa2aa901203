#pragma once

#include <hpmaxwell/adaptivity/adapt.h>
#include <hpmaxwell/model/model.h>
#include <hpmaxwell/output/table_file.h>

namespace hpmaxwell
{
  /// Writes history.csv and adaptations.csv of one run. All processes call it
  /// together.
  class HistoryWriter
  {
  public:
    static constexpr const char *history_name     = "history.csv";
    static constexpr const char *adaptations_name = "adaptations.csv";

    HistoryWriter(const Model &model, const Communicator &communicator);

    /// Starts the files in @p folder, or continues them.
    void
    open(const std::filesystem::path &folder, bool resumed);

    /// Adds a row to the history. The @p error is the estimated one.
    void
    write_energy(double                   time,
                 double                   norm_square,
                 const Space::Statistics &mesh,
                 std::uint64_t            step,
                 double                   error);

    /// Adds an adaptation that is @p done, and has led to the @p mesh.
    void
    write_adaptation(double                   time,
                     const Adaptation        &done,
                     const Space::Statistics &mesh);

    /// Passes all rows on.
    void
    flush();

    /// Saves or loads how far the files have got.
    void
    serialize(Archive &archive);

  private:
    const double energy_unit; ///< From a squared norm to the user's units.
    TableFile    history, adaptations;
  };
} // namespace hpmaxwell
