// StepFile in a build without OpenCASCADE. It cannot be constructed.

#include <hpmaxwell/model/errors.h>

#include "step_file.h"

namespace hpmaxwell
{
  StepFile::StepFile(const std::filesystem::path &,
                     const std::string &,
                     const Companions &)
  {
    throw InputError("this hpmaxwell was built without OpenCASCADE, which "
                     "reads STEP files. Build it anew with "
                     "that library, or export the part as STL");
  }
} // namespace hpmaxwell
