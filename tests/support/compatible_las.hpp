// LAS files in LASzip's compatibility mode.
#pragma once

#include <span>

#include "formats/samples.hpp"
#include "support/lidar.hpp"

namespace naw::test {

inline std::string extra_attribute(char type, char options, const std::string& name) {
  std::string attribute = packed('\0', '\0', type, options) + name;
  attribute.resize(192);
  return attribute;
}

/// Point format 1, for points whose classes and returns need format 6. Eleven extra bytes of other
/// attributes come before the two that hold the rest.
inline std::string compatible_las_of(std::span<const io::laz::Point> points) {
  const std::string attributes = extra_attribute(0, 3, "raw") +
                                 extra_attribute(23, 0, "three shorts") +
                                 extra_attribute(4, 0, "LAS 1.4 scan angle") +
                                 extra_attribute(1, 0, "LAS 1.4 extended returns") +
                                 extra_attribute(1, 0, "LAS 1.4 classification");
  const std::string records = las_record("lascompatible", 22204, std::string(156, 0), false) +
                              las_record("LASF_Spec", 4, attributes, false);
  std::string bytes = generated_las_header(1, 28 + 13, points.size()) + records;
  bytes = patched(bytes, las_at::points_start, static_cast<std::uint32_t>(bytes.size()));
  bytes = patched(bytes, las_at::record_count, 2);
  for (const io::laz::Point& point : points) {
    io::laz::Point old = point;
    if (point.classification > 31) old.classification = 0;
    old.return_number = std::min<std::uint8_t>(point.return_number, 7);
    old.return_count = std::min<std::uint8_t>(point.return_count, 7);
    const int more_returns =
        (point.return_number - old.return_number) * 16 + point.return_count - old.return_count;
    bytes += las_of({&old, 1}, 1).substr(las_at::end) + std::string(11, 'e');
    bytes += packed(static_cast<char>(more_returns),
                    static_cast<char>(point.classification - old.classification));
  }
  return bytes;
}

/// In classes 0, 2, 40 and 200, with up to 15 returns.
inline std::vector<io::laz::Point> wide_lidar_points(std::size_t count) {
  constexpr std::uint8_t classes[] = {40, 0, 2, 200};
  std::vector<io::laz::Point> points = lidar_points(count);
  for (std::size_t k = 0; k < count; ++k) {
    points[k].classification = classes[k % 4];
    points[k].return_count = static_cast<std::uint8_t>(15 - k % 15);
    points[k].return_number = static_cast<std::uint8_t>(1 + k / 3 % points[k].return_count);
  }
  return points;
}

}  // namespace naw::test
