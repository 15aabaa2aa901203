#include "plugin_library.h"

#include <hpmaxwell/model/errors.h>
#include <hpmaxwell/model/version.h>

#include <dlfcn.h>

#include <fstream>
#include <sstream>
#include <string_view>

namespace hpmaxwell
{
  namespace
  {
    /// Loading a library runs its constructors, which may crash if they were
    /// compiled for other classes. So we look for the stamp in the file.
    bool
    has_interface_stamp(std::istream &library)
    {
      std::ostringstream bytes;
      bytes << library.rdbuf();
      // With its final zero, the stamp of 0.2 is no part of that of 0.20.
      const std::string_view stamp(interface_stamp, sizeof(interface_stamp));
      return bytes.str().find(stamp) != std::string::npos;
    }
  } // namespace

  void
  load_plugin_libraries(const Section &root)
  {
    for (const Section &plugin : root.named_subsections("Plugin"))
      {
        plugin.declare("File",
                       "",
                       "A shared library, whose shapes, sources, strategies "
                       "and monitors the case may then use.");
        if (!plugin.is_given("File"))
          continue;
        const std::filesystem::path file = plugin.file("File");
        if (std::ifstream library(file, std::ios::binary);
            library && !has_interface_stamp(library))
          plugin.fail("File",
                      message(file.filename().string(),
                              " is no plugin for hpmaxwell ",
                              version(),
                              ". If it was built for another version, build "
                              "it anew against this one"));
        if (!dlopen(file.c_str(), RTLD_NOW | RTLD_GLOBAL))
          plugin.fail("File", dlerror());
      }
  }
} // namespace hpmaxwell
