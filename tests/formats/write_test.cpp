#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <cmath>

#include <naw/engine.hpp>

#include "formats/failure.hpp"
#include "formats/samples.hpp"
#include "formats/writers/chunk.hpp"
#include "support/files.hpp"

namespace naw::test {
namespace {

namespace fs = std::filesystem;

const Rows square = {{0, 0, 0}, {1, 0, 0.1}, {0, 1, 0}, {1, 1, 9}};
const std::vector<Triangle> halves = {{0, 1, 2}, {2, 1, 3}};
const io::Mesh square_mesh{.points = square, .triangles = halves, .has_z = true};
constexpr std::string_view halves_text = "0 1 2\n2 1 3\n";

std::string written(const io::Mesh& mesh, const char* name, const io::WriteOptions& options = {}) {
  const TempFolder folder;
  io::write(folder / name, mesh, options);
  EXPECT_EQ(folder.names(), std::vector<std::string>{name});
  return read_file(folder / name);
}

TEST(Write, ChoosesTheFormatByNameThenExtension) {
  EXPECT_EQ(written(square_mesh, "a"), halves_text);
  EXPECT_EQ(written(square_mesh, "a.ply", {.format = "text"}), halves_text);
  EXPECT_EQ(io::mesh_format("A.SVG"), "svg");
  EXPECT_TRUE(fails([] { return io::mesh_format("a.dwg"); }, "one of text, ply, npy",
                    ErrorCode::invalid_argument));
}

TEST(Write, PlyHoldsEveryRowAsDoubles) {
  std::string expected =
      "ply\nformat binary_little_endian 1.0\nelement vertex 4\nproperty double x\n"
      "property double y\nproperty double z\nelement face 1\n"
      "property list uchar int vertex_indices\nend_header\n";
  expected.append(reinterpret_cast<const char*>(square.data()), 4 * sizeof(square[0]));
  expected.append("\3\2\0\0\0\1\0\0\0\3\0\0\0", 13);
  EXPECT_EQ(written({.points = square, .triangles = std::span(halves).last(1)}, "a.ply"), expected);
}

TEST(Write, SvgIsTheSameAtAnyScaleAndPlace) {
  const std::string unit = written({.points = square, .triangles = halves}, "a.svg");
  EXPECT_NE(unit.find("M16 1016L1016 1016L16 16z"), unit.npos) << unit;
  for (const auto& [low, high] : {std::pair{5e6, 5e6 + 0.001}, {0, 5e-324}, {-1.7e308, 1.7e308}}) {
    const Rows moved = {
        {low, low, 0}, {high, low, 0}, {low, high, 0}, {high, high, 0}, {NAN, NAN, 0}};
    EXPECT_EQ(written({.points = moved, .triangles = halves}, "a.svg"), unit) << high;
  }
}

TEST(Write, SvgColoursByHeight) {
  const auto fills = [](const std::string& svg) {
    return svg.find("<g fill") == svg.rfind("<g fill") ? "one" : "several";
  };
  EXPECT_STREQ(fills(written(square_mesh, "a.svg")), "several");
  EXPECT_STREQ(fills(written({.points = square, .triangles = halves}, "a.svg")), "one");
}

TEST(Write, SvgOfNoExtentHasASize) {
  for (const std::size_t count : {0, 1}) {
    const std::string svg = written({.points = std::span(square).first(count)}, "a.svg");
    EXPECT_NE(svg.find("viewBox=\"0 0 32 32\""), svg.npos) << svg;
  }
}

TEST(Write, RefusesACornerThatIsNoPoint) {
  EXPECT_TRUE(
      fails([] { written({.points = std::span(square).first(3), .triangles = halves}, "a"); },
            "triangle 1 refers to row 3", ErrorCode::invalid_argument));
}

TEST(Write, RefusesACornerThatIsNotFinite) {
  const Rows holed = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, NAN}};
  const io::Mesh mesh{.points = holed, .triangles = halves};
  EXPECT_TRUE(fails([&] { written(mesh, "a.obj"); }, "row 3, which is not finite",
                    ErrorCode::invalid_argument));
  EXPECT_EQ(written(mesh, "a.txt"), halves_text);
}

TEST(Write, PolygonsAreWrittenWholeOrRefused) {
  const std::uint32_t ring[] = {0, 1, 3, 2};
  const io::Polygon polygons[] = {ring, std::span(ring).first(2)};
  const io::Mesh mesh{.points = square, .polygons = polygons};
  std::string warning;
  EXPECT_EQ(written(mesh, "a.off", {.warn = [&](const std::string& line) { warning = line; }}),
            "OFF\n4 1 0\n0 0 0\n1 0 0.1\n0 1 0\n1 1 9\n4 0 1 3 2\n");
  EXPECT_TRUE(warning.ends_with("a.off: a polygon with fewer than three corners is left out"));
  for (const char* format : {"stl", "stl-ascii", "npy", "naw"}) {
    EXPECT_TRUE(fails([&] { written(mesh, "a", {.format = format}); }, "holds only triangles",
                      ErrorCode::invalid_argument));
  }
}

TEST(Write, NawNeedsNeighbours) {
  for (const std::vector<Triangle>& wrong :
       {std::vector<Triangle>{}, {{2, none, none}, {none, none, 0}}}) {
    const io::Mesh mesh{.points = square, .triangles = halves, .neighbors = wrong};
    EXPECT_TRUE(fails([&] { written(mesh, "a.naw"); }, "neighbours", ErrorCode::invalid_argument));
  }
}

TEST(Write, BinaryStlJudgesOnlyTheCornersThatItHolds) {
  const auto warning_for = [](const Rows& points) {
    std::string warning;
    written({.points = points, .triangles = std::span(halves).first(1)}, "a.stl",
            {.warn = [&](const std::string& line) { warning = line; }});
    return warning;
  };
  EXPECT_EQ(warning_for({{0, 0, 0}, {1, 0, 0}, {0, 0.5, 0}, {0.1, 1e300, 0}}), "");
  EXPECT_NE(warning_for({{0, 0, 0}, {1, 0, 0}, {0, 5e6 + 0.125, 0}}).find("up to 0.12;"),
            std::string::npos);
  EXPECT_TRUE(fails([&] { warning_for({{0, 0, 0}, {1, 0, 0}, {0, 1e39, 0}}); },
                    "row 2 has 1e+39, too large", ErrorCode::invalid_argument));
}

TEST(Write, KeepsTheOrderOfALongFileOnAnyThreads) {
  constexpr std::uint32_t count = 140'001;
  const Rows points(count);
  std::vector<Triangle> triangles;
  std::string expected;
  for (std::uint32_t row = 0; row < count; ++row) {
    triangles.push_back({row, 0, 1});
    expected += std::to_string(row) + " 0 1\n";
  }
  for (const unsigned threads : {1, 2}) {
    std::string text;
    Engine({.threads = threads}).execute([&] {
      text = written({.points = points, .triangles = triangles}, "a");
    });
    EXPECT_TRUE(text == expected) << threads;
  }
}

TEST(Write, AStopLeavesTheOldFile) {
  const TempFolder folder;
  folder.write("a", "old");
  std::stop_source stop;
  stop.request_stop();
  const auto write = [&] {
    io::write(folder / "a", square_mesh, {.stop_token = stop.get_token()});
  };
  EXPECT_TRUE(fails([&] { Engine().execute(write); }, "cancelled", ErrorCode::cancelled));
  EXPECT_EQ(folder.names(), std::vector<std::string>{"a"});
  EXPECT_EQ(read_file(folder / "a"), "old");
}

TEST(Write, SpellsIndicesOfEveryLength) {
  std::vector<std::uint64_t> values = {UINT32_MAX, UINT64_MAX};
  for (std::uint64_t four = 0; four <= 10'000; ++four) {
    values.insert(values.end(), {four, four * 10'000, four * 10'000 + 9'999});
  }
  for (const std::uint64_t value : values) {
    char text[io::most_digits];
    ASSERT_EQ(std::string(text, io::put_decimal(text, value)), std::to_string(value));
  }
}

TEST(Write, FollowsLinksAndKeepsPermissions) {
  const TempFolder folder;
  fs::create_symlink("real", folder / "link");
  io::write(folder / "link", {});
  fs::permissions(folder / "real", fs::perms::owner_all);
  io::write(folder / "link", square_mesh);
  EXPECT_TRUE(fs::is_symlink(folder / "link"));
  EXPECT_EQ(read_file(folder / "real"), halves_text);
  EXPECT_EQ(fs::status(folder / "real").permissions(), fs::perms::owner_all);
  fs::create_symlink("loop", folder / "loop");
  EXPECT_TRUE(fails([&] { io::write(folder / "loop", {}); }, "cannot write", ErrorCode::io));
}

class Sidecars : public testing::Test {
 protected:
  using Names = std::vector<std::string>;

  void add(const Names& names) const {
    for (const std::string& name : names) folder.write(name, "old");
  }

  /// Returns the warnings.
  [[nodiscard]] Names write(const std::string& name, const std::stop_token& stop = {}) const {
    Names warnings;
    const std::array cells = {1.0, 2.0};
    io::write_raster(
        folder / name, {.grid = {0, 1, 1, 2, 1}, .cells = cells},
        {.stop_token = stop, .warn = [&](const std::string& line) { warnings.push_back(line); }});
    return warnings;
  }

  TempFolder folder;
};

TEST_F(Sidecars, OfAReplacedRasterAreRemovedAndNoOthers) {
  add({"a.asc", "a.asc.ovr", "a.asc.OVR", "a.asc.ovr.aux.xml", "a.asc.aux.xml", "a.asc.xml",
       "a.asc.msk", "a.asc.msk.ovr", "a.ovr", "a.tif.ovr"});
  EXPECT_EQ(write("a.asc"), Names{});
  EXPECT_EQ(folder.names(), (Names{"a.asc", "a.asc.xml", "a.ovr", "a.tif.ovr"}));
}

/// An Erdas file whose root has two children, of which the second names `raster`.
std::string erdas_aux(const std::string& raster) {
  constexpr int header = 20, root = 38, entry_size = 128, layer = root + entry_size,
                dependent = layer + entry_size, data = dependent + entry_size;
  const auto entry = [](int next, int child, int own_data, const std::string& name) {
    std::string bytes = packed(next, 0, 0, child, own_data, 0) + name;
    bytes.resize(entry_size);
    return bytes;
  };
  return "EHFA_HEADER_TAG" + packed('\0', header, 1, 0, root, std::int16_t{entry_size}, 0) +
         entry(0, layer, 0, "root") + entry(dependent, 0, 0, "Layer_1") +
         entry(0, 0, data, "DependentFile") +
         packed(static_cast<int>(raster.size()) + 1, data + 8) + raster + '\0';
}

TEST_F(Sidecars, OfErdasAreRemovedIfTheyNameTheRaster) {
  add({"a.asc"});
  for (const char* name : {"a.aux", "a.AUX", "a.asc.aux"}) folder.write(name, erdas_aux("a.asc"));
  EXPECT_EQ(write("a.asc"), Names{});
  EXPECT_EQ(folder.names(), Names{"a.asc"});

  const std::string cycle = patched(erdas_aux("a.asc"), 166, 166);
  for (const std::string& other : {erdas_aux("a.png"), erdas_aux("a.asc2"), cycle,
                                   erdas_aux("a.asc").substr(0, 300), std::string("text")}) {
    folder.write("a.aux", other);
    const Names warnings = write("a.asc");
    ASSERT_EQ(warnings.size(), 1U);
    EXPECT_NE(warnings[0].find("may take the older a.aux"), std::string::npos) << warnings[0];
    EXPECT_EQ(folder.names(), (Names{"a.asc", "a.aux"}));
  }
}

TEST_F(Sidecars, StayWhileTheOldRasterDoes) {
  const Names all = {"a.asc", "a.asc.aux.xml", "a.asc.ovr"};
  add(all);
  std::stop_source stop;
  stop.request_stop();
  EXPECT_TRUE(
      fails([&] { return write("a.asc", stop.get_token()); }, "cancelled", ErrorCode::cancelled));
  EXPECT_EQ(folder.names(), all);
}

TEST_F(Sidecars, OfALinkAndOfItsTargetAreRemoved) {
  add({"a.asc", "a.asc.ovr", "link.asc.aux.xml"});
  fs::create_symlink("a.asc", folder / "link.asc");
  EXPECT_EQ(write("link.asc"), Names{});
  EXPECT_EQ(folder.names(), (Names{"a.asc", "link.asc"}));
}

TEST_F(Sidecars, WithoutARasterStayWithAWarning) {
  add({"a.asc.ovr"});
  const Names warnings = write("a.asc");
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("the older a.asc.ovr"), std::string::npos) << warnings[0];
  EXPECT_EQ(folder.names(), (Names{"a.asc", "a.asc.ovr"}));
}

TEST_F(Sidecars, OfAMeshAreNotTouched) {
  add({"a.ply", "a.ply.aux.xml"});
  io::write(folder / "a.ply", square_mesh);
  EXPECT_EQ(folder.names(), (Names{"a.ply", "a.ply.aux.xml"}));
}

TEST(Write, WritesIntoAFifo) {
  const TempFolder folder;
  ASSERT_EQ(mkfifo((folder / "fifo").c_str(), 0600), 0);
  const int reader = open((folder / "fifo").c_str(), O_RDONLY | O_NONBLOCK);
  io::write(folder / "fifo", square_mesh);
  char bytes[64] = {};
  EXPECT_GT(read(reader, bytes, sizeof(bytes) - 1), 0);
  close(reader);
  EXPECT_EQ(bytes, halves_text);
}

}  // namespace
}  // namespace naw::test
