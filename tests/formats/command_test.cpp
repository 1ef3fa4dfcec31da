// Reading, through the real command.
#include "cli/shell.hpp"
#include "formats/samples.hpp"

namespace naw::test {
namespace {

class Reading : public Cli {
 protected:
  /// Expects `source | naw delaunay INPUT` to be refused within 1 GiB of address space.
  void expect_refusal(const std::string& source, const std::string& input,
                      const std::string& words) const {
#ifdef __SANITIZE_ADDRESS__
    const std::string cap;  // The sanitizer reserves terabytes.
#elif defined(__has_feature)
    const std::string cap = __has_feature(address_sanitizer) ? "" : "ulimit -v 1048576; ";
#else
    const std::string cap = "ulimit -v 1048576; ";
#endif
    expect_line(cap + "(" + source + ") 2>/dev/null | naw delaunay " + input, 1, words);
  }
};

TEST_F(Reading, RefusesLyingHeadersUnderAMemoryCap) {
  const std::string many = "700000000";
  const std::string pcd = pcd_header("binary_compressed", "200000000");
  const std::pair<std::string, std::string> lies[] = {
      {"las", patched(sample("las_6"), 247, 700'000'000)},
      {"ply", replaced(sample("ply_ascii"), "vertex 3", "vertex " + many)},
      {"ply", replaced(sample("ply_little"), "vertex 3", "vertex " + many)},
      {"ply", replaced(sample("ply_big_lists"), "vertex 3", "vertex " + many)},
      {"ply", replaced(sample("ply_little"), "face 1", "face 4611686018427387904")},
      {"pcd", pcd_header("ascii", many) + "0 0 1 2 3\n"},
      {"pcd", pcd_header("binary", many) + "1234"},
      {"pcd", pcd + packed(2, 3'200'000'000U, '\0', 'a')},
      {"pcd", pcd + packed(2'000'000'000, 3'200'000'000U, '\0', 'a')},
      {"npy", npy_file("'<f8'", "(" + many + ", 3)", false, "1234")},
      {"npy", npy_file("'<f8'", "(4, 4611686018427387904)", true, "")},
      {"off", replaced(sample("off"), "3 1 0", many + " 1 0")},
      {"stl", patched(sample("stl_binary"), 80, 200'000'000)},
      {"pts", replaced(sample("pts"), "3", many)},
      {"ptx", replaced(sample("ptx"), "3\n1\n", "70000\n10000\n")},
      {"qhull", replaced(sample("qhull_rbox"), "\n3\n", "\n" + many + "\n")},
  };
  for (const auto& [format, bytes] : lies) {
    folder.write("lie." + format, bytes);
    expect_refusal("true", "lie." + format, "the header promises");
    expect_refusal("cat lie." + format, "- --input-format " + format, "the header promises");
  }
  expect_refusal("printf '" + many + " 3 points\\n1 2 3\\n'", "-", "this counts " + many);
}

TEST_F(Reading, RefusesACompressionBomb) {
  // Sixteen literal bytes, then copies of 256: one point, and sixteen more for every three bytes.
  constexpr unsigned copies = 2'000'000, points = 1 + 16 * copies;
  std::string lzf = "\x0f" + std::string(16, 0);
  const std::string copy = packed('\xe0', char(256 - 9), '\0');
  for (unsigned k = 0; k < copies; ++k) lzf += copy;
  folder.write("bomb.pcd", pcd_header("binary_compressed", std::to_string(points)) +
                               packed(unsigned(lzf.size()), 16 * points) + lzf);
  expect_refusal("true", "bomb.pcd", "compression bomb");
}

TEST_F(Reading, RefusesEndlessInput) {
  const std::string endless_line = "tr '\\0' 7 </dev/zero";
  expect_refusal(endless_line, "-", "longer than 1 MiB");
  expect_refusal("echo ply; " + endless_line, "-", "longer than 1 MiB");
  for (const auto& [name, format, bytes] : samples()) {
    // Nothing in a LAS header bounds its extended records, so they are left out.
    folder.write(name, format == "las" ? patched(bytes, 243, 0) : bytes);
    expect_refusal("cat " + name + "; " + endless_line, "-", "byte");
  }
}

TEST_F(Reading, BinaryFromAPipeNeedsNoLineEnds) {
  constexpr int count = 60'000;
  folder.write("a", npy_file("'<f8'", "(60000, 3)", false, std::string(count * 24, 0)));
  folder.write("b", std::string(80, 0) + packed(count) + std::string(count * 50, 0));
  expect_line("cat a | naw delaunay -", 0, "60000 points");
  expect_line("cat b | naw delaunay -", 0, "180000 points");
}

TEST_F(Reading, EveryCommandLeavesOutSkippedRows) {
  folder.write("a.pcd",
               pcd_header("ascii", "4") + "0 0 nan 0 0\n0 0 0 0 0\n0 0 1 0 0\n0 0 0 1 0\n");
  folder.write("b.las", sample("las_6"));
  for (const std::string input : {"a.pcd", "--class 2,9 b.las"}) {
    for (const std::string command : {"delaunay", "hull", "verify", "verify --hull"}) {
      expect_line("naw " + command + " " + input + " >/dev/null", 0, "1 skipped");
    }
    for (const std::string command : {"batch ", "batch --hull "}) {
      EXPECT_NE(shell("naw " + command + input + " -o out --report -").out.find("\"skipped\":1"),
                std::string::npos);
    }
  }
  expect_line("echo 1 2 3 | naw verify a.pcd -", 0, "valid");
  expect_line("naw delaunay b.las --class 256", 2, "from 0 to 255");
  expect_line("naw delaunay b.las --input-format dxf", 2, "dxf");
}

#ifndef NAW_SANITIZED  // The sanitizers map terabytes.
using DefaultMemory = Cli;

TEST_F(DefaultMemory, LeavesRoomForTheStacksOfThreads) {
  const Outcome outcome = shell(R"(set -e; naw generate ball 1500000 -o a.xyz
    naw raster a.xyz --cell 0.01 -o free.tif
    ulimit -d 400000
    naw raster a.xyz --cell 0.01 -o held.tif --threads 64 --scratch .
    cmp free.tif held.tif)");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}
#endif

using Writing = Cli;

TEST_F(Writing, ARasterThatIsReplacedLosesItsSidecars) {
  const Outcome outcome = shell(R"(set -e; mkdir out; naw generate ball 30000 -o a.xyz
    replace() { touch out/a.asc out/a.asc.ovr out/a.asc.aux.xml; naw "$@" --cell 0.1; ls out; }
    replace raster a.xyz -o out/a.asc
    replace raster a.xyz -o out/a.asc --memory-limit 2M
    replace batch a.xyz -o out --raster --format asc)");
  EXPECT_EQ(outcome.out, "a.asc\na.asc\na.asc\n") << outcome.err;
}

}  // namespace
}  // namespace naw::test
