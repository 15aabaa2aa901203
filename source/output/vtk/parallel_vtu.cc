#include "parallel_vtu.h"

#include <numeric>

#include "output/files/draft.h"
#include "output/files/file_list.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr std::size_t  points_in_piece = 1U << 19;
    constexpr double       bytes_of_piece  = 1.2e8; ///< While it is written.
    constexpr unsigned int pieces_at_once  = 4;
  } // namespace

  VtuPieces::VtuPieces(const Communicator          &communicator,
                       const std::filesystem::path &stem,
                       std::vector<unsigned int>    points)
    : communicator(communicator)
    , n_points(std::move(points))
  {
    for (std::size_t i = 0, filled = 0; i < n_points.size(); ++i)
      {
        if (n_points[i] > 0 && (starts.empty() || filled >= points_in_piece))
          {
            starts.push_back(i);
            filled = 0;
          }
        filled += n_points[i];
      }
    if (!communicator.any(!starts.empty()) && communicator.rank == 0)
      starts.push_back(0);

    std::vector<double> counts(communicator.size);
    counts[communicator.rank] = starts.size();
    communicator.sum(counts.data(), counts.size());
    first =
      std::accumulate(counts.begin(), counts.begin() + communicator.rank, 0.0);
    starts.push_back(n_points.size());

    const std::size_t n = std::accumulate(counts.begin(), counts.end(), 0.0);
    for (std::size_t p = 0; p < n; ++p)
      files.emplace_back(stem.string() +
                         (n == 1 ? ".vtu" : message('.', p, ".vtu")));
    if (n > 1)
      files.emplace_back(stem.string() + ".pvtu");
  }

  double
  VtuPieces::bytes_needed(const Communicator &communicator,
                          const double        n_points)
  {
    const double most =
      points_in_piece * std::min(communicator.n_threads, pieces_at_once);
    return bytes_of_piece * std::min(n_points, most) / points_in_piece;
  }

  std::filesystem::path
  VtuPieces::write(
    const PatchLayout                                               &layout,
    const std::function<void(std::size_t, std::vector<VtuPatch> &)> &make) const
  {
    FileList *const list = FileList::recording(files[0]);
    communicator.on_root([&] {
      if (list)
        list->claim(files);
    });

    // The length and the checksum of each file, for the process with the list.
    std::vector<double> prints(2 * files.size());
    const auto store = [&](const std::size_t f, const std::string &text) {
      Draft(files[f], text).commit(Draft::Sync::later);
      const Fingerprint print = Fingerprint::of_text(text);
      prints[2 * f]           = print.length;
      prints[2 * f + 1]       = print.checksum;
    };
    communicator.collectively([&] {
      Communicator(std::min(communicator.n_threads, pieces_at_once))
        .in_parallel(starts.size() - 1,
                     1,
                     [&](const std::size_t p, std::size_t) {
                       std::vector<VtuPatch> patches;
                       for (std::size_t i = starts[p]; i < starts[p + 1]; ++i)
                         if (n_points[i] > 0)
                           make(i, patches);
                       store(first + p, vtu_text(layout, std::move(patches)));
                     });
    });
    communicator.sum(prints.data(), prints.size());

    communicator.on_root([&] {
      std::vector<std::string> names;
      for (std::size_t p = 0; p + 1 < files.size(); ++p)
        names.push_back(files[p].filename());
      if (!names.empty())
        store(names.size(), pvtu_text(layout, names));
      if (list)
        for (std::size_t f = 0; f < files.size(); ++f)
          list->complete(files[f],
                         {std::uint64_t(prints[2 * f]),
                          std::uint32_t(prints[2 * f + 1])});
    });
    return files.back();
  }

  std::vector<std::string>
  cell_arrays(const unsigned int dim, const std::vector<std::string> &more)
  {
    std::vector<std::string> names = {"degree", "level", "material"};
    for (unsigned int d = 0; d < dim; ++d)
      names.insert(names.end(),
                   {message("degree_", "xyz"[d]), message("level_", "xyz"[d])});
    names.insert(names.end(), more.begin(), more.end());
    return names;
  }

  std::vector<float>
  cell_values(const Space                       &space,
              const std::uint32_t                cell,
              const std::initializer_list<float> more,
              const std::optional<unsigned int>  material)
  {
    std::vector<float> values = {
      -1, 0, float(material.value_or(space.topology->materials[cell]))};
    for (unsigned int d = 0; d < space.grid.dim; ++d)
      {
        const float degree = space.n(cell)[d] - 1,
                    level  = space.topology->extent(cell).level[d];
        values[0]          = std::max(values[0], degree);
        values[1]          = std::max(values[1], level);
        values.insert(values.end(), {degree, level});
      }
    values.insert(values.end(), more);
    return values;
  }
} // namespace hpmaxwell
