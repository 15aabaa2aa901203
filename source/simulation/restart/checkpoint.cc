#include "checkpoint.h"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <fstream>
#include <map>
#include <numeric>
#include <optional>
#include <regex>
#include <set>

#include "output/files/draft.h"
#include "output/files/unlisted_results.h"

namespace hpmaxwell
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr std::string_view magic = "hpmaxwell checkpoint";

    /// What stands before each record.
    struct Label
    {
      std::uint64_t size, checksum;
    };

    std::uint64_t
    checksum(const std::string &bytes)
    {
      return crc32_z(0,
                     reinterpret_cast<const Bytef *>(bytes.data()),
                     bytes.size());
    }

    std::string
    record(const Archive &archive)
    {
      const Label label{archive.bytes().size(), checksum(archive.bytes())};
      return std::string(reinterpret_cast<const char *>(&label),
                         sizeof(label)) +
             archive.bytes();
    }

    /// The entries that make a case what it is, as names and values in turn.
    std::vector<std::string>
    identity(const Parameters &parameters)
    {
      std::vector<std::string> entries;
      for (auto [entry, value] : parameters.values())
        {
          if (entry == "Solver/End time" || entry == "Solver/Energy decay" ||
              entry == "Solver/Memory limit" ||
              entry == "Solver/Maximum passes" ||
              entry == "Checkpoint/Interval" ||
              entry.rfind("Output/", 0) == 0 || entry.rfind("Plugin ", 0) == 0)
            continue;
          // A file may move, but not change.
          if (std::ifstream file(value, std::ios::binary);
              entry.size() > 5 && entry.substr(entry.size() - 5) == "/File" &&
              file)
            value = message("a file with the checksum ",
                            checksum(message(file.rdbuf())));
          value.erase(std::remove_if(value.begin(),
                                     value.end(),
                                     [](const char c) {
                                       return c == ' ' || c == '\t';
                                     }),
                      value.end());
          std::transform(value.begin(),
                         value.end(),
                         value.begin(),
                         [](const unsigned char c) { return std::tolower(c); });
          entries.insert(entries.end(), {entry, value});
        }
      return entries;
    }

    /// Until version 3 of the discretisation, these defaults were written out.
    std::string
    former_default(const std::string &entry)
    {
      const std::map<std::string, std::string> defaults = {
        {"Mesh/Geometry level", "2"},
        {"Mesh/Degree", "3"},
        {"Solver/Precision", "double"},
        {"Adaptivity/Strategy", "none"}};
      return defaults.count(entry) > 0 ? defaults.at(entry) :
             std::regex_match(entry, std::regex("Port .*/Mode")) ? "te10" :
                                                                   "";
    }

    /// Until format 4, a port's Excite was false if left out. Such a port now
    /// gets its run after the others, unless a band of its own would change the
    /// frequencies of the stored spectra. Returns the assignments that keep the
    /// others as they were, which also hold for the run's later checkpoints.
    std::vector<std::string>
    leave_out_excite(std::vector<std::string>       &saved,
                     const std::vector<std::string> &now,
                     const std::uint32_t             format)
    {
      std::map<std::string, std::string> values;
      for (std::size_t i = 0; i + 1 < now.size(); i += 2)
        values[now[i]] = now[i + 1];
      const std::regex                   pattern("(Port .*/)Excite");
      std::set<std::string>              bands;
      std::map<std::size_t, std::string> left_out;
      std::smatch                        parts;
      for (std::size_t i = 0; i + 1 < saved.size(); i += 2)
        if (std::regex_match(saved[i], parts, pattern))
          {
            const std::string &band = values[parts.str(1) + "Frequency range"];
            if (saved[i + 1] != "false")
              bands.insert(band);
            else if (values[saved[i]].empty())
              left_out[i + 1] = band;
          }
      std::vector<std::string> assignments;
      for (const auto &[place, band] : left_out)
        {
          const bool is_other_band =
            !band.empty() && !bands.empty() && bands.count(band) == 0;
          if (is_other_band)
            assignments.push_back(saved[place - 1] + "=false");
          if (is_other_band || format <= 3)
            saved[place].clear();
        }
      return assignments;
    }

    /// Until format 4, an End time without an Accuracy meant a single run. A
    /// stored run of that kind stays one, in its later checkpoints too. Tells
    /// whether the case needs "Accuracy = none" for that.
    bool
    stays_single_run(std::vector<std::string> &saved,
                     std::vector<std::string> &now,
                     const bool                ran_once_by_default)
    {
      const std::string entry  = "Solver/Accuracy";
      auto              stored = std::find(saved.begin(), saved.end(), entry);
      if (stored == saved.end())
        stored = saved.insert(saved.end(), {entry, ""});
      if (stored[1].empty() && ran_once_by_default)
        stored[1] = "none";

      std::string &given = std::find(now.begin(), now.end(), entry)[1];
      if (stored[1] != "none" || !given.empty())
        return false;
      given = "none";
      return true;
    }

    /// The first entry in which two cases differ. One that a later release has
    /// added to a subsection does not count.
    std::string
    first_difference(const std::vector<std::string> &saved,
                     const std::vector<std::string> &now)
    {
      const auto subsection = [](const std::string &entry) {
        return entry.substr(0, entry.find('/') + 1);
      };
      std::map<std::string, std::string> values, subsections;
      for (std::size_t i = 0; i < now.size(); i += 2)
        values[now[i]] = now[i + 1];
      for (std::size_t i = 0; i + 1 < saved.size(); i += 2)
        {
          if (values.count(saved[i]) == 0 || values[saved[i]] != saved[i + 1])
            return saved[i] + " was '" + saved[i + 1] + "'";
          subsections[subsection(saved[i])];
        }
      for (const auto &[entry, value] : values)
        if (subsection(entry).find(' ') != std::string::npos &&
            subsections.count(subsection(entry)) == 0)
          return "it has no " + entry;
      return {};
    }

    /// The draft of a file, of which each process writes a stretch.
    class FileSegment
    {
    public:
      FileSegment(fs::path file, const std::uint64_t start)
        : path(std::move(file))
        , descriptor(open(Draft::path_for(path).c_str(), O_WRONLY | O_CLOEXEC))
        , position(start)
      {
        check(descriptor >= 0);
      }
      FileSegment(const FileSegment &) = delete;
      ~FileSegment() { close(descriptor); }

      void
      append(std::string_view bytes)
      {
        while (!bytes.empty())
          {
            const ssize_t written =
              pwrite(descriptor, bytes.data(), bytes.size(), position);
            check(written > 0);
            bytes.remove_prefix(written);
            position += written;
          }
      }

      void
      sync() const
      {
        check(fsync(descriptor) == 0);
      }

    private:
      void
      check(const bool done) const
      {
        if (!done)
          throw RunError("cannot write " + path.string() + ": " +
                         std::strerror(errno));
      }

      fs::path      path;
      int           descriptor;
      std::uint64_t position;
    };

    std::string
    batch_record(const Field        &field,
                 const std::uint32_t begin,
                 const std::uint32_t end)
    {
      CellBatch batch;
      for (std::uint32_t c = begin; c < end; ++c)
        batch.add(field, c);
      Archive archive;
      batch.serialize(archive);
      return record(archive);
    }
  } // namespace

  void
  Checkpoint::declare_parameters(const Section &root)
  {
    root.subsection("Checkpoint")
      .declare("Interval",
               "never",
               "The simulated time between checkpoints; the last is written at "
               "the end. SIGTERM and SIGINT always write one.");
  }

  double
  Checkpoint::interval(const Section &root)
  {
    const Section section = root.subsection("Checkpoint");
    return strcasecmp(section.text("Interval").c_str(), "never") == 0 ?
             HUGE_VAL :
             section.positive("Interval");
  }

  bool
  Checkpoint::exists_in(const fs::path &folder)
  {
    return beginning_of(folder / name, magic.size()) == magic;
  }

  bool
  Checkpoint::is_of_start(const fs::path &folder)
  {
    // Such a file has one record, and no results in it.
    constexpr std::size_t most_bytes = 1 << 24, before = magic.size() +
                                                         sizeof(std::uint32_t) +
                                                         sizeof(Label);
    const std::string bytes = beginning_of(folder / name, most_bytes);
    if (bytes.size() < before || bytes.size() == most_bytes)
      return false;
    try
      {
        std::vector<std::string> entries;
        std::string              state;
        std::uint64_t            n_batches = 0;
        Archive(bytes.substr(before))(entries, state, n_batches);
        std::uint32_t pass = 0;
        Archive{state}(pass);
        return n_batches == 0 && pass == 0;
      }
    catch (const InputError &)
      {
        return false;
      }
  }

  void
  Checkpoint::write(const fs::path     &folder,
                    const Parameters   &parameters,
                    const std::string  &state,
                    const Grid         &grid,
                    const Communicator &communicator,
                    const Field        *field)
  {
    const std::uint32_t per_batch = 1024,
                        n_cells   = field ? field->space().n_cells : 0,
                        n_own     = (n_cells + per_batch - 1) / per_batch;
    const std::uint64_t own_bytes =
      n_own * (sizeof(Label) + 16) + 30 * std::uint64_t(n_cells) +
      sizeof(double) * n_components * (field ? field->space().n_modes() : 0);

    Archive                  archive;
    std::uint64_t            n_batches = communicator.sum(n_own);
    std::vector<std::string> entries   = identity(parameters);
    std::string              copy      = state;
    Grid::Layout             layout    = grid.layout();
    archive(entries, copy, n_batches);
    layout.serialize(archive);
    const std::string head =
      communicator.rank > 0 ?
        "" :
        std::string(magic) +
          std::string(reinterpret_cast<const char *>(&Archive::latest_version),
                      sizeof(Archive::latest_version)) +
          record(archive);

    std::uint64_t start = 0;
    const auto    sizes =
      communicator.gather(std::vector<std::uint64_t>{head.size() + own_bytes});
    for (unsigned int rank = 0; rank < communicator.rank; ++rank)
      start += sizes[rank][0];

    std::optional<Draft> draft;
    communicator.on_root([&] { draft.emplace(folder / name, ""); });
    communicator.collectively([&] {
      FileSegment file(folder / name, start);
      file.append(head);
      for (std::uint32_t c = 0; c < n_cells; c += per_batch)
        file.append(batch_record(*field, c, std::min(c + per_batch, n_cells)));
      file.sync();
    });
    communicator.on_root([&] { draft.value().commit(Draft::Sync::now); });
  }

  Checkpoint::Checkpoint(const fs::path     &folder,
                         const Parameters   &parameters,
                         const Communicator &communicator,
                         const Part          part)
  {
    communicator.collectively([&] {
      const std::string path = folder / name;
      std::ifstream     file(path, std::ios::binary);
      if (!file)
        throw InputError("there is no checkpoint to resume from: cannot open " +
                         path);
      const std::uint64_t length  = fs::file_size(path);
      const auto          require = [&](const bool sound) {
        if (!sound || !file)
          throw InputError("the checkpoint " + path + " is damaged");
      };
      const auto next_record = [&](const bool wanted) {
        Label label{};
        file.read(reinterpret_cast<char *>(&label), sizeof(label));
        require(label.size <= length - file.tellg());
        std::string bytes(wanted ? label.size : 0, 0);
        file.read(bytes.data(), bytes.size())
          .seekg(label.size - bytes.size(), std::ios::cur);
        require(!wanted || checksum(bytes) == label.checksum);
        return Archive(std::move(bytes));
      };

      std::string   start(magic.size(), 0);
      std::uint32_t found = 0;
      file.read(start.data(), start.size())
        .read(reinterpret_cast<char *>(&found), sizeof(found));
      require(start == magic);
      if (found < 1 || found > Archive::latest_version)
        throw InputError(message("the checkpoint ",
                                 path,
                                 " has format version ",
                                 found,
                                 ", and this program reads versions 1 to ",
                                 Archive::latest_version));

      std::vector<std::string> entries;
      std::string              bytes;
      std::uint64_t            n_batches = 0;
      Archive                  head      = next_record(true);
      head(entries, bytes, n_batches);
      if (found >= 3)
        layout.serialize(head);
      if (layout.version > Grid::Layout::latest_version)
        throw InputError(message("the checkpoint ",
                                 path,
                                 " has version ",
                                 layout.version,
                                 " of the discretisation, and this program "
                                 "knows versions 1 to ",
                                 Grid::Layout::latest_version));
      state                        = Archive(std::move(bytes), found);
      std::vector<std::string> now = identity(parameters);
      for (std::vector<std::string> *list : {&entries, &now})
        for (std::size_t i = 0; i + 1 < list->size() && layout.version < 3;
             i += 2)
          if (std::string &value = (*list)[i + 1]; value.empty())
            value = former_default((*list)[i]);
      assignments       = leave_out_excite(entries, now, found);
      const auto values = parameters.values();
      const bool has_end =
        std::count(values.begin(),
                   values.end(),
                   std::pair<std::string, std::string>("Solver/End time",
                                                       "")) == 0;
      if (stays_single_run(entries, now, found <= 3 && has_end))
        assignments.emplace_back("Solver/Accuracy=none");
      if (const std::string difference = first_difference(entries, now);
          !difference.empty())
        throw InputError("the checkpoint " + path +
                         " belongs to another case: " + difference);

      if (part == Part::head)
        return;

      for (std::uint64_t i = 0; i < n_batches; ++i)
        if (Archive archive =
              next_record(i % communicator.size == communicator.rank);
            !archive.bytes().empty())
          batches.emplace_back().serialize(archive);
      require(std::uint64_t(file.tellg()) == length);
    });
  }
} // namespace hpmaxwell
