#pragma once

#include <hpmaxwell/model/scene.h>
#include <hpmaxwell/output/table_file.h>

namespace hpmaxwell
{
  class LossMeter;

  /// Writes losses.csv of one run: the power that each object turns into heat,
  /// and the energy so far. All processes call it together.
  class LossWriter
  {
  public:
    static constexpr const char *name = "losses.csv";

    LossWriter(const Scene &scene, const Communicator &communicator);

    /// Starts the file in @p folder, or continues it.
    void
    open(const std::filesystem::path &folder, bool resumed);

    /// Adds a row, unless this @p time has one.
    void
    write(double time, const LossMeter &losses);

    /// Passes all rows on.
    void
    flush();

    /// A line for the log, with the energy that each object has taken.
    std::string
    describe(const LossMeter &losses) const;

    /// Saves or loads how far it has got, in a run that @p has_file.
    void
    serialize(Archive &archive, bool has_file);

  private:
    /// The names of the objects that each absorbing material makes up.
    const std::vector<std::string> objects;

    TableFile table;
    double    written = -1; ///< The time of the last row.
  };
} // namespace hpmaxwell
