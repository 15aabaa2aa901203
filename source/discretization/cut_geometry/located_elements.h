#pragma once

#include <cstdint>
#include <map>
#include <mutex>

namespace hpmaxwell
{
  /**
   * Leads Field::read() to the element in which locate() has found a point.
   *
   * The two speak of cells, but a cut cell may store several elements, with a
   * field of its own on each side of a surface. So the element is noted here on
   * the way from one to the other. Several threads may use it at once.
   */
  class LocatedElements
  {
  public:
    /// Notes that a point lies in an @p element that a @p box stores.
    void
    note(std::uint32_t box, std::uint32_t element);

    /**
     * The element that a reader of a @p box means: that of the points located
     * there, or without any its @p largest. If they lie in several, each
     * reading must follow the locating of its point. Otherwise no answer would
     * be sure, and a RunError says so.
     */
    std::uint32_t
    take(std::uint32_t box, std::uint32_t largest);

  private:
    struct Located
    {
      std::uint32_t element; ///< The latest.

      bool has_others   = false; ///< Whether any earlier one was another.
      bool is_unread    = true;  ///< Whether no reading has followed it yet.
      bool is_contested = false; ///< Whether another one is unread too.
    };

    std::mutex                       mutex;
    std::map<std::uint32_t, Located> by_box;
  };
} // namespace hpmaxwell
