#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <cmath>

#include "io/failure.hpp"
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
  EXPECT_TRUE(fails([] { return io::mesh_format("a.dwg"); }, "one of text, ply, svg",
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
