#include "cli/shell.hpp"

namespace naw::test {
namespace {

TEST_F(Cli, ASegmentBecomesAnEdgeAndIsDrawn) {
  for (const char* pairs : {"0 2\n", "from;to\r\n2;0\r\n", "# rows\n1\n0.0,2e0,\n"}) {
    folder.write("pairs", pairs);
    const Outcome made = shell("naw delaunay kite.txt --segments pairs | grep 0 | grep -c 2");
    EXPECT_EQ(made.out, "2\n") << pairs;
    EXPECT_NE(made.err.find("4 points, 2 triangles, 1 segment"), std::string::npos) << made.err;
  }
  const std::string svg = shell("naw delaunay kite.txt --segments pairs --format svg").out;
  EXPECT_NE(svg.find("d=\"M16 182.67L1016 182.67\"", svg.find("class=\"constrained\"")), svg.npos)
      << svg;
}

TEST_F(Cli, CrossingsAreSplitWhereTheFormatHoldsPoints) {
  folder.write("hill.txt", "9 9 -1\n-3 0 0\n0 -1 5\n3 0 2\n0 1 5\n");
  folder.write("pairs", "1 3\n\n2 4\n");
  const std::string command = "naw delaunay hill.txt --nodata -1 --segments pairs ";
  expect_line(command + "-o a.obj", 0,
              "5 points (1 skipped), 4 triangles, 2 segments (1 crossing)");
  EXPECT_EQ(shell("grep v a.obj | sed -n '6,$p'").out, "v 0 0 1\n");
  EXPECT_EQ(shell("grep -c 'f.* 6' a.obj").out, "4\n");
  const std::string both =
      "segment 0 (line 1, rows 1 and 3) and segment 1 (line 3, rows 2 and 4) cross";
  expect_line(command + "--crossings refuse -o b.obj", 1, "pairs: " + both + "; --crossings split");
  expect_line(command, 1, both + ", and text holds only indices");
}

TEST_F(Cli, InsideKeepsWhatRingsEncloseAndTrimmingLeaves) {
  folder.write("ring", "0 1\n1 2\n2 0\n");
  const std::string command = "naw delaunay kite.txt --segments ring --inside -o a.txt";
  expect_line(command, 0, "2 triangles (1 kept)");
  EXPECT_EQ(shell("grep -c 3 a.txt").out, "0\n");
  expect_line(command + " --max-edge 5", 0, "2 triangles (0 kept)");
  expect_line("naw outline kite.txt --segments ring --inside -o a.geojson", 0, "1 polygon");
  folder.write("ring", "0 1\n1 2\n");
  expect_line(command, 1, "ring: line 1: --inside needs closed rings");
}

TEST_F(Cli, BadSegmentsAreNamedByTheirLine) {
  folder.write("holes.txt", "0 0\nnan nan\n1 0\n0 1\n");
  const auto with = [](const char* pairs) {
    return "printf '" + std::string(pairs) +
           "' | naw delaunay holes.txt --skip-invalid --segments -";
  };
  expect_line(with("0 2\\n0 4\\n"), 1, "line 2: there is no row 4; the input has 4 rows");
  expect_line(with("0 1\\n"), 1, "line 1: row 1 of the input is skipped");
  expect_line(with("0 2 3\\n"), 1, "line 1: expected 2 indices");
  expect_line("naw delaunay kite.txt --segments absent", 1, "absent: cannot");
  expect_line("naw delaunay - --segments -", 2, "only once");
  expect_line("naw delaunay kite.txt --inside", 2, "--inside needs --segments");
}

TEST_F(Cli, ABatchReadsItsLinesOnce) {
  folder.write("a.geojson", R"({"type":"LineString","coordinates":[[-1,0,7],[1,0,7]]})");
  folder.write("twin.txt", kite);
  // A pipe has nothing for a second reader.
  expect_line(
      "cat a.geojson | naw batch kite.txt twin.txt --breaklines /dev/stdin --format obj -o out", 0,
      "2 files, 8 points, 12 triangles");
}

TEST_F(Cli, LineFilesMayBeSeveralAndReachABatch) {
  folder.write("a,1.geojson", R"({"type":"LineString","coordinates":[[-1,0],[1,0]]})");
  folder.write("b.geojson", R"({"type":"LineString","coordinates":[[0,-0.5],[0,0.5]]})");
  const std::string lines =
      " --breaklines a,1.geojson --breaklines b.geojson kite.txt --format obj";
  expect_line("naw delaunay -o one.obj" + lines, 0, "2 segments (1 crossing)");
  EXPECT_EQ(shell("naw batch -o out" + lines + " && cmp one.obj out/kite.obj").status, 0);
}

}  // namespace
}  // namespace naw::test
