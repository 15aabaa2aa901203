#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace hpmaxwell
{
  class OpenFile;

  /// The length and the CRC-32 of some bytes.
  struct Fingerprint
  {
    static Fingerprint
    of_text(std::string_view text);

    /// That of the first @p length bytes of @p file, or of all that it has.
    static Fingerprint
    of_file(const std::filesystem::path &file, std::uint64_t length = -1);

    bool
    operator==(const Fingerprint &other) const
    {
      return length == other.length && checksum == other.checksum;
    }

    std::uint64_t length   = 0;
    std::uint32_t checksum = 0;
  };

  /**
   * The list of what runs have written into an output folder. A file is a
   * result if the list has its name and its fingerprint. Any other, and any
   * symbolic link, is the user's, and is neither replaced nor removed.
   *
   * The list is itself a file in the folder, with a line for each change. The
   * disk has a file's line before it has the file, so the list is complete
   * however a run ends. Only the first process keeps one, and no function
   * communicates.
   */
  class FileList
  {
  public:
    static constexpr const char *name = ".hpmaxwell-files";

    /// The folder within the output folder for the copies that inherit() makes.
    static constexpr const char *copies = "before-resume";

    /// While one exists, recording() finds its list. That is how TableFile and
    /// write_atomically() enter their files: a plugin gives them nothing but a
    /// path.
    class Recording
    {
    public:
      explicit Recording(FileList &list);
      Recording(const Recording &) = delete;
      ~Recording();

    private:
      FileList *const list;
    };

    /// The open list that records the folder in which @p file lies, or null.
    static FileList *
    recording(const std::filesystem::path &file);

    /// An empty list for @p folder. Touches nothing.
    explicit FileList(const std::filesystem::path &folder);

    /// Takes the fingerprints of the files that have grown until now.
    ~FileList();

    /// @name Before the folder is touched
    /// @{

    /// Loads the folder's list, if it has one.
    void
    read();

    /// Whether the list says that a run has written @p file, changed or not.
    bool
    knows(const std::filesystem::path &file) const;

    /// Lets a run go on that has kept no list, so that nothing tells its
    /// results from the user's files. From here on a file that the list does
    /// not know is not refused. It is copied to the folder `copies`, and then
    /// counts as a result.
    void
    allow_inheriting();

    /// Throws an InputError if something of the user's is where @p file, or a
    /// folder that leads to it, would be written.
    void
    check_is_free(const std::filesystem::path &file) const;

    /// @}

    /// Stores the list, and removes the drafts that a killed run has left.
    void
    open();

    /// Makes that copy of @p file, if it is such a one, and tells if it was.
    bool
    inherit(const std::filesystem::path &file);

    /// Enters @p files, which are about to be written and will start with
    /// @p beginning, or refuses as check_is_free() does. On any thread.
    void
    claim(const std::vector<std::filesystem::path> &files,
          std::string_view                          beginning = {});

    /// Notes all that a claimed file has come to hold. On any thread.
    void
    complete(const std::filesystem::path &file, const Fingerprint &content);

    /// Creates a folder for results, unless it exists.
    void
    make_folder(const std::filesystem::path &path);

    /// Removes @p file if it is a result.
    void
    remove(const std::filesystem::path &file);

    /// Removes all results but @p spared, and the folders made for them that
    /// are then empty.
    void
    remove_all_but(const std::filesystem::path &spared);

    /// Waits until the disk has the names of all results.
    void
    sync() const;

  private:
    enum class Kind : char
    {
      complete = 'c', ///< The fingerprint is that of the file.
      growing  = 'g', ///< It is that of the file's beginning.
      folder   = 'f'
    };

    /// One line of the list.
    struct Entry
    {
      Kind        kind;
      Fingerprint print;
    };

    std::filesystem::path
    key_of(const std::filesystem::path &file) const;
    const Entry *
    matching_entry(const std::filesystem::path &file) const;
    bool
    can_inherit(const std::filesystem::path &file) const;
    [[noreturn]] void
    refuse(const std::filesystem::path &file) const;
    std::string
    line_of(const std::filesystem::path &key) const;
    void
    enter(const std::filesystem::path &file, const Entry &entry);
    void
    store();

    const std::filesystem::path            folder;
    std::map<std::filesystem::path, Entry> entries;
    std::unique_ptr<OpenFile>              log;
    std::mutex                             mutex;

    bool is_missing = false; ///< Whether read() has found no list.
    bool inherits   = false;
  };

  /// The first @p length bytes of @p file; none unless it is a regular file.
  std::string
  beginning_of(const std::filesystem::path &file, std::size_t length);
} // namespace hpmaxwell
