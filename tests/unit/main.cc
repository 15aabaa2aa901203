#include <hpmaxwell/simulation/environment.h>

#include <gtest/gtest.h>

int
main(int argc, char **argv)
{
  const hpmaxwell::Environment environment(argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
