// Plugins that claim one name.

#include <hpmaxwell/model/registry.h>

#include "input_fixture.h"

namespace hpmaxwell::tests
{
  namespace
  {
    struct Animal
    {
      virtual ~Animal() = default;
    };

    template <int species>
    struct Pet : Animal
    {
      static void
      declare_parameters(const Section &)
      {
      }

      explicit Pet(const Section &) {}
    };
  } // namespace

  TEST(Registry, ANameOfTwoPluginsIsRefusedWhenUsed)
  {
    using Animals = Registry<Animal>;
    EXPECT_TRUE(Animals::add<Pet<0>>("cat"));
    EXPECT_FALSE(Animals::add<Pet<0>>("cat"));
    Parameters parameters;
    Animals::declare_parameters(parameters.root(), "Pet", "cat", "");
    const auto create = [&] {
      return Animals::create(parameters.root(), "Pet");
    };
    EXPECT_NE(dynamic_cast<Pet<0> *>(create().get()), nullptr);

    EXPECT_FALSE(Animals::add<Pet<1>>("cat"));
    EXPECT_TRUE(fails_with("two different plugins are named 'cat'", create));
  }
} // namespace hpmaxwell::tests
