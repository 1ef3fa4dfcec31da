#include "cli/shell.hpp"

namespace naw::test {
namespace {

TEST_F(Cli, PrintsTrianglesAndASummary) {
  const Outcome outcome = shell("naw delaunay kite.txt");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(outcome.err.starts_with("4 points, 2 triangles; read ")) << outcome.err;
  std::string sorted = outcome.out;
  std::ranges::sort(sorted);
  EXPECT_EQ(sorted, "\n\n    011233");
  EXPECT_EQ(shell("cat kite.txt | naw delaunay -").out, outcome.out);
  EXPECT_EQ(shell("naw delaunay kite.txt -o t.txt && cat t.txt").out, outcome.out);
  EXPECT_EQ(shell("echo a >t; naw delaunay kite.txt -o /dev/stdout >>t; cat t").out,
            "a\n" + outcome.out);
}

TEST_F(Cli, AsksForABoxWhenThePointsOwnIsTooWide) {
  expect_line("printf '1e308 0\\n-1e308 1\\n' | naw voronoi -", 2, "give a smaller --box");
}

TEST_F(Cli, WrapsHulls) {
  folder.write("pyramid.txt", "0 0 0\n6 0 0\n6 6 0\n0 6 0\n3 3 4\n3 3 1\n");
  expect_line("naw hull pyramid.txt -o t", 0,
              "6 points, 5 corners, 6 triangles, area 96, volume 48;");
  expect_line("naw verify --hull pyramid.txt t", 0, "valid: 6 points, 6 triangles");
  expect_line("naw verify --hull pyramid.txt --algorithm paper", 0, "valid: 6 points, 5 corners");
  expect_line("tail -n 5 t | naw verify --hull pyramid.txt -", 1,
              "not the convex hull: the surface is open");
  EXPECT_EQ(shell("naw hull pyramid.txt --polygons | sort").out,
            "0 1 4\n0 3 2 1\n0 4 3\n3 4 2\n4 1 2\n");
  EXPECT_EQ(shell("naw hull pyramid.txt --2d").out, "0 1 2 3\n");
  expect_line("naw hull kite.txt", 0, "4 corners (a flat polygon), area 6");
  expect_line("naw hull kite.txt", 0, ", no z column;");
  expect_line("naw delaunay kite.txt -o t.obj", 0, "2 triangles, no z column;");
  EXPECT_EQ(shell("naw generate circle 300 | naw hull - --2d --format ply | grep -a list").out,
            "property list int int vertex_indices\n");
}

TEST_F(Cli, ChoosesTheFormat) {
  EXPECT_EQ(shell("naw delaunay kite.txt -o a.ply && head -c 4 a.ply").out, "ply\n");
  EXPECT_TRUE(shell("naw delaunay kite.txt --format svg").out.starts_with("<svg"));
}

TEST_F(Cli, SaysWhatAFormatCannotHold) {
  expect_line("naw hull kite.txt --2d -o a.stl", 2, "a.stl: stl holds only triangles");
  expect_line("naw delaunay kite.txt -o a.stl", 0, "2 triangles");
  folder.write("map.txt", "5000000.1 0\n5000009 0\n5000000 9\n");
  for (const char* command :
       {"naw delaunay map.txt -o map.stl", "naw batch map.txt -o . --format stl"}) {
    const Outcome outcome = shell(command);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_TRUE(outcome.err.starts_with("naw: warning: ")) << outcome.err;
  }
}

TEST_F(Cli, DegenerateInputIsNoError) {
  expect_line("naw delaunay -", 0, "0 points, 0 triangles");
  expect_line("printf '0 0\\n1 1\\n2 2\\n1 1\\n' | naw delaunay -", 0,
              "4 points (1 duplicate), 0 triangles (the points are collinear)");
}

TEST_F(Cli, SkippedRowsKeepTheirNumbers) {
  folder.write("p.txt", "0 0 0\n.5 .1 nan\n1 0 0\n0 1 0\n");
  expect_line("naw delaunay p.txt", 1, "naw: p.txt: line 2: z is 'nan'");
  Outcome outcome = shell("naw delaunay p.txt --skip-invalid");
  std::ranges::sort(outcome.out);
  EXPECT_EQ(outcome.out, "\n  023");
  EXPECT_TRUE(outcome.err.starts_with("4 points (1 skipped)")) << outcome.err;
}

TEST_F(Cli, PassesTextOptionsOn) {
  folder.write("p.txt", "9 9\n1\t0,000\t0\n2\t1,000\t0\n3\t0,000\t1\n");
  expect_line("naw verify --columns 2,3 --decimal comma --skip-lines 1 p.txt", 0,
              "valid: 3 points, 1 triangle;");
}

TEST_F(Cli, NamesOptionsAsFlags) {
  expect_line("printf '1 5 5\\n2 9 5\\n3 5 9\\n' | naw hull -", 1,
              "say --columns 2,3 or --columns 1,2,3");
  expect_line("printf '1 nan\\n' | naw verify -", 1, "; --skip-invalid leaves");
  expect_line("naw outline kite.txt --drop-class 7 --drop-class 18", 1,
              "--drop-class, which is for LAS");
  expect_line("printf '1 `x`\\n2 3\\n' | naw hull -", 1, R"('\x60x\x60')");
}

TEST_F(Cli, BadUsageExitsWithTwo) {
  expect_line("naw frobnicate", 2, "frobnicate");
  expect_line("naw delaunay", 2, "POINTS");
  expect_line("naw delaunay kite.txt --threads -1", 2, "--threads");
  expect_line("naw delaunay kite.txt --columns 1", 2, "--columns");
  expect_line("naw delaunay absent.txt -o a.dwg", 2, "'.dwg' is not an output format");
  expect_line("naw delaunay kite.txt --format dwg", 2, "text, ply, npy");
  expect_line("naw hull kite.txt --memory-limit 512", 2, "'512' is not a size such as 512M");
  expect_line("naw verify - -", 2, "standard input");
  expect_line("naw generate blob 5", 2, "uniform");
  expect_line("naw generate uniform 715000001", 2, "COUNT");
  expect_line("naw generate uniform 5 -o a.las", 2, "text");
  EXPECT_EQ(shell("naw").status, 2);
}

TEST_F(Cli, BadInputExitsWithOneAndWritesNothing) {
  expect_line("naw delaunay absent.txt -o a.ply", 1, "absent.txt: cannot open: No such file");
  expect_line("mkdir e; naw delaunay e -o a.ply; s=$?; rmdir e; exit $s", 1,
              "e: there are no point files");
  expect_line("echo 1 one | naw delaunay - -o a.ply", 1, "standard input: line 1");
  expect_line("naw delaunay /dev/zero -o a.ply", 1, "longer than 1 MiB");
  expect_line("naw delaunay kite.txt -o absent/a.ply", 1, "absent/a.ply: cannot write");
  EXPECT_EQ(folder.names(), std::vector<std::string>{"kite.txt"});
}

TEST_F(Cli, NeverOverwritesTheInput) {
  ASSERT_EQ(shell("ln -s kite.txt soft.txt && ln kite.txt hard.txt").status, 0);
  for (const std::string rest :
       {"kite.txt -o ./kite.txt", "kite.txt -o soft.txt", "kite.txt -o hard.txt",
        "- -o kite.txt <kite.txt", "kite.txt >>kite.txt"}) {
    expect_line("naw delaunay " + rest, 2, "is the input file");
  }
  EXPECT_EQ(read_file(folder / "kite.txt"), kite);
}

TEST_F(Cli, AFailedWriteLeavesTheOldFile) {
  ASSERT_EQ(shell("naw generate uniform 20000 -o p.txt && echo old >a.ply").status, 0);
  expect_line("ulimit -f 8; naw delaunay p.txt -o a.ply", 1, "a.ply: cannot write: File too large");
  EXPECT_EQ(read_file(folder / "a.ply"), "old\n");
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"a.ply", "kite.txt", "p.txt"}));
  expect_line("naw delaunay p.txt >/dev/full", 1, "No space left");
  expect_line("(naw delaunay p.txt; echo $? >status) | true; exit $(cat status)", 1, "Broken pipe");
}

TEST_F(Cli, VerifiesTrianglesFromAnySource) {
  expect_line("printf '0 1 3\\n1 2 3\\n' | naw verify kite.txt -", 0, "valid: 4 points, 2 tri");
  for (const char* wrong : {"0 1 2\n0 2 3\n", "0 1 3\n", "0 3 1\n1 3 2\n", "0 1 3\n1 2 4\n", ""}) {
    folder.write("t.txt", wrong);
    expect_line("naw verify kite.txt t.txt", 1, "t.txt: not a Delaunay triangulation: ");
  }
}

TEST_F(Cli, GeneratesBySeed) {
  const std::string points = shell("naw generate terrain 10 --seed 3").out;
  EXPECT_EQ(std::ranges::count(points, '\n'), 10);
  EXPECT_EQ(std::ranges::count(points, ' '), 20);
  EXPECT_EQ(shell("naw generate terrain 010 --seed 3").out, points);
  EXPECT_NE(shell("naw generate terrain 10 --seed 4").out, points);
}

TEST_F(Cli, GivesTheSameBytesOnAnyThreadCount) {
  expect_line("naw generate grid 50000 -o p.txt", 0, "50000 points");
  for (const std::string threads : {"1", "2", "5"}) {
    expect_line("n=" + threads + "; naw delaunay p.txt --threads $n -o t$n", 0, "50000");
  }
  expect_line("cmp t1 t2 && cmp t1 t5 && naw verify p.txt t5", 0, "valid");
}

TEST_F(Cli, HelpHasExamples) {
  for (const std::string command : {"", "delaunay", "verify", "generate", "qdelaunay"}) {
    const Outcome outcome = shell("naw " + command + " --help");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_NE(outcome.out.find("Examples:\n  naw " + command), std::string::npos) << outcome.out;
  }
  EXPECT_EQ(shell("naw --version").out, "naw " NAW_VERSION "\n");
}

#ifndef NAW_SANITIZED  // The sanitizers map terabytes.
TEST_F(Cli, ThreadsThatCannotStartGiveOneLineAndNoFile) {
  ASSERT_EQ(shell("naw generate uniform 200000 -o many.txt").status, 0);
  // The stacks alone would take 4 GB. An allocation may be the first to fail.
  expect_line("ulimit -v 300000; naw delaunay many.txt --threads 1000 -o mesh.ply", 1, "memory");
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"kite.txt", "many.txt"}));
}

TEST_F(Cli, OneThreadNeedsNoOther) {
  // A new thread's stack is as large as the limit on stacks, so none fits.
  expect_line("ulimit -s 1000000; ulimit -v 500000; naw delaunay kite.txt --threads 1 -o mesh.ply",
              0, "2 triangles");
}
#endif

}  // namespace
}  // namespace naw::test
