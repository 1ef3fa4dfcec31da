// GLB, LandXML and DXF through the library. tests/interop/test_exchange.py reads them back.
#include <naw/pipeline.hpp>

#include "formats/failure.hpp"
#include "formats/formats.hpp"
#include "formats/samples.hpp"
#include "support/files.hpp"
#include "support/lidar.hpp"

namespace naw::test {
namespace {

constexpr const char* exchange_formats[] = {"glb", "landxml", "dxf"};

std::string exchanged(const io::Mesh& mesh, const char* format) {
  const TempFolder folder;
  io::write(folder / "a", mesh, {.format = format});
  return read_file(folder / "a");
}

TEST(Exchange, LeavesOutRowsThatNoFaceUses) {
  const Rows tidy = {{1, 2, 3}, {5, 2, 0.1}, {1, 7, 4}};
  const Rows untidy = {io::skipped_row, tidy[0], {1e300, 0, 0}, tidy[1], tidy[2], {8, 8, 8}};
  const Triangle of_tidy[] = {{1, 2, 0}};
  const Triangle of_untidy[] = {{3, 4, 1}};
  const std::uint32_t stick[] = {1, 5};
  const io::Polygon polygons[] = {stick};
  const io::Mesh mesh{.points = untidy, .triangles = of_untidy, .polygons = polygons};
  for (const char* format : exchange_formats)
    EXPECT_EQ(exchanged(mesh, format), exchanged({.points = tidy, .triangles = of_tidy}, format));
  EXPECT_TRUE(exchanged(mesh, "landxml")
                  .ends_with("<Surface name=\"surface\">\n<Definition surfType=\"TIN\">\n<Pnts>\n"
                             "<P id=\"1\">2 1 3</P>\n<P id=\"2\">2 5 0.1</P>\n"
                             "<P id=\"3\">7 1 4</P>\n</Pnts>\n<Faces>\n<F>2 3 1</F>\n</Faces>\n"
                             "</Definition>\n</Surface>\n</Surfaces>\n</LandXML>\n"));
}

TEST(Exchange, RefusesACornerThatIsNotFinite) {
  const Rows points = {{0, 0, 0}, {1, 0, 0}, io::skipped_row};
  const Triangle triangles[] = {{0, 1, 2}};
  for (const char* format : exchange_formats) {
    EXPECT_TRUE(fails([&] { exchanged({.points = points, .triangles = triangles}, format); },
                      "row 2, which is not finite", ErrorCode::invalid_argument));
  }
}

TEST(Exchange, CutsAPolygonOnlyIfItsFanCoversIt) {
  const Rows dart = {{0, 0, 0}, {2, 0, 1}, {4, 0, 0}, {2, 0, 4}};
  const std::uint32_t from_notch[] = {1, 2, 3, 0};
  const std::uint32_t from_wing[] = {0, 1, 2, 3};
  const io::Polygon polygons[] = {from_notch, from_wing};
  const Triangle fan[] = {{1, 2, 3}, {1, 3, 0}};
  for (const char* format : {"glb", "landxml"}) {
    EXPECT_EQ(exchanged({.points = dart, .polygons = std::span(polygons).first(1)}, format),
              exchanged({.points = dart, .triangles = fan}, format));
  }
  for (const char* format : exchange_formats) {
    EXPECT_TRUE(fails([&] { exchanged({.points = dart, .polygons = polygons}, format); },
                      "polygon 1 is not convex", ErrorCode::invalid_argument));
  }
}

TEST(Exchange, GlbRefusesWhatIsBeyondAFloatAndKeepsTheOlderFile) {
  const TempFolder folder;
  const Rows points = {{0, 0, 0}, {1, 0, 0}, {0, -1e39, 0}};
  const Triangle triangles[] = {{0, 2, 1}};
  const std::filesystem::path path = folder.write("a.glb", "older");
  EXPECT_TRUE(fails([&] { io::write(path, {.points = points, .triangles = triangles}); },
                    "-1e+39 is too large", ErrorCode::invalid_argument));
  EXPECT_EQ(read_file(path), "older");
}

TEST(Exchange, GlbEndsAtFourGibibytes) {
  const io::Format& glb = io::output_format(io::Content::mesh, "a.glb", "");
  // A vertex and a triangle take 12 bytes each, and 1,024 are kept for the rest.
  constexpr std::uint64_t most_items = 357'913'855;
  EXPECT_NO_THROW(io::check_mesh_size(glb, 100, most_items - 100));
  EXPECT_THROW(io::check_mesh_size(glb, 101, most_items - 100), io::Fault);
  EXPECT_THROW(io::check_mesh_size(glb, 1ULL << 62, 1ULL << 62), io::Fault);
}

TEST(Exchange, GlbThatIsTooLargeIsRefusedBeforeAnyReading) {
  const TempFolder folder;
  constexpr std::size_t count_offset = 247;
  io::Recipe recipe;
  recipe.inputs = {folder.write("a.las", patched(las_of({}), count_offset, 120'000'000ULL))};
  recipe.output = folder / "a.glb";
  EXPECT_TRUE(fails([&] { io::make(recipe); }, "more than the 4 GiB", ErrorCode::too_many_points));
  EXPECT_EQ(folder.names(), std::vector<std::string>{"a.las"});
}

}  // namespace
}  // namespace naw::test
