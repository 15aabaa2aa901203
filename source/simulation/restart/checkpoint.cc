#include "checkpoint.h"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <fstream>
#include <optional>

#include "output/files/draft.h"
#include "output/files/file_list.h"
#include "upgrade.h"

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

    /// Reads the records of a checkpoint in turn.
    class RecordReader
    {
    public:
      explicit RecordReader(fs::path name)
        : path(std::move(name))
        , file(path, std::ios::binary)
      {
        if (!file)
          throw InputError(
            "there is no checkpoint to resume from: cannot open " +
            path.string());
        length = fs::file_size(path);
        std::string start(magic.size(), 0);
        file.read(start.data(), start.size())
          .read(reinterpret_cast<char *>(&format), sizeof(format));
        require(start == magic);
        if (format < 1 || format > Checkpoint::format)
          throw InputError(message("the checkpoint ",
                                   path.string(),
                                   " has format version ",
                                   format,
                                   ", and this program reads versions 1 to ",
                                   Checkpoint::format));
      }

      Archive
      next()
      {
        const Label label = next_label();
        std::string bytes(label.size, 0);
        file.read(bytes.data(), bytes.size());
        require(checksum(bytes) == label.checksum);
        return Archive(std::move(bytes));
      }

      void
      skip()
      {
        const Label label = next_label();
        file.seekg(label.size, std::ios::cur);
      }

      /// Refuses a file that goes on.
      void
      require_end()
      {
        require(std::uint64_t(file.tellg()) == length);
      }

      std::uint32_t format = 0;

    private:
      Label
      next_label()
      {
        Label label{};
        file.read(reinterpret_cast<char *>(&label), sizeof(label));
        require(label.size <= length - file.tellg());
        return label;
      }

      void
      require(const bool is_sound) const
      {
        if (!is_sound || !file)
          throw InputError("the checkpoint " + path.string() + " is damaged");
      }

      const fs::path path;
      std::ifstream  file;
      std::uint64_t  length = 0;
    };
  } // namespace

  /// All formats start with the same three parts.
  void
  CheckpointHead::serialize(Archive &archive)
  {
    serialize_entries(archive, identity.values);
    archive(state, n_batches);
    serialize_entries(archive, identity.defaults);
    layout.serialize(archive);
  }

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
    try
      {
        // Such a file has no cells, and its state starts with pass zero.
        std::vector<std::string> entries;
        std::string              state;
        std::uint64_t            n_batches = 0;
        RecordReader(folder / name).next()(entries, state, n_batches);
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
                    CheckpointHead      head,
                    const Communicator &communicator,
                    const Field        *field)
  {
    // Each process writes its own stretch of the file, and so must know the
    // lengths of those before. A batch has two lengths of lists, a cell 30
    // bytes for its place and its degrees, and a mode a number for each
    // component.
    const std::uint32_t per_batch = 1024,
                        n_cells   = field ? field->space().n_cells : 0,
                        n_own     = (n_cells + per_batch - 1) / per_batch;
    const std::uint64_t own_bytes =
      n_own * (sizeof(Label) + 16) + 30 * std::uint64_t(n_cells) +
      sizeof(double) * n_components * (field ? field->space().n_modes() : 0);

    head.n_batches = communicator.sum(n_own);
    std::string beginning;
    if (communicator.rank == 0)
      {
        Archive archive;
        head.serialize(archive);
        beginning =
          std::string(magic) +
          std::string(reinterpret_cast<const char *>(&format), sizeof(format)) +
          record(archive);
      }

    std::uint64_t start = 0;
    const auto    sizes = communicator.gather(
      std::vector<std::uint64_t>{beginning.size() + own_bytes});
    for (unsigned int rank = 0; rank < communicator.rank; ++rank)
      start += sizes[rank][0];

    std::optional<Draft> draft;
    communicator.on_root([&] { draft.emplace(folder / name, ""); });
    communicator.collectively([&] {
      FileSegment file(folder / name, start);
      file.append(beginning);
      for (std::uint32_t c = 0; c < n_cells; c += per_batch)
        file.append(batch_record(*field, c, std::min(c + per_batch, n_cells)));
      file.sync();
    });
    communicator.on_root([&] { draft.value().commit(Draft::Sync::now); });
  }

  Checkpoint::Checkpoint(const fs::path        &folder,
                         const CaseDescription &given,
                         const Communicator    &communicator)
  {
    const fs::path              path = folder / name;
    std::optional<RecordReader> reader;
    Archive                     first;
    communicator.collectively([&] { first = reader.emplace(path).next(); });

    if (reader->format < format)
      head =
        upgrade(reader->format, std::move(first), given, communicator, path);
    else
      head.serialize(first);

    communicator.collectively([&] {
      head.identity.check(given, path);
      // The processes take the batches in turn, whoever has written them.
      for (std::uint64_t i = 0; i < head.n_batches; ++i)
        if (i % communicator.size == communicator.rank)
          {
            Archive archive = reader->next();
            batches.emplace_back().serialize(archive);
          }
        else
          reader->skip();
      reader->require_end();
    });
  }
} // namespace hpmaxwell
