// What is left out while a file is read.
#include <cmath>
#include <functional>

#include <naw/engine.hpp>

#include "formats/failure.hpp"
#include "formats/samples.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"

namespace naw::test {
namespace {

using io::laz::Point;

TEST(Filters, SkipTheSameRowsOfLasAndLaz) {
  const std::vector<Point> points = lidar_points(3000);
  const std::int32_t void_z = points[5].z;
  const std::pair<io::ReadOptions, std::function<bool(const Point&)>> cases[] = {
      {{}, [](const Point& p) { return !p.withheld; }},
      {{.keep_withheld = true}, [](const Point&) { return true; }},
      {{.classes = {2, 3}}, [](const Point& p) { return !p.withheld && p.classification != 1; }},
      {{.drop_classes = {2}}, [](const Point& p) { return !p.withheld && p.classification != 2; }},
      {{.classes = {2, 3}, .drop_classes = {3}, .keep_withheld = true},
       [](const Point& p) { return p.classification == 2; }},
      {{.returns = io::Returns::first},
       [](const Point& p) { return !p.withheld && p.return_number == 1; }},
      {{.returns = io::Returns::last},
       [](const Point& p) { return !p.withheld && p.return_number == p.return_count; }},
      {{.nodata = void_z / 100.0 + 1e-9},
       [&](const Point& p) { return !p.withheld && p.z != void_z; }},
  };
  for (const unsigned format : {1, 6}) {
    const std::string las = las_of(points, format);
    for (const std::string& bytes : {las, compress_las(las, {.chunk_size = 700})}) {
      for (const auto& [options, keeps] : cases) {
        const io::Cloud cloud = io::parse(bytes, "in", options);
        ASSERT_EQ(cloud.points.size(), points.size());
        for (std::size_t row = 0; row < points.size(); ++row) {
          const Point& p = points[row];
          const std::array expected = {p.x * 0.01, p.y * 0.01, p.z * 0.01};
          ASSERT_TRUE(keeps(p) ? cloud.points[row] == expected : std::isnan(cloud.points[row][2]))
              << "row " << row;
        }
        EXPECT_EQ(cloud.skipped, points.size() - std::ranges::count_if(points, keeps));
      }
    }
  }
}

TEST(Filters, TakeUnnumberedReturnsForBothFirstAndLast) {
  const std::string las = las_of(std::vector<Point>{{1, 2, 3, 0, 0, 0, 0}});
  for (const io::Returns returns : {io::Returns::first, io::Returns::last}) {
    EXPECT_EQ(io::parse(las, "in", {.returns = returns}).skipped, 0U);
  }
}

TEST(Filters, FindNoDataInEveryFormat) {
  for (const auto& [name, format, bytes] : samples()) {
    const io::Cloud cloud = io::parse(bytes, "in." + format, {.nodata = -9});
    EXPECT_EQ(cloud.skipped, 1U) << name;
    EXPECT_TRUE(std::isnan(cloud.points.at(2)[0])) << name;
  }
  const std::string floats =
      npy_file("'<f4'", "(2, 3)", false,
               packed(0.F, 0.F, -999.9F, 1.F, 1.F, -std::numeric_limits<float>::max()));
  EXPECT_EQ(io::parse(floats, "in", {.nodata = -999.9}).skipped, 1U);
  EXPECT_EQ(io::parse(floats, "in", {.nodata = -3.4028235e38}).skipped, 1U);
  EXPECT_TRUE(refused("1 2\n3 4\n", "there is no z", ErrorCode::bad_file, {.nodata = 0}));
}

TEST(Filters, ForLidarAreRefusedElsewhere) {
  EXPECT_TRUE(refused("1 2\n", "ReadOptions::drop_classes, which is for LAS", ErrorCode::bad_file,
                      {.drop_classes = {7}}));
  EXPECT_TRUE(refused("1 2\n", "ReadOptions::returns, which is for LAS", ErrorCode::bad_file,
                      {.returns = io::Returns::last}));
}

TEST(Reading, ReportsProgressAndStops) {
  const std::string las = las_of(lidar_points(30'000));
  std::string text;
  for (int row = 0; row < 40'000; ++row) text += std::to_string(row) + ".5 1.25 3\n";
  for (const std::string& bytes : {las, compress_las(las), text}) {
    std::vector<double> seen;
    (void)io::parse(bytes, "in", {},
                    {.progress = [&](const Progress& p) { seen.push_back(p.fraction); }});
    EXPECT_TRUE(std::ranges::is_sorted(seen));
    EXPECT_GT(seen.size(), 4U);
    EXPECT_EQ(seen.back(), 1);

    std::stop_source stop;
    const auto cancel = [&](const Progress& p) { p.fraction > 0.1 && stop.request_stop(); };
    EXPECT_TRUE(fails(
        [&] {
          return io::parse(bytes, "in", {}, {.stop_token = stop.get_token(), .progress = cancel});
        },
        "cancelled", ErrorCode::cancelled));
  }
}

}  // namespace
}  // namespace naw::test
