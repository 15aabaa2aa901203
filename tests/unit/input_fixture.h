#pragma once

#include <hpmaxwell/model/errors.h>

#include <gtest/gtest.h>

#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <functional>

/// @file
/// Input for a test, and the check that bad input is refused.
namespace hpmaxwell::tests
{
  /// A subsection whose entries are given as "Entry=value|Entry=value".
  inline std::string
  section(const std::string &name, const std::string &entries)
  {
    std::string        text = "subsection " + name + '\n';
    std::istringstream list(entries);
    for (std::string entry; std::getline(list, entry, '|');)
      text += "set " + entry + '\n';
    return text + "end\n";
  }

  /// Whether @p work throws an @p Error whose message holds @p part.
  template <typename Error = InputError>
  testing::AssertionResult
  fails_with(const std::string &part, const std::function<void()> &work)
  {
    try
      {
        work();
      }
    catch (const Error &error)
      {
        return testing::AssertionResult(std::strstr(error.what(), part.c_str()))
               << error.what();
      }
    return testing::AssertionFailure() << "nothing is thrown";
  }

  /// A test of one process with a folder of its own, whose name holds a blank
  /// and the character that starts a comment.
  class TestWithFiles : public testing::Test
  {
  protected:
    void
    SetUp() override
    {
      std::string name =
        std::filesystem::temp_directory_path() / "hpmaxwell #-XXXXXX";
      ASSERT_NE(mkdtemp(name.data()), nullptr);
      folder = std::filesystem::canonical(name);
    }

    void
    TearDown() override
    {
      std::filesystem::remove_all(folder);
    }

    /// Makes a file within the folder, and returns its path.
    std::filesystem::path
    write(const std::string &name, const std::string &bytes) const
    {
      std::filesystem::create_directories((folder / name).parent_path());
      std::ofstream(folder / name, std::ios::binary) << bytes;
      return folder / name;
    }

    std::filesystem::path folder;
  };

  /// Inputs, each with a part of the message that it must cause.
  using Refusals = std::vector<std::pair<std::string, std::string>>;

  /// Expects that @p action throws an InputError for each input.
  inline void
  expect_refusals(const std::function<void(const std::string &)> &action,
                  const Refusals                                 &refusals)
  {
    for (const auto &refusal : refusals)
      EXPECT_TRUE(fails_with(refusal.second, [&] { action(refusal.first); }))
        << "expected: " << refusal.second;
  }
} // namespace hpmaxwell::tests
