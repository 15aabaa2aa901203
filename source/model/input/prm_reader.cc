#include "prm_reader.h"

#include <hpmaxwell/model/errors.h>

#include "model/text/strings.h"
#include "model/text/text_file.h"
#include "model/text/unicode.h"

namespace hpmaxwell::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    constexpr std::size_t npos = std::string::npos;

    [[noreturn]] void
    refuse(const std::string &origin, const std::string &cause)
    {
      throw InputError(origin + ": " + cause);
    }



    std::string
    replace_all(std::string        text,
                const std::string &from,
                const std::string &to)
    {
      for (std::size_t i = text.find(from); i != npos;
           i             = text.find(from, i + to.size()))
        text.replace(i, from.size(), to);
      return text;
    }



    std::string
    without_comment(const std::string &line)
    {
      std::size_t hash = line.find('#');
      while (hash != npos && hash > 0 && line[hash - 1] == '\\')
        hash = line.find('#', hash + 1);
      return unescape_value(trimmed(line.substr(0, hash)));
    }



    std::string
    without_quotes(const std::string &text)
    {
      std::string value = trimmed(text);
      while (value.size() > 1 && (value[0] == '"' || value[0] == '\'') &&
             value.find(value[0], 1) == value.size() - 1)
        value = trimmed(value.substr(1, value.size() - 2));
      return value;
    }



    /// The value in @p text. It must be one that can be printed and read again.
    std::string
    parse_value(const std::string &text, const std::string &origin)
    {
      std::string value = without_quotes(text);
      if (!value.empty() && value.back() == '\\')
        refuse(origin,
               "The value " + in_quotes(value) + " ends in a backslash.");
      for (const unsigned char c : value)
        if (c < ' ' && c != '\t')
          refuse(origin,
                 "The value " + in_quotes(value) +
                   " holds a line break or a control character.");
      return value;
    }



    /// Reads one file. An included file gets a reader of its own.
    class Reader
    {
    public:
      /// An empty @p source stands for text that has none.
      Reader(UserInput &target, const fs::path &source, const Reader *parent)
        : input(target)
        , file(source)
        , folder(fs::absolute(file.parent_path() / "."))
        , includer(parent)
        , path(includer ? includer->path : Path())
      {
      }

      void
      read(const std::string &text)
      {
        std::string  statement;
        bool         continued = false;
        unsigned int number    = 0;
        for (const std::string &line : split(text, '\n'))
          {
            ++number;
            if (!continued)
              origin =
                message(file.empty() ? "input" : file.string(), ':', number);
            else if (line.rfind('#', 0) == 0)
              continue;

            const std::string part = without_comment(line);
            continued              = !part.empty() && part.back() == '\\';
            statement += part.substr(0, part.size() - (continued ? 1 : 0));
            if (!continued)
              {
                execute(trimmed(statement));
                statement.clear();
              }
          }
        execute(trimmed(statement));

        if (!open.empty())
          refuse(open.back(),
                 "The subsection " + in_quotes(path.back()) +
                   " has no \"end\".");
      }

    private:
      void
      execute(const std::string &statement)
      {
        if (statement.empty())
          return;

        // A comment may hold any bytes. Here a guess at what they mean could
        // name the wrong file.
        if (statement.find(replacement_character) != npos)
          refuse(origin,
                 "Cannot read " + in_quotes(statement) +
                   ": a character is damaged, or in another encoding such as "
                   "Windows-1252. Save the file as UTF-8.");

        const std::string word    = split(simplified(statement), ' ').front();
        const std::string keyword = folded(word);
        const std::string rest    = trimmed(statement.substr(word.size()));
        if (keyword == "set")
          set(rest);
        else if (keyword == "subsection")
          enter(simplified(rest));
        else if (keyword == "end")
          leave(rest);
        else if (keyword == "include")
          include(without_quotes(rest));
        else
          {
            std::string cause = "Cannot read " + in_quotes(statement) +
                                ": a line starts with set, subsection, end or "
                                "include.";
            if (const auto right =
                  nearest(word, {"set", "subsection", "end", "include"}))
              cause += did_you_mean(*right);
            else if (statement.find('=') != npos)
              cause += did_you_mean("set " + statement);
            refuse(origin, cause);
          }
      }

      void
      set(const std::string &text)
      {
        const std::size_t equals = text.find('=');
        if (equals == npos || equals == 0)
          refuse(origin,
                 "Expected \"set ENTRY = VALUE\", but found " +
                   in_quotes("set " + text) + ".");

        const Assignment assignment{
          child_of(path, simplified(text.substr(0, equals))),
          origin,
          parse_value(text.substr(equals + 1), origin),
          folder};

        const auto [first, is_new] =
          assigned.emplace(key_of(assignment.path), assignment);
        if (!is_new)
          refuse(origin,
                 join(assignment.path, "/") +
                   ": The entry is set twice, first at " +
                   first->second.origin +
                   (first->second.path == assignment.path ?
                      "." :
                      ". Names that differ only by letter case are the same."));
        input.assign(assignment);
      }

      void
      enter(const std::string &name)
      {
        constexpr std::size_t max_depth = 32;
        if (name.empty())
          refuse(origin, "The subsection has no name.");
        if (path.size() == max_depth)
          refuse(origin,
                 message("Subsections are nested over ",
                         max_depth,
                         " deep. Each needs its \"end\"."));
        path.push_back(name);
        open.push_back(origin);
        input.open({path, origin});
      }

      void
      leave(const std::string &rest)
      {
        if (!rest.empty())
          refuse(origin,
                 "\"end\" stands alone on its line, but " + in_quotes(rest) +
                   " follows.");
        if (open.empty())
          refuse(origin, "This \"end\" closes no subsection of this file.");
        path.pop_back();
        open.pop_back();
      }

      void
      include(const std::string &name)
      {
        if (name.empty())
          refuse(origin, "\"include\" needs the name of a file.");
        const fs::path included = locate_file(file.parent_path(), name);

        std::string chain = included.string();
        for (const Reader *reader = this; reader; reader = reader->includer)
          {
            chain.insert(0, reader->file.string() + " includes ");
            std::error_code ignored;
            if (fs::equivalent(reader->file, included, ignored))
              refuse(origin, "There is an include cycle: " + chain + ".");
          }

        Reader(input, included, this)
          .read(read_text_file(included,
                               origin + ": The included file " +
                                 in_quotes(included.string())));
      }

      UserInput          &input;
      const fs::path      file;
      const fs::path      folder;
      const Reader *const includer;

      /// The subsection in which the current statement stands.
      Path path;
      /// Where the current statement starts.
      std::string origin;
      /// Where this file opened the subsections that it has yet to close.
      std::vector<std::string> open;
      /// What this file has set, by key_of().
      std::map<Path, Assignment> assigned;
    };
  } // namespace



  void
  read_prm_file(const fs::path &file, UserInput &input)
  {
    const std::string text = read_text_file(file, in_quotes(file.string()));
    if (input.main_file.empty())
      input.main_file = file.string();
    Reader(input, file, nullptr).read(text);
  }



  void
  read_prm_text(const std::string &text, UserInput &input)
  {
    Reader(input, {}, nullptr).read(decode_text(text, "The input"));
  }



  const Assignment &
  read_override(const std::string &text, UserInput &input)
  {
    const std::string origin = "--set";
    const std::size_t equals = text.find('=');
    const Path        path   = split(simplified(text.substr(0, equals)), '/');
    for (const std::string &name : path)
      if (name.empty() || equals == npos)
        refuse(origin,
               "Expected \"Subsection/Entry=value\", but found " +
                 in_quotes(text) + ".");

    input.assign({path,
                  origin,
                  parse_value(text.substr(equals + 1), origin),
                  fs::absolute(".")});
    for (auto end = path.begin() + 1; end != path.end(); ++end)
      input.open({Path(path.begin(), end), origin});
    return *input.find(path);
  }



  std::string
  escape_value(const std::string &value)
  {
    return replace_all(value, "#", "\\#");
  }



  std::string
  unescape_value(const std::string &value)
  {
    return replace_all(value, "\\#", "#");
  }
} // namespace hpmaxwell::internal
