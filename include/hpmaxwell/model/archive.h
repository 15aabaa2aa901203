#pragma once

#include <hpmaxwell/model/errors.h>

#include <complex>
#include <cstdint>
#include <cstring>
#include <vector>

namespace hpmaxwell
{
  /**
   * The state of a part, on its way into a checkpoint or out of one. One
   * function serves both directions:
   * @code
   * void serialize(Archive &archive) override { archive(n_samples, sums); }
   * @endcode
   * It takes plain numbers and structures of them, strings, and vectors of all
   * these.
   */
  class Archive
  {
  public:
    /// An empty archive to save into.
    Archive() = default;

    /// An archive to load from.
    explicit Archive(std::string saved)
      : content(std::move(saved))
      , loading(true)
    {
    }

    /// Whether values come out of it.
    bool
    is_loading() const
    {
      return loading;
    }

    /// How many of the bytes() have been loaded.
    std::size_t
    n_bytes_loaded() const
    {
      return position;
    }

    /// What has been saved.
    const std::string &
    bytes() const
    {
      return content;
    }

    /// Saves or loads the values, in order.
    template <typename... Values>
    void
    operator()(Values &...values)
    {
      (transfer(values), ...);
    }

  private:
    template <typename T>
    void
    transfer(T &value)
    {
      static_assert(std::is_trivially_copyable_v<T> && !std::is_pointer_v<T>);
      copy(&value, sizeof(T));
    }

    template <typename T>
    void
    transfer(std::vector<T> &values)
    {
      resize(values);
      if constexpr (std::is_trivially_copyable_v<T>)
        copy(values.data(), values.size() * sizeof(T));
      else
        for (T &value : values)
          transfer(value);
    }

    void
    transfer(std::string &text)
    {
      resize(text);
      copy(text.data(), text.size());
    }

    template <typename Container>
    void
    resize(Container &container)
    {
      std::uint64_t size = container.size();
      transfer(size);
      require(size);
      container.resize(size);
    }

    void
    require(const std::size_t size) const
    {
      if (loading && size > content.size() - position)
        throw InputError("the checkpoint holds less than one of the run's "
                         "parts wants to load");
    }

    void
    copy(void *address, const std::size_t size)
    {
      require(size);
      if (!loading)
        content.append(static_cast<const char *>(address), size);
      else if (size > 0)
        std::memcpy(address, content.data() + position, size);
      position += size;
    }

    std::string content;
    std::size_t position = 0;
    bool        loading  = false;
  };
} // namespace hpmaxwell
