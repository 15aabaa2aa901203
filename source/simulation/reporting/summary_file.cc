#include "summary_file.h"

#include <hpmaxwell/model/version.h>

#include <nlohmann/json.hpp>

#include "output/files/files.h"

namespace hpmaxwell
{
  void
  write_summary(const Summary               &summary,
                const Units                 &units,
                const Communicator          &communicator,
                const std::filesystem::path &folder)
  {
    const auto unit = [&](const char *si) { return units.si ? si : "natural"; };
    nlohmann::ordered_json json = {
      {"end_time", summary.end_time},
      {"steps", summary.steps},
      {"adaptations", summary.adaptations},
      {"dofs_mean", summary.dofs_mean},
      {"dofs_max", std::uint64_t(summary.largest.dofs)},
      {"cells_max", std::uint64_t(summary.largest.cells)},
      {"level_max", summary.largest.level},
      {"degree_max", summary.largest.degree},
      {"level_difference_max", summary.largest.level_difference},
      {"updates", summary.updates},
      {"seconds",
       {{"total", summary.seconds.total},
        {"stepping", summary.seconds.stepping},
        {"adaptation", summary.seconds.adaptation},
        {"output", summary.seconds.output}}},
      {"peak_memory_bytes", std::uint64_t(summary.peak_memory_bytes)},
      {"processes", communicator.size},
      {"threads", communicator.n_threads},
      {"kernels", kernels::selected().name},
      {"error_estimate", summary.error_estimate},
      {"passes", summary.passes},
      {"warnings", summary.warnings},
      {"geometry_changes", summary.geometry_changes},
      {"units",
       {{"system", unit("SI")},
        {"length", units.length_name},
        {"time", unit("s")},
        {"frequency", unit("Hz")},
        {"E", unit("V/m")},
        {"H", unit("A/m")},
        {"energy", unit("J; J/m in 2D, J/m^2 in 1D")}}},
      {"versions", {{"hpmaxwell", version()}, {"deal.II", deal_ii_release()}}}};
    if (summary.error)
      json["error"] = *summary.error;
    if (summary.result_error)
      json["result_error"] = *summary.result_error;
    communicator.on_root([&] {
      write_atomically(
        folder / "summary.json",
        json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) +
          "\n");
    });
  }
} // namespace hpmaxwell
