#include <hpmaxwell/output/monitor.h>

namespace hpmaxwell
{
  std::vector<MonitorNeeds>
  MonitorRegistry::needs(const Section &root, const unsigned int dim)
  {
    std::vector<MonitorNeeds> all;
    for (const auto &[kind, read] : readers())
      for (const Section &section : root.named_subsections(kind))
        {
          all.push_back(read(section, dim));
          all.back().name = kind + ' ' + section.name();
        }
    return all;
  }

  std::map<std::string, MonitorRegistry::Reader> &
  MonitorRegistry::readers()
  {
    static std::map<std::string, Reader> all;
    return all;
  }
} // namespace hpmaxwell
