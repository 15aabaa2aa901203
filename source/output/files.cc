#include <hpmaxwell/model/errors.h>
#include <hpmaxwell/output/files.h>

#include <charconv>

#include "open_file.h"

namespace hpmaxwell
{
  void
  write_atomically(const std::filesystem::path &path,
                   const std::string           &content)
  {
    const std::filesystem::path draft = path.string() + ".part";
    std::error_code             error, ignored;
    try
      {
        OpenFile file(draft, 0);
        file.append(content);
        file.sync();
      }
    catch (const RunError &)
      {
        std::filesystem::remove(draft, ignored);
        throw;
      }
    std::filesystem::rename(draft, path, error);
    if (error)
      {
        std::filesystem::remove(draft, ignored);
        throw RunError("cannot write " + path.string() + ": " +
                       error.message());
      }
  }

  std::string
  exact_text(const double value)
  {
    // A sum over several processes loses the sign of zero, so one drops it too.
    char text[32];
    return {text,
            std::to_chars(text, std::end(text), value == 0 ? 0.0 : value).ptr};
  }
} // namespace hpmaxwell
