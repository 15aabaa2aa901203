// Parameter files: what is accepted, and what is said about the rest.

#include <hpmaxwell/model/parameters.h>

#include "input_fixture.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  /// Declares the entries of a small program and checks the names.
  Section
  declare(Parameters &parameters)
  {
    Section root = parameters.root();
    root.declare("Dimension", "3", "The number of coordinates.");
    root.choice("Dimension", {"1", "2", "3"});
    root.declare("Value", "", "Anything.\nOn two lines.");
    root.subsection("Mesh").declare("Root cells", "1", "Cells per axis.");
    root.subsection("Mesh").declare_box("the domain");
    for (const Section &object : root.named_subsections("Object"))
      {
        object.declare("Shape", "", "The shape.");
        if (object.choice("Shape", {"box", "sphere"}) == 1)
          object.declare("Radius", "1", "The radius.");
      }
    for (const Section &field : root.named_subsections("Far field"))
      field.declare("Phi", "0", "The angles.");
    parameters.check_names();
    return root;
  }

  /// @p text in UTF-16 or UTF-32.
  template <typename Unit>
  std::string
  encode(const std::basic_string<Unit> &text, const bool big_endian)
  {
    std::string bytes;
    for (const char32_t unit : text)
      for (std::size_t i = 0; i < sizeof(Unit); ++i)
        bytes += char(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
    return bytes;
  }

  class Input : public TestWithFiles
  {
  protected:
    /// Starts afresh with a file of these @p bytes, and returns the top level.
    Section
    load(const std::string &bytes)
    {
      parameters = std::make_unique<Parameters>();
      parameters->read(write("case.prm", bytes));
      return declare(*parameters);
    }

    Section
    with_value(const std::string &value)
    {
      return load("set Value = " + value);
    }

    std::unique_ptr<Parameters> parameters;
  };
} // namespace



TEST_F(Input, EverySavedFormGivesTheSameValues)
{
  load("set Value = µ𝄞\nsubsection Mesh\nset Root cells = 4, 5\nend\n");
  const auto right = parameters->values();
  ASSERT_EQ(right[3].first + "=" + right[3].second, "Mesh/Upper corner=");
  ASSERT_EQ(right[4].second, "µ𝄞");

  std::vector<std::string> forms{
    "\ufeffset Value=µ𝄞\r\nsubsection\tMesh\r\tset\tRoot cells\t=4, 5\rend",
    "# 4 \xb5m\nset Value=µ𝄞 #\x93\xe4\nsubsection Mesh\nset Root cells=4, "
    "5\nend",
    "SET value = \"µ𝄞\"\nSubSection MESH\nset root \u00a0CELLS=4, 5\u00a0\nEnd",
    "set Value=µ𝄞 # C:\\\nsubsection Mesh\nset Root cells=4, \\\n#\n 5\nend"};
  std::u16string u16 =
    u"set Value=µ𝄞\nsubsection Mesh\nset Root cells=4, 5\nend";
  std::u32string u32 =
    U"set Value=µ𝄞\nsubsection Mesh\nset Root cells=4, 5\nend";
  for (const bool big_endian : {false, true})
    forms.insert(forms.end(),
                 {encode(u"\ufeff" + u16, big_endian),
                  encode(U"\ufeff" + u32, big_endian)});
  for (const std::string &form : forms)
    {
      load(form);
      EXPECT_EQ(parameters->values(), right);
    }
}



TEST_F(Input, IncludesAndFilesAreRelativeToTheFileThatNamesThem)
{
  const auto body = write("my parts/body #1.stl", "solid");
  write("my parts/more.prm", "set Value = body \\#1.stl\nset Dimension = 1");
  write("my parts/it's.prm", "include more.prm");
  const Section root = load("include \"my parts\\it's.prm\"\nset Dimension=2");
  EXPECT_EQ(root.text("Dimension"), "2");
  EXPECT_EQ(root.place("Value"),
            (folder / "my parts/more.prm:1: Value").string());
  EXPECT_EQ(root.file("Value"), body);
  EXPECT_EQ(load(parameters->print(false)).text("Value"), body.string());
  expect_refusals([&](auto &v) { with_value(v).file("Value"); },
                  {{"none", "No such file"},
                   {".", "directory"},
                   {"", "missing"}});
}



TEST_F(Input, BadSyntaxIsRefusedWithItsLine)
{
  write("loop.prm", "include ./case.prm");
  write("end.prm", "end");
  expect_refusals(
    [&](auto &text) { load(text); },
    {{"set Value=1\n\nset VALUE=1",
      "case.prm:3: VALUE: The entry is set twice"},
     {"\r\n\r\nend", "case.prm:3: This \"end\" closes no subsection"},
     {"\nsubsection Mesh\n", "case.prm:2: The subsection \"Mesh\" has no"},
     {"subsection Mesh\ninclude end.prm", "end.prm:1: This \"end\""},
     {"subsection Mesh\nend Mesh", "stands alone"},
     {"subsection", "has no name"},
     {"set Value 1", "set ENTRY = VALUE"},
     {"Value = 1", "Did you mean \"set Value = 1\"?"},
     {"subsecton Mesh", "Did you mean \"subsection\"?"},
     {"include loop.prm", "loop.prm:1: There is an include cycle"},
     {"include none.prm", "none.prm\" cannot be read: No such file"},
     {"include .", "is a directory"},
     {"\177ELF\2\1\1", "is not a text file"},
     {encode(std::u16string(u"\ufeffset Value = 1"), false) + "x",
      "a character is damaged"},
     {"\nset Value = \xb5", "case.prm:2: Cannot read"},
     {"subsection Object T\xfcr\nend", "Save the file as UTF-8"},
     {encode(std::u16string(u"set Value = 1"), true), "byte-order mark"},
     {encode(std::u32string(U"set Value = 1"), false), "save it as UTF-8"}});
}



TEST_F(Input, LetterCaseIsIgnoredInAnyScript)
{
  const auto both = [&](const std::string &names) {
    const std::size_t comma = names.find(',');
    load("subsection Object " + names.substr(0, comma) + "\nend\n" +
         "subsection Object " + names.substr(comma + 1) + "\nend");
  };
  expect_refusals(both,
                  {{"Łącze,łĄCZE", "only by letter case"},
                   {"Straße,STRASSE", "only by letter case"},
                   {"Ζεύγος,ΖΕΎΓΟΣ", "only by letter case"}});
}



TEST_F(Input, WrongNamesGetTheRightOne)
{
  expect_refusals(
    [&](auto &text) { load(text); },
    {{"subsection Mesh\nset Rot cels = 1\nend",
      "case.prm:2: There is no entry \"Rot cels\" in the subsection \"Mesh\". "
      "Did you mean \"Root cells\"?"},
     {"set Root cells = 1", "It belongs in the subsection \"Mesh\"."},
     {"subsection Mesh\nset Dimension=1\nend", "It belongs at the top level."},
     {"set Dimensoin = 1", "Did you mean \"Dimension\"?"},
     {"set Colour = 1", "The entries here are: Dimension, Value."},
     {"subsection Msh\nend", "Did you mean \"Mesh\"?"},
     {"subsection Farfield a\nend", "Did you mean \"Far field a\"?"},
     {"subsection Zoo\nend", "here are: Far field NAME, Mesh, Object NAME."},
     {"subsection object\nend", "as in \"subsection Object NAME\""},
     {"subsection Mesh\nsubsection Object a\nend\nend", "at the top level"},
     {"subsection Object a\nset Shpae=box\nend", "Did you mean \"Shape\"?"},
     {"subsection Object a\nset Shape=Spere\nend", "Did you mean \"sphere\"?"},
     {"subsection Object a\nend", ":1: Object a/Shape: The value is missing"},
     {"subsection Far field a\nend\nsubsection far field A\nend",
      "differs only by letter case"}});
}



TEST_F(Input, UnsafeNamesAreRefused)
{
  expect_refusals([&](auto &n) { load("subsection Far field " + n + "\nend"); },
                  {{"../a", "character /"},
                   {"a\\b", "character \\"},
                   {"..", "dots only"},
                   {"a,b", "character ,"},
                   {"a\"b", "character \""},
                   {"<a>", "character <"},
                   {"a\x7f", "control"},
                   {std::string(101, 'a'), "100 bytes"}});
  expect_refusals(
    [](auto &assignment) {
      Parameters overridden;
      overridden.set(assignment);
      declare(overridden);
    },
    {{"Far field \xc0\xaf/Phi=1", "--set: Far field: The name \"\\xc0\\xaf\""},
     {"Value", "Subsection/Entry=value"},
     {"Mesh/=1", "Subsection/Entry=value"},
     {"Value=1\nend", "line break"},
     {"Value=a\\", "ends in a backslash"}});
}



TEST_F(Input, OrderAndValuesSurviveOverridesCopiesAndPrinting)
{
  load("subsection Object Zoë  2\nset Shape = SPHERE\nend\n"
       "subsection object a.b\nset Shape = box\nend\n"
       "subsection OBJECT Zoë 2\nset Radius = 2\nend");
  parameters->set("Object M/Shape=box");
  parameters->set("value = a/b=c #1 \\# {d}");
  Parameters copy(*parameters);
  EXPECT_TRUE(copy.values().empty());
  declare(copy);

  for (const bool documented : {false, true})
    {
      const std::string printed = copy.print(documented);
      EXPECT_EQ(printed.find("# The shape.") != std::string::npos, documented);
      const Section root = load(printed);
      EXPECT_EQ(parameters->values(), copy.values());
      EXPECT_EQ(root.text("Value"), "a/b=c #1 \\# {d}");
      EXPECT_FALSE(root.subsection("Mesh").is_given("Lower corner"));

      const std::vector<Section> objects = root.named_subsections("Object");
      ASSERT_EQ(objects.size(), 3U);
      EXPECT_EQ(objects[0].name() + objects[1].name() + objects[2].name(),
                "Zoë 2a.bM");
      EXPECT_EQ(objects[0].number("Radius"), 2);
    }
}



TEST_F(Input, ValuesAreRead)
{
  using Axes = std::array<unsigned int, 3>;
  EXPECT_EQ(with_value("+2.5E-9").positive("Value"), 2.5e-9);
  EXPECT_EQ(with_value("0").non_negative("Value"), 0);
  EXPECT_EQ(with_value("1e3").integer("Value", 0, 1000), 1000U);
  EXPECT_EQ(with_value("4.0").per_axis("Value", 2, 1, 9, true),
            (Axes{4, 4, 0}));
  EXPECT_EQ(with_value("-.5,2").point("Value", 2), Point(-0.5, 2, 0));
  EXPECT_EQ(with_value("0,45").numbers("Value"), (std::vector<double>{0, 45}));
  EXPECT_TRUE(with_value("True").flag("Value"));
  EXPECT_FALSE(with_value("false").flag("Value"));
  EXPECT_THROW(with_value("1").text("Undeclared"), std::logic_error);
}



TEST_F(Input, BadNumbersAreRefusedWithTheCause)
{
  expect_refusals([&](auto &v) { with_value(v).positive("Value"); },
                  {{"{2.5e-9}", "without braces"},
                   {"2,25", "decimal comma"},
                   {"1e999", "beyond the range"},
                   {"nan", "not a finite"},
                   {"3 mm", "without a unit"},
                   {"10GHz", "without a unit"},
                   {"-3cm", "without a unit"},
                   {".5\u00b5m", "without a unit"},
                   {"\u22121", "minus sign"},
                   {"1/3", "no formula"},
                   {"+-1", "not a number"},
                   {"0", "above zero"},
                   {"", "case.prm:1: Value: The value is missing."}});
  expect_refusals([&](auto &v) { with_value(v).non_negative("Value"); },
                  {{"-1e-30", "must not be negative"}});
  expect_refusals([&](auto &v) { with_value(v).numbers("Value"); },
                  {{"0,5, 1,5", "decimal comma"},
                   {"1,,2", "number is missing"},
                   {"1 2", "separated by commas"}});
  expect_refusals(
    [&](auto &v) { with_value(v).per_axis("Value", 2, 1, 9, false); },
    {{"1", "Expected 2 numbers"},
     {"1, 2.5", "whole number from 1 to 9"},
     {"-1, 1", "whole number"},
     {"1, 5e9", "whole number"}});
}



TEST_F(Input, BoxesMayBeFlatButNotInverted)
{
  const auto box = [&](const std::string &upper) {
    return load("subsection Mesh\nset Lower corner = 0, 1\n"
                "set Upper corner = " +
                upper + "\nend")
      .subsection("Mesh")
      .box(2);
  };
  EXPECT_EQ(box("3, 1").size(), Point(3, 0, 0));
  expect_refusals(box,
                  {{"3, 0", ":3: Mesh/Upper corner: \"3, 0\" lies below"}});
}
