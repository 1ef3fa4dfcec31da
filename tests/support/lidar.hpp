// LAS files of given points.
#pragma once

#include <random>
#include <span>

#include "support/laz_samples.hpp"

namespace naw::test {

/// In hundredths, in point format 1 or 6.
inline std::string las_of(std::span<const io::laz::Point> points, unsigned format = 6) {
  const bool wide = format >= 6;
  const std::size_t size = wide ? 30 : 28;
  std::string bytes = generated_las_header(format, size, points.size());
  for (const io::laz::Point& point : points) {
    std::string record(size, '\0');
    io::store(record.data(), std::array{point.x, point.y, point.z});
    record[14] = static_cast<char>(point.return_number | point.return_count << (wide ? 4 : 3));
    record[15] =
        static_cast<char>(wide ? point.withheld << 2 : point.withheld << 7 | point.classification);
    if (wide) record[16] = static_cast<char>(point.classification);
    bytes += record;
  }
  return bytes;
}

/// Scattered over 100 by 100, in classes 1 to 3. A few are withheld, and a few share a place.
inline std::vector<io::laz::Point> lidar_points(std::size_t count, unsigned seed = 1) {
  std::mt19937 random(seed);
  const auto below = [&](unsigned limit) { return static_cast<std::uint8_t>(random() % limit); };
  const auto coordinate = [&] { return static_cast<std::int32_t>(random() % 10'000); };
  std::vector<io::laz::Point> points;
  while (points.size() < count) {
    io::laz::Point point{coordinate(), coordinate(), coordinate(), below(3), below(50) == 0, 1, 1};
    point.classification += 1;
    point.return_count += below(3);
    point.return_number += below(point.return_count);
    if (below(40) == 0 && !points.empty()) {
      point.x = points.back().x;
      point.y = points.back().y;
    }
    points.push_back(point);
  }
  return points;
}

}  // namespace naw::test
