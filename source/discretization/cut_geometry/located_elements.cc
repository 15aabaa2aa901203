#include "located_elements.h"

#include <hpmaxwell/model/errors.h>

namespace hpmaxwell
{
  void
  LocatedElements::note(const std::uint32_t box, const std::uint32_t element)
  {
    const std::lock_guard lock(mutex);
    Located &located = by_box.try_emplace(box, Located{element}).first->second;
    if (located.element != element)
      {
        located.has_others   = true;
        located.is_contested = located.is_unread;
      }
    located.element   = element;
    located.is_unread = true;
  }

  std::uint32_t
  LocatedElements::take(const std::uint32_t box, const std::uint32_t largest)
  {
    const std::lock_guard lock(mutex);
    const auto            found = by_box.find(box);
    if (found == by_box.end())
      return largest;
    Located &located = found->second;
    if (located.has_others && (!located.is_unread || located.is_contested))
      throw RunError(
        "a plugin has located points on both sides of a surface in one cut "
        "cell, and Field::read() cannot tell which of them it means. Let it "
        "call value_at(), or locate() just before each reading.");
    located.is_unread = false;
    return located.element;
  }
} // namespace hpmaxwell
