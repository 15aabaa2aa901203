#include "files.h"

#include <charconv>

#include "draft.h"
#include "file_list.h"

namespace hpmaxwell
{
  void
  write_atomically(const std::filesystem::path &path,
                   const std::string           &content)
  {
    FileList *const list = FileList::recording(path);
    if (list)
      list->claim({path});
    Draft(path, content).commit(Draft::Sync::now);
    if (list)
      list->complete(path, Fingerprint::of_text(content));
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
