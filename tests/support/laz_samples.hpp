// LAS files to compress, and just enough of a LAS reader to reach the LAZ decoder.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "formats/bytes.hpp"
#include "formats/laz/layout.hpp"
#include "formats/laz/point.hpp"

namespace naw::test {

/// Byte offsets in a LAS 1.4 header.
namespace las_at {
constexpr std::size_t major = 24, minor = 25, header_size = 94, points_start = 96,
                      record_count = 100, format = 104, record_size = 105, legacy_count = 107,
                      scale = 131, extended_start = 235, extended_count = 243, count = 247,
                      by_return = 255, end = 375;
}

enum class Motion {
  erratic,  ///< Steps of every size, which wrap around; all else changes often.
  steady,   ///< Equal steps in x and y; all else is constant.
};

struct GeneratedLas {
  std::string bytes;
  std::vector<io::laz::Point> points;
};

inline io::laz::Point point_of_record(const char* record, unsigned format) {
  const auto bits = [&](std::size_t at, unsigned first, unsigned count) {
    return static_cast<std::uint8_t>((io::load<std::uint8_t>(record + at) >> first) %
                                     (1U << count));
  };
  const auto [x, y, z] = io::load<std::array<std::int32_t, 3>>(record);
  if (format >= 6) return {x, y, z, bits(16, 0, 8), bits(15, 2, 1), bits(14, 0, 4), bits(14, 4, 4)};
  return {x, y, z, bits(15, 0, 5), bits(15, 7, 1), bits(14, 0, 3), bits(14, 3, 3)};
}

inline std::string generated_las_header(unsigned format, std::size_t record_size,
                                        std::size_t count) {
  std::string header = "LASF";
  header.resize(las_at::end);
  header[las_at::major] = 1;
  header[las_at::minor] = 4;
  header[las_at::format] = static_cast<char>(format);
  io::store<std::uint16_t>(&header[las_at::header_size], las_at::end);
  io::store<std::uint32_t>(&header[las_at::points_start], las_at::end);
  io::store(&header[las_at::record_size], static_cast<std::uint16_t>(record_size));
  io::store<std::uint64_t>(&header[las_at::count], count);
  for (std::size_t axis = 0; axis < 3; ++axis) io::store(&header[las_at::scale + 8 * axis], 0.01);
  return header;
}

inline void move_record(std::string& record, Motion motion, std::mt19937& random) {
  const auto step = [&](std::size_t axis, std::uint64_t by) {
    char* field = &record[4 * axis];
    io::store(field, static_cast<std::uint32_t>(io::load<std::uint32_t>(field) + by));
  };
  if (motion == Motion::steady) {
    step(0, 3);
    step(1, 5);
    return;
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto size = random() % 34;
    const std::uint64_t length = size == 33 ? 1U << 31 : std::uint64_t{random()} >> size;
    step(axis, random() % 2 == 0 ? length : -length);
  }
  for (std::size_t at = 12; at < record.size(); ++at) {
    if (random() % (at < 18 ? 3 : 12) == 0) record[at] = static_cast<char>(random());
  }
}

/// The same arguments give the same file.
inline GeneratedLas generate_las(unsigned format, std::size_t count, std::size_t extra_bytes = 0,
                                 Motion motion = Motion::erratic) {
  constexpr std::array<std::size_t, 11> sizes = {20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};
  std::mt19937 random(format);
  std::string record(sizes.at(format) + extra_bytes, '\0');
  std::ranges::generate(record, [&] { return static_cast<char>(random()); });
  GeneratedLas sample{generated_las_header(format, record.size(), count), {}};
  for (std::size_t row = 0; row < count; ++row) {
    move_record(record, motion, random);
    sample.bytes += record;
    sample.points.push_back(point_of_record(record.data(), format));
  }
  return sample;
}

/// None if the bytes have no header or no LASzip record. Nothing else is checked.
inline std::optional<io::laz::Layout> laz_layout(std::string_view file) {
  constexpr std::size_t user_to_length = 18, user_to_payload = 52;
  const std::size_t user = file.find("laszip encoded");
  if (user == file.npos || user + user_to_payload > file.size()) return {};
  if (file.size() < las_at::count + sizeof(std::uint64_t)) return {};
  const std::uint64_t legacy = io::load<std::uint32_t>(&file[las_at::legacy_count]);
  const auto wide = file[las_at::minor] >= 4 ? io::load<std::uint64_t>(&file[las_at::count]) : 0;
  const auto length = io::load<std::uint16_t>(&file[user + user_to_length]);
  return io::laz::Layout{.file = file,
                         .laszip_record = file.substr(user + user_to_payload, length),
                         .format = io::load<std::uint8_t>(&file[las_at::format]) % 64U,
                         .record_size = io::load<std::uint16_t>(&file[las_at::record_size]),
                         .count = wide != 0 ? wide : legacy,
                         .points_start = io::load<std::uint32_t>(&file[las_at::points_start])};
}

}  // namespace naw::test
