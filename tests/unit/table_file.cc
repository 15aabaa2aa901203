// Clocks, tables and files that are replaced.

#include <hpmaxwell/output/table_file.h>

#include <sys/resource.h>

#include <csignal>
#include <map>
#include <thread>

#include "monitor_fixture.h"
#include "output/files/files.h"

namespace
{
  using namespace hpmaxwell;
  using namespace hpmaxwell::tests;

  TEST(Clock, TicksOnceAtEachMultiple)
  {
    Clock clock(0.1);
    for (unsigned int k = 0; k < 100000; ++k)
      {
        ASSERT_EQ(clock.next_time(), k * 0.1);
        ASSERT_FALSE(clock.tick(k * 0.1 - 1e-6));
        ASSERT_TRUE(clock.tick(k * 0.1 - (k % 2) * 1e-10));
        ASSERT_FALSE(clock.tick(k * 0.1));
      }
    Clock always;
    EXPECT_TRUE(always.tick(0) && always.tick(1e-30));
    EXPECT_TRUE(std::isinf(always.next_time()));
  }

  TEST(Clock, ResumesWithAnotherInterval)
  {
    Clock before(0.1), after(0.25);
    before.tick(0.55);
    Archive saved;
    before.serialize(saved);
    Archive loaded(saved.bytes());
    after.serialize(loaded);
    EXPECT_EQ(after.next_time(), 0.75);
  }

  TEST(TableFile, ResumesWhereItWasSaved)
  {
    const Folder folder;
    Archive      saved;
    {
      TableFile table(world(), {"a", "b"});
      table.open(folder.path / "t.csv", false);
      table.write({0.1 + 0.2, -0.0});
      table.serialize(saved);
      std::this_thread::sleep_for(std::chrono::milliseconds(60));
      table.write({1, 2});
      EXPECT_EQ(folder.rows("t.csv").size(), 2U);
    }
    TableFile table(world(), {"a", "b"});
    Archive   loaded(saved.bytes());
    table.serialize(loaded);
    table.open(folder.path / "t.csv", true);
    table.write("text", {5e-324});
    table.flush();
    EXPECT_EQ(folder.text("t.csv"),
              "a,b\n0.30000000000000004,0\ntext,5e-324\n");

    world().on_root([&] { write_atomically(folder.path / "t.csv", "a,b\n"); });
    EXPECT_TRUE(fails_with("t.csv is shorter",
                           [&] { table.open(folder.path / "t.csv", true); }));
    EXPECT_TRUE(fails_with("u.csv is missing",
                           [&] { table.open(folder.path / "u.csv", true); }));
  }

  TEST(TableFile, KeepsTextFromBeingAFormula)
  {
    const Folder folder;
    TableFile    table(world(), {"name", "=x"});
    table.open(folder.path / "t.csv", false);
    std::string expected = "name,'=x\n";
    for (const auto &[label, cell] :
         std::map<std::string, std::string>{{"", ""},
                                            {"Tür a-1;b", "Tür a-1;b"},
                                            {"-2+3", "'-2+3"},
                                            {"+1", "'+1"},
                                            {"@x", "'@x"},
                                            {"\t=1", "'\t=1"},
                                            {"a;-1", "\"a;-1\""},
                                            {"=a,\"b\"", R"("'=a,""b""")"}})
      {
        table.write(label, {-1});
        expected += cell + ",-1\n";
      }
    table.flush();
    EXPECT_EQ(folder.text("t.csv"), expected);
  }

  TEST(TableFile, ReportsWhatItCannotWrite)
  {
    const Folder folder;
    TableFile    table(world(), {"a", "b"});
    EXPECT_TRUE(fails_with<RunError>("no/t.csv", [&] {
      table.open(folder.path / "no/t.csv", false);
    }));
    table.open(folder.path / "t.csv", false);
    table.write({1, 2});
    table.write({3, std::nan("")});
    EXPECT_TRUE(
      fails_with<RunError>("t.csv: b is not finite", [&] { table.flush(); }));
    EXPECT_EQ(folder.text("t.csv"), "a,b\n1,2\n");
  }

  TEST(TableFile, FullDiskLeavesWholeRowsAndOldFiles)
  {
    const Folder folder;
    TableFile    table(world(), {"a"});
    table.open(folder.path / "t.csv", false);
    world().on_root([&] { write_atomically(folder.path / "f", "old"); });

    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit tight   = {10, usual.rlim_max};
    const auto   handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &tight);
    table.write({1.0 / 3});
    const auto row  = fails_with<RunError>("t.csv", [&] { table.flush(); });
    const auto file = fails_with<RunError>("/f", [&] {
      world().on_root(
        [&] { write_atomically(folder.path / "f", std::string(20, 'x')); });
    });
    setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);

    EXPECT_TRUE(row);
    EXPECT_TRUE(file);
    EXPECT_EQ(folder.text("t.csv"), "a\n");
    EXPECT_EQ(folder.text("f"), "old");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path),
                            {}),
              2);
  }
} // namespace
