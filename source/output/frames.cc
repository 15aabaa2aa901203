#include <hpmaxwell/output/files.h>
#include <hpmaxwell/output/frames.h>

#include <strings.h>

#include <iomanip>

#include "pieces.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr double most_frames = 1e5;

    /// The numbers of points that show a cell.
    Extents
    points_of(const Extents &n, const unsigned int dim)
    {
      const unsigned int most = *std::max_element(n.begin(), n.end());
      // In 1D straight lines join the points, so a curve needs more of them.
      Extents points = {1, 1, 1};
      std::fill_n(points.begin(),
                  dim,
                  most <= 2 ? 2 :
                  dim == 1  ? max_points :
                              most);
      return points;
    }

    /// The matrix that evaluates modes at @p n equally spaced points.
    const Matrix1D &
    to_even_points(const unsigned int n)
    {
      static const auto matrices = [] {
        std::array<Matrix1D, max_points + 1> all;
        for (unsigned int size = 1; size <= max_points; ++size)
          for (unsigned int i = 0; i < size; ++i)
            std::copy_n(legendre_values(i / std::max(size - 1.0, 1.0)).begin(),
                        max_points,
                        all[size].entries[i]);
        return all;
      }();
      return matrices[n];
    }

    /// A cell with E and H, in the units of the case.
    Patch
    field_patch(const Snapshot &snapshot, const std::uint32_t cell)
    {
      const Space          &space  = snapshot.field.space();
      const Extents         points = points_of(space.n(cell), space.grid.dim);
      const unsigned int    n      = n_entries(points);
      const Matrix1D *const matrices[3] = {&to_even_points(points[0]),
                                           &to_even_points(points[1]),
                                           &to_even_points(points[2])};
      Block                 room, values;
      std::fill_n(values.begin(), n_components * n + 2, 0);
      kernels::selected().add_transformed(snapshot.field.read(cell, room),
                                          space.n(cell),
                                          matrices,
                                          points,
                                          values.data());

      Patch patch = {space.grid.box(space.topology->ids[cell]),
                     points[0] - 1U,
                     std::vector<float>(n_components * n),
                     {}};
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int p = 0; p < n; ++p)
          {
            const double *six        = &values[n_components * p];
            patch.vectors[d * n + p] = six[electric(d)];
            patch.vectors[(3 + d) * n + p] =
              six[magnetic(d)] / space.grid.model.units.impedance;
          }
      for (const float value : patch.vectors)
        if (!std::isfinite(value))
          throw RunError(message("at time ",
                                 snapshot.time,
                                 " the field near ",
                                 patch.box.center(),
                                 " is not finite, or too large for a frame"));
      return patch;
    }

    /// Removes the files of the frames from number @p first on.
    void
    remove_frames(const std::filesystem::path &folder, const std::size_t first)
    {
      std::vector<std::filesystem::path> stale;
      if (std::filesystem::is_directory(folder))
        for (const auto &entry : std::filesystem::directory_iterator(folder))
          {
            const std::string name = entry.path().filename().string();
            const auto        type = entry.path().extension();
            const std::size_t end  = name.find_first_not_of("0123456789", 6);
            if (name.rfind("frame-", 0) == 0 &&
                (type == ".vtu" || type == ".pvtu" || type == ".part") &&
                end >= 11 && name[end] == '.' &&
                std::strtoull(name.c_str() + 6, nullptr, 10) >= first)
              stale.push_back(entry.path());
          }
      for (const std::filesystem::path &path : stale)
        std::filesystem::remove(path);
    }
  } // namespace

  void
  Frames::declare_parameters(const Section &root)
  {
    root.subsection("Output").declare(
      "Field interval",
      "",
      "The time between frames for ParaView, 0 for every step, or never. A "
      "twentieth of End time if empty. The last time is always a frame.");
  }

  Frames::Frames(const MonitorContext &context)
    : communicator(context.communicator)
  {
    const Section     output = context.root.subsection("Output");
    const std::string entry  = "Field interval";
    const double end = context.root.subsection("Solver").number("End time");
    if (!output.is_given(entry))
      clock = Clock(end / 20);
    else if (strcasecmp(output.text(entry).c_str(), "never") == 0)
      enabled = false;
    else if (std::isalpha(static_cast<unsigned char>(output.text(entry)[0])))
      output.fail(entry, "must be a time, or never");
    else
      clock = Clock(output.non_negative(entry));

    if (clock.interval() > 0 && end > most_frames * clock.interval())
      output.fail(entry,
                  message("makes ",
                          end / clock.interval(),
                          " frames, and the limit is ",
                          most_frames));
  }

  void
  Frames::start(const Run &run)
  {
    folder = run.folder;
    if (!run.resumed)
      {
        clock.reset();
        times.clear();
        files.clear();
      }
    communicator.on_root([&] {
      try
        {
          if (times.empty())
            std::filesystem::remove(folder / "fields.pvd");
          else
            write_list();
          remove_frames(folder / "fields", times.size());
          if (enabled)
            std::filesystem::create_directories(folder / "fields");
        }
      catch (const std::filesystem::filesystem_error &error)
        {
          throw RunError("cannot write " + error.path1().string() + ": " +
                         error.code().message());
        }
    });
  }

  double
  Frames::next_time() const
  {
    return clock.next_time();
  }

  void
  Frames::record(const Snapshot &snapshot)
  {
    if (clock.tick(snapshot.time) && enabled)
      write_frame(snapshot);
  }

  void
  Frames::finish(const Snapshot &snapshot)
  {
    if (enabled && (times.empty() || times.back() != snapshot.time))
      write_frame(snapshot);
  }

  void
  Frames::serialize(Archive &archive)
  {
    archive(times, files);
    clock.serialize(archive);
  }

  void
  Frames::write_frame(const Snapshot &snapshot)
  {
    const Space       &space      = snapshot.field.space();
    const unsigned int dim        = space.grid.dim;
    const Indicators   indicators = snapshot.indicators();

    std::vector<unsigned int> n_points(space.n_cells);
    for (std::uint32_t c = 0; c < space.n_cells; ++c)
      if (space.is_physical(c))
        n_points[c] = n_entries(points_of(space.n(c), dim));

    const std::filesystem::path file = write_pieces(
      communicator,
      folder / "fields" /
        message("frame-", std::setw(5), std::setfill('0'), times.size()),
      {dim,
       dim > 1,
       {"E", "H"},
       cell_arrays(dim, {"error_estimate", "smoothness"})},
      n_points,
      [&](const std::size_t c) {
        Patch patch = field_patch(snapshot, c);
        patch.scalars =
          cell_values(space,
                      c,
                      {indicators.error.at(c), indicators.smoothness.at(c)});
        return patch;
      });
    times.push_back(snapshot.time);
    files.push_back(file.filename().string());
    communicator.on_root([&] { write_list(); });
  }

  void
  Frames::write_list() const
  {
    // deal.II's writer of this list rounds the times to twelve digits.
    std::string text = "<?xml version=\"1.0\"?>\n"
                       "<VTKFile type=\"Collection\" version=\"0.1\">\n"
                       "  <Collection>\n";
    for (std::size_t i = 0; i < times.size(); ++i)
      text += "    <DataSet timestep=\"" + exact_text(times[i]) +
              "\" file=\"fields/" + files[i] + "\"/>\n";
    write_atomically(folder / "fields.pvd",
                     text + "  </Collection>\n</VTKFile>\n");
  }
} // namespace hpmaxwell
