#include "frames.h"

#include <hpmaxwell/discretization/sampling.h>

#include <strings.h>

#include <iomanip>
#include <regex>

#include "field_patches.h"
#include "output/files/draft.h"
#include "output/files/file_list.h"
#include "output/files/files.h"
#include "parallel_vtu.h"

namespace hpmaxwell
{
  namespace
  {
    constexpr double most_frames = 1e5;

    /// Appends the patches of an own cell or of the elements that it stores.
    void
    add_patches(const Snapshot        &snapshot,
                const Indicators      &indicators,
                const std::uint32_t    cell,
                std::vector<VtuPatch> &patches)
    {
      const Space &space = snapshot.field.space();
      const auto   add   = [&](VtuPatch &&patch, const unsigned int material) {
        for (const float value : patch.vectors)
          if (!std::isfinite(value))
            throw RunError(message("at time ",
                                   snapshot.time,
                                   " the field near ",
                                   patch.box.center(),
                                   " is not finite, or too large for a frame"));
        patch.scalars = cell_values(space,
                                    cell,
                                    {indicators.error.at(cell),
                                     indicators.smoothness.at(cell)},
                                    material);
        patches.push_back(std::move(patch));
      };
      for_each_patch(snapshot.field, cell, add);
    }

    /// The files of a frame, without their endings.
    std::filesystem::path
    stem_of_frame(const std::filesystem::path &folder, const std::size_t number)
    {
      return folder / "fields" /
             message("frame-", std::setw(5), std::setfill('0'), number);
    }

    /// The files in @p folder that are named as the frames from number @p first
    /// to @p last are.
    std::vector<std::filesystem::path>
    named_as_frames(const std::filesystem::path &folder,
                    const double                 first,
                    const double                 last = HUGE_VAL)
    {
      static const std::regex frame(
        R"(frame-(\d{5}|[1-9]\d{5,})((\.\d+)?\.vtu|\.pvtu))");
      std::vector<std::filesystem::path> files;
      std::smatch                        match;
      if (std::filesystem::is_directory(folder / "fields"))
        for (const std::filesystem::path &file :
             std::filesystem::directory_iterator(folder / "fields"))
          if (const std::string name = file.filename();
              std::regex_match(name, match, frame) &&
              first <= std::stod(match[1]) && std::stod(match[1]) <= last)
            files.push_back(file);
      return files;
    }
  } // namespace

  void
  Frames::declare_parameters(const Section &root)
  {
    root.subsection("Output").declare(
      "Field interval",
      "",
      "The time between frames for ParaView, 0 for every step, or never. A "
      "twentieth of End time if empty, or of a guess at it. The last time is "
      "always a frame.");
  }

  Frames::Frames(const MonitorContext &context, const bool wanted)
    : communicator(context.communicator)
    , end_time(context.end_time())
  {
    const Section     output = context.root.subsection("Output");
    const std::string entry  = "Field interval";
    if (!wanted || strcasecmp(output.text(entry).c_str(), "never") == 0)
      enabled = false;
    else if (!output.is_given(entry))
      clock = Clock(end_time / 20);
    else if (std::isalpha(static_cast<unsigned char>(output.text(entry)[0])))
      output.fail(entry, "must be a time, or never");
    else
      clock = Clock(output.non_negative(entry));

    if (clock.interval() > 0 && end_time > most_frames * clock.interval())
      output.fail(entry,
                  message("makes ",
                          end_time / clock.interval(),
                          " frames, and the limit is ",
                          most_frames));
  }

  std::vector<std::filesystem::path>
  Frames::result_files(const Run &run) const
  {
    const std::size_t first = run.resumed ? times.size() : 0;
    if (!enabled)
      return first > 0 ? std::vector{run.folder / "fields.pvd"} :
                         std::vector<std::filesystem::path>();

    // A frame follows at each tick before the end, and at the end.
    const double next = run.resumed ? clock.next_time() : 0;
    const double last =
      clock.interval() > 0 ?
        first + std::ceil((end_time - next) / clock.interval() - 1e-9) :
        HUGE_VAL;
    std::vector<std::filesystem::path> all =
      named_as_frames(run.folder, first, last);
    all.push_back(run.folder / "fields.pvd");
    all.emplace_back(stem_of_frame(run.folder, first).string() + ".vtu");
    return all;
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
          // Frames beyond the present one are of a run that this one replaces.
          // Outside a Simulation there is no list to tell them from the user's.
          FileList *const list = FileList::recording(folder / "fields.pvd");
          if (!times.empty())
            write_list();
          else if (list)
            list->remove(folder / "fields.pvd");
          if (list)
            for (const auto &file : named_as_frames(folder, times.size()))
              list->remove(file);
          if (enabled && list)
            list->make_folder(folder / "fields");
          else if (enabled)
            create_folder(folder / "fields");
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
      n_points[c] = n_points_in_frame(space.layout(c), space.n(c), dim);

    const std::filesystem::path file =
      VtuPieces(communicator,
                stem_of_frame(folder, times.size()),
                std::move(n_points))
        .write({dim,
                dim > 1,
                {"E", "H"},
                cell_arrays(dim, {"error_estimate", "smoothness"})},
               [&](const std::size_t c, std::vector<VtuPatch> &patches) {
                 add_patches(snapshot, indicators, c, patches);
               });
    times.push_back(snapshot.time);
    files.push_back(file.filename().string());
    communicator.on_root([&] { write_list(); });
  }

  void
  Frames::write_list() const
  {
    // deal.II's writer of this list rounds the times to twelve digits.
    const std::string head = "<?xml version=\"1.0\"?>\n"
                             "<VTKFile type=\"Collection\" version=\"0.1\">\n"
                             "  <Collection>\n";
    std::string       text = head;
    for (std::size_t i = 0; i < times.size(); ++i)
      text += "    <DataSet timestep=\"" + exact_text(times[i]) +
              "\" file=\"fields/" + files[i] + "\"/>\n";

    // The folders of the frames are synced once, before a checkpoint.
    const std::filesystem::path path = folder / "fields.pvd";
    if (FileList *list = FileList::recording(path))
      list->claim({path}, head);
    Draft(path, text + "  </Collection>\n</VTKFile>\n")
      .commit(Draft::Sync::later);
  }
} // namespace hpmaxwell
