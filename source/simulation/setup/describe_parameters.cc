#include <hpmaxwell/model/shape.h>
#include <hpmaxwell/output/monitor.h>
#include <hpmaxwell/simulation/simulation.h>

#include "case_description.h"

namespace hpmaxwell
{
  std::string
  Simulation::describe_parameters()
  {
    // A named subsection is declared only if it appears: here is one of each.
    std::string samples = "subsection Refinement NAME\nend\nsubsection Port "
                          "NAME\nend\nsubsection Plugin NAME\nend\n";
    for (const std::string &shape : ShapeRegistry::names())
      samples += message(
        "subsection Object ", shape, "\nset Shape = ", shape, "\nend\n");
    for (const std::string &type : SourceRegistry::names())
      samples +=
        message("subsection Source ", type, "\nset Type = ", type, "\nend\n");
    for (const std::string &kind : MonitorRegistry::names())
      samples += message("subsection ", kind, " NAME\nend\n");

    Parameters parameters;
    parameters.read_text(samples);
    CaseDescription::declare_parameters(parameters.root());
    return parameters.print(true);
  }
} // namespace hpmaxwell
