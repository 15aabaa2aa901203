#pragma once

#include <hpmaxwell/model/parameters.h>
#include <hpmaxwell/model/version.h>

#include <functional>
#include <map>
#include <memory>
#include <typeinfo>

namespace hpmaxwell
{
  /**
   * The plugins of one kind. A plugin derives from @p Base, has a static
   * `declare_parameters(const Section &)` and a constructor that takes a
   * Section and then @p Arguments, and registers itself in its own file:
   * @code
   * const bool registered = ShapeRegistry::add<Sphere>("sphere");
   * @endcode
   */
  template <typename Base, typename... Arguments>
  class Registry
  {
  public:
    /// Makes @p Plugin known under @p name, unless that is taken: then false.
    /// A case that uses a name which two different plugins claim is refused.
    template <typename Plugin>
    static bool
    add(const std::string &name)
    {
      const auto make = [](const Section &section, Arguments... arguments) {
        return std::unique_ptr<Base>(new Plugin(section, arguments...));
      };
      const auto [place, is_new] = plugins().insert(
        {name, {&Plugin::declare_parameters, make, typeid(Plugin).name()}});
      if (place->second.type != typeid(Plugin).name())
        place->second.make = [name](const Section &section, Arguments...) {
          section.fail("",
                       "two different plugins are named '" + name +
                         "'. Rename one");
          return std::unique_ptr<Base>();
        };
      return is_new;
    }

    /// The registered names, sorted.
    static std::vector<std::string>
    names()
    {
      std::vector<std::string> all;
      for (const auto &plugin : plugins())
        all.push_back(plugin.first);
      return all;
    }

    /// Declares the entry @p selector, and the entries of the plugin that it
    /// names.
    static void
    declare_parameters(const Section     &section,
                       const std::string &selector,
                       const std::string &default_name,
                       const std::string &description)
    {
      std::string choices;
      for (const std::string &name : names())
        choices += (choices.empty() ? " One of: " : ", ") + name;
      section.declare(selector, default_name, description + choices + ".");
      selected(section, selector).declare_parameters(section);
    }

    /// Declares the entries of every plugin in one section, which they share.
    static void
    declare_all(const Section &section)
    {
      for (const auto &plugin : plugins())
        plugin.second.declare_parameters(section);
    }

    /// Builds the plugin that the entry @p selector names.
    static std::unique_ptr<Base>
    create(const Section     &section,
           const std::string &selector,
           Arguments... arguments)
    {
      return selected(section, selector).make(section, arguments...);
    }

    /// Declares the subsections "KIND NAME" of @p root, where KIND is the name
    /// of any plugin.
    static void
    declare_subsections(const Section &root)
    {
      for (const auto &[kind, plugin] : plugins())
        for (const Section &section : root.named_subsections(kind))
          plugin.declare_parameters(section);
    }

    /// Builds a plugin for each of these subsections.
    static std::vector<std::unique_ptr<Base>>
    create_all(const Section &root, Arguments... arguments)
    {
      std::vector<std::unique_ptr<Base>> all;
      for (const auto &[kind, plugin] : plugins())
        for (const Section &section : root.named_subsections(kind))
          all.push_back(plugin.make(section, arguments...));
      return all;
    }

  private:
    struct Entry
    {
      std::function<void(const Section &)> declare_parameters;
      std::function<std::unique_ptr<Base>(const Section &, Arguments...)> make;
      std::string                                                         type;
    };

    static std::map<std::string, Entry> &
    plugins()
    {
      static std::map<std::string, Entry> all;
      return all;
    }

    static const Entry &
    selected(const Section &section, const std::string &selector)
    {
      const std::vector<std::string> known = names();
      return plugins().at(known[section.choice(selector, known)]);
    }
  };
} // namespace hpmaxwell
