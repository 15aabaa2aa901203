// What is said about an object that cannot be built.

#include "input_fixture.h"
#include "scene_fixture.h"

using namespace hpmaxwell;
using namespace hpmaxwell::tests;

TEST(Scene, BadEntriesAreRefusedWithTheCause)
{
  const std::string ball = "Shape=sphere; Radius=1;";
  struct Mistake
  {
    std::string  entries;
    unsigned int dim;
    std::string  part;
  };
  const std::vector<Mistake> mistakes = {
    {"Shape=spere", 3, "Did you mean \"sphere\"?"},
    {"Shape=sphere; Material=pec", 3, "Radius: The value is missing"},
    {"Shape=sphere; Radius=-1", 3, "input:3: Object o0/Radius: The value must"},
    {ball, 3, "what the object is made of"},
    {ball + "Material=brass", 3, "not one of: pec, dielectric"},
    {ball + "Material=pec; Permittivity=2", 3, "Material is pec"},
    {ball + "Permittivity=0", 3, "above zero"},
    {ball + "Permittivity=2,2", 3, "decimal comma"},
    {ball + "Conductivity=-1", 3, "must not be negative"},
    {ball + "Length=1", 3, "no entry \"Length\""},
    {ball + "Center=1,2,3", 2, "Expected 2 numbers"},
    {ball + "Rotation=30", 3, "Expected 3 numbers"},
    {ball + "Rotation=30", 1, "rotated in one dimension"},
    {"Shape=sphere; Radius=1e300; Material=pec", 3, "too large"},
    {box("0,0,0", "1,0,0"), 3, "one axis only"},
    {box("0,0,0", "1,1,-1"), 3, "lies below"},
    {box("0,0,0", "1,1,0", "Permittivity=2"), 3, "set Material = pec"},
    {"Shape=cylinder; Axis=0,0,0", 3, "must not be zero"},
    {"Shape=cylinder", 2, "needs Dimension = 3"},
    {"Shape=horn; Guide size=2,0", 3, "must be positive"},
    {"Shape=stl; File=none.stl", 3, "No such file"}};
  for (const Mistake &wrong : mistakes)
    EXPECT_TRUE(
      fails_with(wrong.part, [&] { make_scene({wrong.entries}, wrong.dim); }))
      << wrong.entries;
}
