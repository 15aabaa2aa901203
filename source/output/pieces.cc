#include "pieces.h"

#include <hpmaxwell/output/files.h>

#include <numeric>

namespace hpmaxwell
{
  namespace
  {
    /// A piece of this size takes about 150 MB while it is written.
    constexpr std::size_t  points_in_piece = 1U << 19;
    constexpr unsigned int pieces_at_once  = 4;
  } // namespace

  std::filesystem::path
  write_pieces(const Communicator                      &communicator,
               const std::filesystem::path             &stem,
               const PatchLayout                       &layout,
               const std::vector<unsigned int>         &n_points,
               const std::function<Patch(std::size_t)> &make)
  {
    std::vector<std::size_t> starts;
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
    const std::size_t first =
      std::accumulate(counts.begin(), counts.begin() + communicator.rank, 0.0);
    std::vector<std::string> names(
      std::accumulate(counts.begin(), counts.end(), 0.0));
    for (std::size_t p = 0; p < names.size(); ++p)
      names[p] = stem.filename().string() +
                 (names.size() == 1 ? ".vtu" : message('.', p, ".vtu"));

    starts.push_back(n_points.size());
    communicator.collectively([&] {
      Communicator(std::min(communicator.n_threads, pieces_at_once))
        .in_parallel(starts.size() - 1,
                     1,
                     [&](const std::size_t p, std::size_t) {
                       std::vector<Patch> patches;
                       for (std::size_t i = starts[p]; i < starts[p + 1]; ++i)
                         if (n_points[i] > 0)
                           patches.push_back(make(i));
                       write_atomically(stem.parent_path() / names[first + p],
                                        vtu_text(layout, std::move(patches)));
                     });
    });
    if (names.size() == 1)
      return stem.parent_path() / names[0];

    std::filesystem::path whole = stem.string() + ".pvtu";
    communicator.on_root(
      [&] { write_atomically(whole, pvtu_text(layout, names)); });
    return whole;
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
              const std::initializer_list<float> more)
  {
    std::vector<float> values = {-1, 0, float(space.topology->materials[cell])};
    for (unsigned int d = 0; d < space.grid.dim; ++d)
      {
        const float degree = space.n(cell)[d] - 1,
                    level  = space.topology->ids[cell].level[d];
        values[0]          = std::max(values[0], degree);
        values[1]          = std::max(values[1], level);
        values.insert(values.end(), {degree, level});
      }
    values.insert(values.end(), more);
    return values;
  }
} // namespace hpmaxwell
