// Where naw departs from Qhull. tests/interop compares the rest with the real programs.
#include "cli/shell.hpp"

namespace naw::test {
namespace {

using CliQhull = Cli;

TEST_F(CliQhull, RefusesOtherOptionsAndDimensionsByName) {
  expect_line("naw qdelaunay Qt Qu", 2, "'Qu' is not supported");
  expect_line("naw qdelaunay n", 2, "'n' belongs to qconvex");
  expect_line("naw qconvex i TO", 2, "'TO' needs a file name");
  expect_line("naw qconvex \"TO 'a\"", 2, "quote");
  expect_line("printf '3\\n4\\n0 0 0\\n1 0 0\\n0 1 0\\n0 0 1\\n' | naw qdelaunay i", 1,
              "dimension 3");
  expect_line("printf '4\\n5\\n' | naw qconvex i", 1, "dimension");
}

TEST_F(CliQhull, TakesJoinedOptionsAndVerifies) {
  folder.write("square", "2\n4\n0 0\n1 0\n1 1\n0 1\n");
  const std::string apart = shell("naw qdelaunay Qt Qz Fv Fn <square").out;
  EXPECT_TRUE(apart.starts_with("2\n"));
  for (const std::string options : {"Qtz", "-Qbbt12", "QJ1e-9", "QJ0.01z Tcv", "Qt TIsquare"}) {
    EXPECT_EQ(shell("naw qdelaunay " + options + " Fvn <square 2>&1").out, apart) << options;
  }
  folder.write("solid", "3\n4\n0 0 0\n1 0 0\n0 1 0\n0 0 -9999\n");
  for (const std::string call : {"qdelaunay <square", "qconvex <square", "qconvex <solid"}) {
    const Outcome outcome = shell("naw " + call + " Tv");
    EXPECT_NE(outcome.out.find("Verified"), std::string::npos) << call;
    EXPECT_EQ(outcome.err, "");
  }
  expect_line("naw qdelaunay Qtu", 2, "'Qu' in 'Qtu' is not supported");
  expect_line("naw qdelaunay is", 2, "option 'is' is not supported");
}

TEST_F(CliQhull, AClosedStandardErrorDoesNotLeakIntoTheOutput) {
  folder.write("triangle", "2\n3\n0 0\n1 0\n0 1\n");
  EXPECT_EQ(shell("naw qdelaunay s Fn TI triangle TO out 2>&-; cat out").out, "1\n3 -1 -1 -1\n");
}

TEST_F(CliQhull, SolvesWhatQhullCannot) {
  folder.write("triangle", "2\n3\n0 0\n1 0\n0 1\n");
  folder.write("square", "2\n4\n0 0\n1 0\n1 1\n0 1\n");
  EXPECT_EQ(shell("naw qdelaunay Fn <triangle").out, "1\n3 -1 -1 -1\n");
  EXPECT_EQ(shell("naw qdelaunay Fn FS <square").out, "1\n4 -1 -1 -1 -1\n0\n2      1      0 \n");
  EXPECT_TRUE(shell("naw qdelaunay 'Qt Qbb i' <square").out.starts_with("2\n"));
}

TEST_F(CliQhull, MergesExactTiesOnly) {
  const std::string eleven = "2\n12\n5 0 4 3 3 4 0 5 -3 4 -4 3 -5 0 -4 -3 -3 -4 0 -5 3 -4\n";
  folder.write("round", eleven + "4 -3\n");
  folder.write("nearly", eleven + "4 -3.000000000000001\n");
  EXPECT_EQ(shell("naw qdelaunay Fv <round | cut -d' ' -f1").out, "1\n12\n");
  EXPECT_EQ(shell("naw qdelaunay Fv <nearly | cut -d' ' -f1 | sort").out, "11\n2\n3\n");
}

TEST_F(CliQhull, ReportsFailedWritesAndSparesTheInput) {
  folder.write("p", "2\n3\n0 0\n1 0\n0 1\n");
  expect_line("naw qconvex i TI p TO ./p", 2, "is the input file");
  expect_line("naw qconvex i TI p >/dev/full", 1, "standard output: cannot write");
  expect_line("naw qconvex i TI kite.txt TO out", 1, "kite.txt");
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"kite.txt", "p"}));
}

}  // namespace
}  // namespace naw::test
