#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

namespace hpmaxwell
{
  /// Results that are costly, and the same for many cells and meshes. Several
  /// threads may use it at once.
  class Cache
  {
  public:
    using Key = std::vector<double>;

    /// The T of a @p key, which is made from @p arguments unless it is known.
    template <typename T, typename... Arguments>
    std::shared_ptr<const T>
    get(const Key &key, const Arguments &...arguments)
    {
      static const char     type = 0;
      const Known::key_type full(&type, key);
      std::unique_lock      lock(mutex);
      if (const auto found = known.find(full); found != known.end())
        return std::static_pointer_cast<const T>(found->second);

      lock.unlock();
      const auto made = std::make_shared<const T>(arguments...);
      lock.lock();
      if (known.size() > limit)
        forget_unused();
      return std::static_pointer_cast<const T>(
        known.try_emplace(full, made).first->second);
    }

  private:
    using Known =
      std::map<std::pair<const void *, Key>, std::shared_ptr<const void>>;

    /// Entries take some ten kilobytes each.
    static constexpr std::size_t most_unused = 10000;

    void
    forget_unused()
    {
      for (auto entry = known.begin(); entry != known.end();)
        entry =
          entry->second.use_count() > 1 ? std::next(entry) : known.erase(entry);
      limit = known.size() + most_unused;
    }

    std::mutex  mutex;
    Known       known;
    std::size_t limit = most_unused;
  };
} // namespace hpmaxwell
