#include <cmath>

#include "formats/bytes.hpp"
#include "formats/failure.hpp"
#include "formats/samples.hpp"
#include "support/compatible_las.hpp"
#include "support/files.hpp"
#include "support/laz_encoder.hpp"

namespace naw::test {
namespace {

constexpr std::int32_t las_integers[2][3] = {{-35, 57, 2147483647}, {69, -2147483647 - 1, 0}};
constexpr double las_offsets[3] = {0.3, 5e6, -10};

/// Two points at scale 0.01, after a gap such as variable-length records leave.
std::string las_file(std::uint8_t minor, std::uint8_t format, std::uint16_t extra_bytes = 0) {
  constexpr std::uint16_t sizes[] = {20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};
  const std::uint16_t header = minor == 5 ? 393 : minor == 4 ? 375 : minor == 3 ? 235 : 227;
  const auto record = static_cast<std::uint16_t>(sizes[format] + extra_bytes);
  const std::uint32_t start = header + 54U;
  std::string bytes = "LASF";
  bytes.resize(start + 2 * record);
  const auto set = [&](std::size_t at, auto value) { bytes = patched(bytes, at, value); };
  set(24, std::array<std::uint8_t, 2>{1, minor});
  set(94, header);
  set(96, start);
  set(104, format);
  set(105, record);
  set(minor >= 4 ? 247 : 107, std::uint32_t{2});
  for (std::size_t axis = 0; axis < 3; ++axis) {
    set(131 + 8 * axis, 0.01);
    set(155 + 8 * axis, las_offsets[axis]);
    for (const std::size_t row : {0, 1})
      set(start + row * record + 4 * axis, las_integers[row][axis]);
  }
  return bytes;
}

TEST(Las, ReadsEveryVersionAndFormatRoundingTwice) {
  Rows expected(2);
  for (std::size_t k = 0; k < 6; ++k) {
    const std::int32_t integer = las_integers[k / 3][k % 3];
    const volatile double scaled = integer * 0.01;
    expected[k / 3][k % 3] = scaled + las_offsets[k % 3];
  }
  ASSERT_NE(expected[0][0], std::fma(las_integers[0][0], 0.01, las_offsets[0]));
  for (std::uint8_t minor = 0; minor <= 5; ++minor) {
    for (std::uint8_t format = 0; format <= 10; ++format) {
      // Content beats the extension.
      EXPECT_EQ(io::parse(las_file(minor, format), "in.obj").points, expected);
      EXPECT_EQ(io::parse(las_file(minor, format, 5), "in").points, expected);
    }
  }
}

TEST(Las, RefusesEveryTruncation) {
  for (const std::string& bytes : {las_file(2, 3), las_file(4, 6)}) {
    for (std::size_t size = 0; size < bytes.size(); ++size) {
      EXPECT_TRUE(fails([&] { return io::parse(bytes.substr(0, size), "a.las"); }, "truncated"));
    }
  }
}

TEST(Las, RefusesHeadersThatLie) {
  const std::string old = las_file(2, 1);
  const std::string wide = las_file(4, 6);
  EXPECT_TRUE(refused(patched(old, 107, 700'000'000), "promises 700000000 points"));
  EXPECT_TRUE(refused(patched(old, 107, 0), "counts 0 points, but the file holds 2"));
  EXPECT_TRUE(refused(patched(las_file(3, 1), 107, 1), "counts 1 points, but the file holds 2"));
  EXPECT_TRUE(refused(patched(wide, 247, 0), "counts 0 points, but the file holds 2"));
  EXPECT_TRUE(refused(patched(old, 107, 715'000'001), "32-bit", ErrorCode::too_many_points));
  EXPECT_TRUE(refused(patched(wide, 247, 1ULL << 63), "32-bit", ErrorCode::too_many_points));
  EXPECT_TRUE(refused(patched(wide, 107, 1), "disagree"));
  EXPECT_TRUE(refused(patched(patched(wide, 243, 1), 235, wide.size() - 1), "holds 1"));
  EXPECT_TRUE(refused(patched(old, 96, 100), "inside the header"));
  EXPECT_TRUE(refused(patched(old, 96, -1), "truncated"));
  EXPECT_TRUE(refused(patched(old, 105, std::uint16_t{0}), "too short"));
  EXPECT_TRUE(refused(patched(old, 104, '\x0b'), "point format 11"));
  EXPECT_TRUE(refused(patched(old, 25, '\x06'), "version 1.6"));
  for (const double scale : {0.0, 1e300, std::nan("")}) {
    EXPECT_TRUE(refused(patched(old, 139, scale), "y has the unusable scale"));
  }
}

constexpr std::size_t record_count_at = 100, first_length_at = 375 + 20, extended_start_at = 235,
                      extended_count_at = 243;

testing::AssertionResult is_read_with_a_warning(const std::string& bytes, bool has_system = true) {
  const io::Cloud cloud = io::parse(bytes, "in");
  const io::CoordinateSystem& system = cloud.coordinate_system;
  const bool warns =
      cloud.warnings.size() == 1 && cloud.warnings[0].find("variable-length") != std::string::npos;
  return testing::AssertionResult(
             cloud.points == sample_points && warns &&
             (!has_system || (system.geo_keys.size() == 8 && system.wkt == "PROJCS[]")))
         << testing::PrintToString(cloud.warnings) << system.wkt;
}

TEST(Las, ReadsPastMiscountedAndDamagedRecords) {
  for (const std::string& bytes : {sample("las_6"), compress_las(sample("las_6"))}) {
    EXPECT_TRUE(io::parse(bytes, "in").warnings.empty());
    for (const int count : {0, 1, 3, 6, 1000, -1}) {
      EXPECT_TRUE(is_read_with_a_warning(patched(bytes, record_count_at, count))) << count;
    }
    for (const int count : {0, 2, -1}) {
      EXPECT_TRUE(is_read_with_a_warning(patched(bytes, extended_count_at, count))) << count;
    }
    for (const std::uint64_t start : {0UL, 300UL, bytes.size() - 5, bytes.size(), ~0UL}) {
      EXPECT_TRUE(is_read_with_a_warning(patched(bytes, extended_start_at, start))) << start;
    }
    EXPECT_TRUE(
        is_read_with_a_warning(patched(bytes, first_length_at, std::uint16_t{60'000}), false));
    for (std::size_t size = bytes.rfind("LASF_Projection") - 2; size < bytes.size(); ++size) {
      EXPECT_TRUE(is_read_with_a_warning(bytes.substr(0, size), false)) << size;
    }
  }
}

TEST(Las, DamagedRecordsDoNotExcuseDoubtfulPoints) {
  const std::string bytes = sample("las_6");
  const auto start = io::load<std::uint32_t>(&bytes[96]);
  EXPECT_TRUE(refused(patched(bytes, 96, start - 2), "inside the variable-length records"));
  const std::string short_count = patched(patched(las_file(4, 6), 247, 1), extended_count_at, 1);
  EXPECT_TRUE(refused(short_count, "counts 1 points, but the file holds 2"));
}

TEST(Las, RefusesCompressionThatNoRecordDescribes) {
  EXPECT_TRUE(refused(patched(las_file(2, 1), 104, '\x81'), "no LASzip record"));
}

std::vector<std::size_t> kept_rows(const std::string& bytes, const io::ReadOptions& options) {
  const io::Cloud cloud = io::parse(bytes, "in", options);
  EXPECT_TRUE(cloud.warnings.empty());
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < cloud.points.size(); ++row) {
    if (!std::isnan(cloud.points[row][0])) rows.push_back(row);
  }
  return rows;
}

TEST(Las, Version10GivesTheClassItsWholeByteCompressedOrNot) {
  using Kept = std::vector<std::size_t>;
  std::vector<io::laz::Point> points;
  for (const int kind : {34, 2, 130, 2, 34})
    points.push_back({1, 2, 3, std::uint8_t(kind), 0, 1, 1});
  const std::string newer = patched(las_of(points, 1), las_at::legacy_count, 5);
  const std::string las = patched(newer, las_at::minor, '\0');
  for (const std::string& bytes : {las, compress_las(las)}) {
    EXPECT_EQ(kept_rows(bytes, {}), (Kept{0, 1, 2, 3, 4}));
    EXPECT_EQ(kept_rows(bytes, {.classes = {2}}), (Kept{1, 3}));
    EXPECT_EQ(kept_rows(bytes, {.classes = {34, 130}}), (Kept{0, 2, 4}));
  }
  EXPECT_EQ(kept_rows(compress_las(newer), {.classes = {2}}), (Kept{0, 1, 3, 4}));
}

TEST(Las, CompatibilityModeFiltersAsTheWideFormatDoes) {
  const std::vector<io::laz::Point> points = wide_lidar_points(300);
  const std::string wide = las_of(points, 6), las = compatible_las_of(points);
  const io::ReadOptions filters[] = {{},
                                     {.classes = {0}},
                                     {.classes = {2, 40}},
                                     {.drop_classes = {200}},
                                     {.returns = io::Returns::first},
                                     {.returns = io::Returns::last}};
  for (const std::string& bytes : {las, compress_las(las, {.chunk_size = 70, .noise = true})}) {
    for (const io::ReadOptions& filter : filters) {
      EXPECT_FALSE(kept_rows(wide, filter).empty());
      EXPECT_EQ(kept_rows(bytes, filter), kept_rows(wide, filter));
    }
  }
}

TEST(Las, CompatibilityModeNeedsItsMarkAndItsBytes) {
  const std::string las = compatible_las_of(wide_lidar_points(8));
  const io::ReadOptions filter = {.classes = {40}};
  EXPECT_TRUE(kept_rows(replaced(las, "lascompatible", "somethingelse"), filter).empty());
  const std::size_t raw_size_at = las.find("raw") - 1;
  for (const std::string& bytes : {replaced(las, "1.4 classification", "1.4 something else"),
                                   patched(las, raw_size_at, '\4')}) {
    EXPECT_FALSE(kept_rows(bytes, {}).empty());
    const io::Cloud cloud = io::parse(bytes, "in", filter);
    EXPECT_EQ(cloud.skipped, 8U);
    ASSERT_EQ(cloud.warnings.size(), 1U);
    EXPECT_NE(cloud.warnings[0].find("classes above 31"), std::string::npos);
  }
}

TEST(Las, ReadsARealSurvey) {
  const auto path = shared_data("data/las/autzen_trim.las");
  if (!path) GTEST_SKIP() << "no test data";
  const Rows points = io::read(*path).points;
  ASSERT_EQ(points.size(), 110'000U);
  EXPECT_DOUBLE_EQ(std::ranges::min(points)[0], 636001.76);
  EXPECT_TRUE(io::read(path->parent_path() / "autzen_trim_7.las").points == points);
}

}  // namespace
}  // namespace naw::test
