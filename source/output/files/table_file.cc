#include <hpmaxwell/output/table_file.h>

#include <cmath>
#include <iomanip>

#include "append_file.h"
#include "file_list.h"
#include "files.h"

namespace hpmaxwell
{
  namespace
  {
    /// Whether a spreadsheet would take a cell that starts at @p start for a
    /// formula.
    bool
    starts_formula(const std::string &text, const std::size_t start)
    {
      const std::size_t first = text.find_first_not_of(" \t\r\n", start);
      return first != std::string::npos &&
             text.find_first_of("=+-@", first) == first;
    }

    /// A cell that holds @p text. An apostrophe in front keeps it from being a
    /// formula, as OWASP advises, and the quotes are those of RFC 4180.
    std::string
    text_cell(const std::string &text)
    {
      const std::string cell = starts_formula(text, 0) ? '\'' + text : text;

      // In many countries a spreadsheet starts a new cell at a semicolon.
      bool needs_quotes = text.find_first_of(",\"\r\n") != std::string::npos;
      for (std::size_t i = 0; i < text.size(); ++i)
        needs_quotes |= text[i] == ';' && starts_formula(text, i + 1);
      return needs_quotes ? message(std::quoted(cell, '"', '"')) : cell;
    }
  } // namespace

  TableFile::TableFile(const Communicator      &communicator,
                       std::vector<std::string> columns)
    : communicator(communicator)
    , columns(std::move(columns))
  {
  }

  TableFile::TableFile(TableFile &&other) noexcept = default;

  TableFile::~TableFile() { drain(); }

  void
  TableFile::open(const std::filesystem::path &path, const bool resumed)
  {
    flush();
    name = path;
    communicator.on_root([&] {
      std::error_code error;
      if (resumed &&
          (std::filesystem::file_size(path, error) < saved_length || error))
        throw InputError(
          "cannot resume: " + path.string() + " is " +
          (error ? "missing" : "shorter than at the checkpoint"));
      std::string header;
      for (const std::string &column : columns)
        header += (header.empty() ? "" : ",") + text_cell(column);
      header += '\n';
      if (FileList *list = FileList::recording(path))
        list->claim({path}, header);
      file = std::make_unique<OpenFile>(path, resumed ? saved_length : 0);
      if (file->length() == 0)
        file->append(header);
    });
  }

  void
  TableFile::write(const std::vector<double> &row)
  {
    add_row("", row);
  }

  void
  TableFile::write(const std::string &label, const std::vector<double> &row)
  {
    add_row(text_cell(label) + ',', row);
  }

  void
  TableFile::add_row(const std::string &start, const std::vector<double> &row)
  {
    if (communicator.rank != 0 || !failure.empty())
      return;
    const std::size_t first = !start.empty();
    if (!file || first + row.size() != columns.size())
      {
        failure = "a row does not fit the table " + name.string();
        return;
      }
    for (std::size_t i = 0; i < row.size(); ++i)
      if (!std::isfinite(row[i]))
        {
          failure = message(name.string(),
                            ": ",
                            columns[first + i],
                            " is not finite where ",
                            columns[first],
                            " is ",
                            row[0]);
          return;
        }

    pending += start;
    for (std::size_t i = 0; i < row.size(); ++i)
      (pending += exact_text(row[i])) += i + 1 < row.size() ? ',' : '\n';
    if (pending.size() > 1U << 20 ||
        std::chrono::steady_clock::now() - drained >
          std::chrono::milliseconds(50))
      drain();
  }

  void
  TableFile::drain()
  {
    if (!file || pending.empty())
      return;
    try
      {
        file->append(pending);
      }
    catch (const RunError &error)
      {
        failure = error.what();
      }
    pending.clear();
    drained = std::chrono::steady_clock::now();
  }

  void
  TableFile::flush()
  {
    communicator.on_root([&] {
      drain();
      if (!failure.empty())
        throw RunError(failure);
    });
  }

  void
  TableFile::serialize(Archive &archive)
  {
    if (!archive.is_loading())
      {
        flush();
        communicator.on_root([&] {
          if (file)
            {
              file->sync();
              saved_length = file->length();
            }
        });
      }
    archive(saved_length);
  }
} // namespace hpmaxwell
