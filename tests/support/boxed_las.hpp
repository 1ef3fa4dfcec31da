// LAS and COPC files that say where their points are.
#pragma once

#include <algorithm>
#include <map>
#include <span>

#include "formats/laz/file.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"

namespace naw::test {

/// In the order of a LAS header.
struct HeaderBox {
  double max_x, min_x, max_y, min_y;

  /// There must be a point.
  static HeaderBox around(std::span<const io::laz::Point> points) {
    const auto [west, east] = std::ranges::minmax(points, {}, &io::laz::Point::x);
    const auto [south, north] = std::ranges::minmax(points, {}, &io::laz::Point::y);
    return {east.x * 0.01, west.x * 0.01, north.y * 0.01, south.y * 0.01};
  }
};

inline std::string boxed_las_of(std::span<const io::laz::Point> points, const HeaderBox& box) {
  constexpr std::size_t box_at = 179;
  std::string bytes = las_of(points);
  io::store(&bytes[box_at], std::array{box.max_x, box.min_x, box.max_y, box.min_y});
  return bytes;
}

/// The root has every 16th point, and the nodes two levels below it the rest. The root's page of
/// the hierarchy has only its own entry, and names a second page.
inline std::string copc_of(std::span<const io::laz::Point> points) {
  using Key = std::array<std::int32_t, 4>;
  const HeaderBox box = HeaderBox::around(points);
  const double side = std::max(box.max_x - box.min_x, box.max_y - box.min_y) + 0.01;
  const auto quarter = [&](double offset) { return static_cast<std::int32_t>(offset / side * 4); };
  std::map<Key, std::vector<io::laz::Point>> nodes;
  for (std::size_t i = 0; const io::laz::Point& p : points) {
    const Key leaf = {2, quarter(p.x * 0.01 - box.min_x), quarter(p.y * 0.01 - box.min_y), 0};
    nodes[i++ % 16 == 0 ? Key{} : leaf].push_back(p);
  }
  std::vector<io::laz::Point> ordered;
  LazOptions options;
  for (const auto& [key, own] : nodes) {
    ordered.insert(ordered.end(), own.begin(), own.end());
    options.variable_chunks.push_back(static_cast<std::uint32_t>(own.size()));
  }

  constexpr std::size_t record_header = 54, info_size = 160, entry_size = 32;
  std::string record(record_header + info_size, '\0');
  record.replace(2, 4, "copc");
  io::store(&record[18], std::array<std::uint16_t, 2>{1, info_size});
  io::store(&record[record_header],
            std::array{box.min_x + side / 2, box.min_y + side / 2, 0.0, side / 2});
  std::string las = boxed_las_of(ordered, box).insert(las_at::end, record);
  io::store(&las[las_at::points_start],
            std::array<std::uint32_t, 2>{las_at::end + record_header + info_size, 1});
  std::string file = compress_las(las, options);

  std::string pages;
  const auto add_entry = [&](const Key& key, std::uint64_t start, std::size_t size, int count) {
    pages.resize(pages.size() + entry_size);
    char* const next = io::store(io::store(&pages[pages.size() - entry_size], key), start);
    io::store(next, std::array{static_cast<std::int32_t>(size), count});
  };
  add_entry({1, 0, 0, 0}, file.size() + 2 * entry_size, (nodes.size() - 1) * entry_size, -1);
  const io::laz::File laz(laz_layout(file).value(), [] {});
  auto node = nodes.begin();
  for (const io::laz::Chunk& chunk : laz.chunks())
    add_entry(node++->first, chunk.start, chunk.length, static_cast<int>(chunk.rows));
  const std::size_t info_at = file.find("copc") - 2 + record_header;
  io::store(&file[info_at + 40], std::array<std::uint64_t, 2>{file.size(), 2 * entry_size});
  return file + pages;
}

}  // namespace naw::test
