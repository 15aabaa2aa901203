#include "file_list.h"

#include <hpmaxwell/model/errors.h>

#include <zlib.h>

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <set>

#include "append_file.h"
#include "draft.h"

namespace hpmaxwell
{
  namespace fs = std::filesystem;

  namespace
  {
    const std::string list_heading =
      "# What hpmaxwell has written here: kind, length, CRC-32 and name.";

    /// Several simulations may run in one program, each in its own folder.
    std::set<FileList *> recording_lists;
    std::mutex           recording_mutex;

    void
    extend(Fingerprint &print, const std::string_view bytes)
    {
      print.length += bytes.size();
      print.checksum = crc32_z(print.checksum,
                               reinterpret_cast<const Bytef *>(bytes.data()),
                               bytes.size());
    }

    /// What is at @p path, without following a link there.
    fs::file_status
    status_of(const fs::path &path)
    {
      std::error_code ignored;
      return fs::symlink_status(path, ignored);
    }

    /// Whether a relative path leads to something within its folder.
    bool
    leads_inside(const fs::path &key)
    {
      return !key.empty() && key.is_relative() && key != "." &&
             std::find(key.begin(), key.end(), "..") == key.end();
    }
  } // namespace

  Fingerprint
  Fingerprint::of_text(const std::string_view text)
  {
    Fingerprint print;
    extend(print, text);
    return print;
  }

  Fingerprint
  Fingerprint::of_file(const fs::path &file, const std::uint64_t length)
  {
    Fingerprint       print;
    std::vector<char> block(1U << 16);
    for (std::ifstream stream(file, std::ios::binary);
         stream && print.length < length;)
      {
        stream.read(block.data(),
                    std::min<std::uint64_t>(block.size(),
                                            length - print.length));
        extend(print, {block.data(), std::size_t(stream.gcount())});
      }
    return print;
  }

  FileList::Recording::Recording(FileList &list)
    : list(&list)
  {
    const std::lock_guard lock(recording_mutex);
    recording_lists.insert(&list);
  }

  FileList::Recording::~Recording()
  {
    const std::lock_guard lock(recording_mutex);
    recording_lists.erase(list);
  }

  FileList *
  FileList::recording(const fs::path &file)
  {
    const std::lock_guard lock(recording_mutex);
    FileList             *innermost = nullptr;
    for (FileList *list : recording_lists)
      if (leads_inside(list->key_of(file)) && list->log &&
          (!innermost || leads_inside(innermost->key_of(list->folder))))
        innermost = list;
    return innermost;
  }

  FileList::FileList(const fs::path &folder)
    : folder(fs::absolute(folder))
  {
  }

  FileList::~FileList()
  {
    if (!log)
      return;
    try
      {
        for (auto &[key, entry] : entries)
          if (entry.kind == Kind::growing && matching_entry(folder / key))
            entry = {Kind::complete, Fingerprint::of_file(folder / key)};
        store();
      }
    catch (const std::exception &)
      {
        // The list stays as a killed run leaves it, which is good enough.
      }
  }

  void
  FileList::read()
  {
    if (!fs::exists(status_of(folder / name)))
      {
        is_missing = true;
        return;
      }
    std::string   line;
    std::ifstream stream(folder / name);
    if (!std::getline(stream, line) || line != list_heading)
      refuse(folder / name);

    // A later line replaces an earlier one. A crash may have cut the last.
    char        kind = 0;
    Fingerprint print;
    for (fs::path key; stream >> kind >> print.length >> print.checksum >> key;)
      if (leads_inside(key))
        entries[key] = {Kind(kind), print};
  }

  bool
  FileList::knows(const fs::path &file) const
  {
    const auto found = entries.find(key_of(file));
    return found != entries.end() && (found->second.kind == Kind::complete ||
                                      found->second.kind == Kind::growing);
  }

  void
  FileList::allow_inheriting()
  {
    inherits = true;
  }

  bool
  FileList::can_inherit(const fs::path &file) const
  {
    return inherits && !knows(file) && fs::is_regular_file(status_of(file));
  }

  void
  FileList::check_is_free(const fs::path &file) const
  {
    // An inherited file is safe in its copy, which must replace nothing.
    const fs::path target =
      can_inherit(file) ? folder / copies / key_of(file) : file;
    if (fs::exists(status_of(target)) && !matching_entry(target))
      refuse(target);
    // A link to a folder, on a larger disk perhaps, is as good as a folder.
    for (fs::path parent = target.parent_path();
         !parent.empty() && leads_inside(key_of(parent));
         parent = parent.parent_path())
      if (fs::exists(status_of(parent)) && !fs::is_directory(parent))
        refuse(parent);
  }

  void
  FileList::refuse(const fs::path &file) const
  {
    throw InputError(
      "the run would overwrite " + file.string() +
      (is_missing && !inherits ?
         message(", which may be yours: the folder has no list of results (",
                 name,
                 "). Version 0.1.0 kept none. Empty the folder, move that "
                 "file away, or choose another --output.") :
         ", which no run has written, or which has changed since. Move it "
         "away, or choose another --output."));
  }

  bool
  FileList::inherit(const fs::path &file)
  {
    if (!can_inherit(file))
      return false;
    check_is_free(file);

    // The copy is the user's, and the disk has it before the list claims the
    // original.
    const fs::path copy = folder / copies / key_of(file);
    try
      {
        create_folder(copy.parent_path());
        fs::copy_file(file, copy);
      }
    catch (const fs::filesystem_error &error)
      {
        throw RunError("cannot write " + copy.string() + ": " +
                       error.code().message());
      }
    OpenFile(copy, fs::file_size(copy)).sync();
    sync_folder(copy.parent_path());
    enter(file, {Kind::complete, Fingerprint::of_file(file)});
    return true;
  }

  void
  FileList::open()
  {
    for (const auto &[key, entry] : entries)
      if (std::error_code ignored; entry.kind == Kind::growing)
        fs::remove(Draft::path_for(folder / key), ignored);
    store();
  }

  void
  FileList::claim(const std::vector<fs::path> &files,
                  const std::string_view       beginning)
  {
    const std::lock_guard lock(mutex);
    const Fingerprint     print = Fingerprint::of_text(beginning);
    for (const fs::path &file : files)
      {
        inherit(file);
        check_is_free(file);
      }

    const std::uint64_t before = log->length();
    for (const fs::path &file : files)
      enter(file, {Kind::growing, print});
    if (log->length() > before)
      log->sync();
  }

  void
  FileList::complete(const fs::path &file, const Fingerprint &content)
  {
    const std::lock_guard lock(mutex);
    enter(file, {Kind::complete, content});
  }

  void
  FileList::make_folder(const fs::path &path)
  {
    if (create_folder(path))
      enter(path, {Kind::folder, {}});
  }

  void
  FileList::remove(const fs::path &file)
  {
    if (matching_entry(file))
      fs::remove(file);
  }

  void
  FileList::remove_all_but(const fs::path &spared)
  {
    // Backwards, a folder comes after its content.
    for (auto next = entries.rbegin(); next != entries.rend(); ++next)
      if (const fs::path path = folder / next->first;
          next->second.kind == Kind::folder)
        {
          if (fs::is_directory(status_of(path)) && fs::is_empty(path))
            fs::remove(path);
        }
      else if (next->first != key_of(spared))
        remove(path);
    sync();
    store();
  }

  void
  FileList::sync() const
  {
    std::set<fs::path> parents;
    for (const auto &[key, entry] : entries)
      parents.insert(key.parent_path());
    for (const fs::path &parent : parents)
      sync_folder(folder / parent);
  }

  fs::path
  FileList::key_of(const fs::path &file) const
  {
    return fs::absolute(file).lexically_normal().lexically_relative(
      folder.lexically_normal());
  }

  /// The entry of a file that is still as it was written, or null.
  const FileList::Entry *
  FileList::matching_entry(const fs::path &file) const
  {
    const auto found = entries.find(key_of(file));
    if (found == entries.end() || !fs::is_regular_file(status_of(file)))
      return nullptr;

    const auto &[kind, print] = found->second;
    const std::uint64_t size  = fs::file_size(file);
    if (kind == Kind::growing && size == 0)
      return &found->second;
    const bool has_length =
      kind == Kind::growing || (kind == Kind::complete && size == print.length);
    return has_length && Fingerprint::of_file(file, print.length) == print ?
             &found->second :
             nullptr;
  }

  std::string
  FileList::line_of(const fs::path &key) const
  {
    const auto &[kind, print] = entries.at(key);
    return message(
      char(kind), ' ', print.length, ' ', print.checksum, ' ', key, '\n');
  }

  void
  FileList::enter(const fs::path &file, const Entry &entry)
  {
    const fs::path key   = key_of(file);
    Entry         &known = entries[key];
    if (known.kind == entry.kind && known.print == entry.print)
      return;
    known = entry;
    if (log)
      log->append(line_of(key));
  }

  /// Writes the list anew, with one line for each file that exists.
  void
  FileList::store()
  {
    std::string text = list_heading + '\n';
    for (auto next = entries.begin(); next != entries.end();)
      if (fs::exists(status_of(folder / next->first)))
        text += line_of((next++)->first);
      else
        next = entries.erase(next);
    Draft(folder / name, text).commit(Draft::Sync::now);
    log = std::make_unique<OpenFile>(folder / name, text.size());
  }

  std::string
  beginning_of(const fs::path &file, const std::size_t length)
  {
    if (!fs::is_regular_file(status_of(file)))
      return {};
    std::string   bytes(std::min<std::size_t>(length, fs::file_size(file)), 0);
    std::ifstream stream(file, std::ios::binary);
    bytes.resize(stream.read(bytes.data(), bytes.size()).gcount());
    return bytes;
  }
} // namespace hpmaxwell
