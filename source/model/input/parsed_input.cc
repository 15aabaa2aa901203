#include "parsed_input.h"

#include "model/text/strings.h"

#include <algorithm>

namespace hpmaxwell::internal
{
  Path
  child_of(Path path, const std::string &name)
  {
    path.push_back(name);
    return path;
  }



  Path
  parent_of(Path path)
  {
    path.pop_back();
    return path;
  }



  Path
  key_of(Path path)
  {
    for (std::string &name : path)
      name = folded(name);
    return path;
  }



  void
  UserInput::open(const Opening &opening)
  {
    first_openings.emplace(key_of(opening.path), opened.size());
    opened.push_back(opening);
  }



  const std::vector<Opening> &
  UserInput::openings() const
  {
    return opened;
  }



  void
  UserInput::assign(const Assignment &assignment)
  {
    const auto [position, is_new] =
      positions.emplace(key_of(assignment.path), in_force.size());
    if (is_new)
      in_force.push_back(assignment);
    else
      in_force[position->second] = assignment;
  }



  const std::vector<Assignment> &
  UserInput::assignments() const
  {
    return in_force;
  }



  const Assignment *
  UserInput::find(const Path &entry) const
  {
    const auto position = positions.find(key_of(entry));
    return position == positions.end() ? nullptr : &in_force[position->second];
  }



  std::vector<const Assignment *>
  UserInput::within(const Path &section) const
  {
    // Keys that start with the section's follow it in the map.
    const Path                      key = key_of(section);
    std::vector<const Assignment *> found;
    for (auto next = positions.upper_bound(key);
         next != positions.end() && next->first.size() > key.size() &&
         std::equal(key.begin(), key.end(), next->first.begin());
         ++next)
      found.push_back(&in_force[next->second]);
    return found;
  }



  std::string
  UserInput::origin(const Path &path) const
  {
    if (const Assignment *assignment = find(path))
      return assignment->origin;
    for (Path key = key_of(path); !key.empty(); key.pop_back())
      if (const auto first = first_openings.find(key);
          first != first_openings.end())
        return opened[first->second].origin;
    return main_file;
  }
} // namespace hpmaxwell::internal
