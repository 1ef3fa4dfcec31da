// Runs the real command from a shell, in a scratch folder.
#pragma once

#include <sys/wait.h>

#include <gtest/gtest.h>

#include "support/files.hpp"

namespace naw::test {

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

class Cli : public testing::Test {
 protected:
  /// A kite, whose short diagonal, from row 1 to row 3, is the Delaunay one.
  static constexpr std::string_view kite = "-3 0\n0 -1\n3 0\n0 1\n";

  Cli() { folder.write("kite.txt", kite); }

  Outcome shell(const std::string& script) const {
    const TempFolder streams;
    const std::string command = "PATH='" NAW_BIN_DIR "':$PATH; cd '" + folder.path().string() +
                                "' && (" + script + ") </dev/null >'" + (streams / "out").string() +
                                "' 2>'" + (streams / "err").string() + "'";
    const int status = std::system(command.c_str());
    return {WEXITSTATUS(status), read_file(streams / "out"), read_file(streams / "err")};
  }

  /// Expects that status, nothing on standard output, and one line with `words` on standard error.
  void expect_line(const std::string& script, int status, const std::string& words) const {
    const Outcome outcome = shell(script);
    SCOPED_TRACE(script + "\n" + outcome.err);
    EXPECT_EQ(outcome.status, status);
    EXPECT_EQ(outcome.out, "");
    EXPECT_NE(outcome.err.find(words), std::string::npos);
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1);
  }

  TempFolder folder;
};

}  // namespace naw::test
