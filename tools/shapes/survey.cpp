#include "survey.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>

#include "formats/bytes.hpp"
#include "random.hpp"

namespace naw::shapes {
namespace {

constexpr double points_per_square_metre = 8;
constexpr double usual_tile_points = 1e6;
/// Of a strip's width, on each side.
constexpr double sidelap = 0.1;
constexpr double scale = 0.01;
constexpr std::array<double, 3> offsets = {500'000, 4'000'000, 0};

constexpr std::uint16_t header_size = 227, record_header_size = 54, point_size = 20;
constexpr std::array<std::uint16_t, 12> utm_keys = {1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32610};
constexpr std::uint32_t points_start = header_size + record_header_size + sizeof(utm_keys);

using Stored = std::array<std::int32_t, 3>;

template <class... Values>
void put(std::string& bytes, std::size_t at, Values... values) {
  char* next = &bytes[at];
  ((next = io::store(next, values)), ...);
}

void put_header(std::string& bytes, std::uint32_t count, const Stored& low, const Stored& high) {
  bytes.replace(0, 4, "LASF").replace(24, 2, "\1\2").replace(58, 3, "naw");
  put(bytes, 94, header_size, points_start, std::uint32_t{1}, std::uint8_t{0}, point_size, count,
      count);
  for (std::size_t k = 0; k < 3; ++k) {
    put(bytes, 131 + 8 * k, scale);
    put(bytes, 155 + 8 * k, offsets[k]);
    if (count > 0)
      put(bytes, 179 + 16 * k, high[k] * scale + offsets[k], low[k] * scale + offsets[k]);
  }
  bytes.replace(header_size + 2, 15, "LASF_Projection");
  put(bytes, header_size + 18, std::uint16_t{34735}, std::uint16_t{sizeof(utm_keys)});
  for (std::size_t k = 0; k < utm_keys.size(); ++k)
    put(bytes, header_size + record_header_size + 2 * k, utm_keys[k]);
}

}  // namespace

Survey::Survey(std::uint64_t count, std::uint64_t seed)
    : seed_(seed),
      side_(std::sqrt(std::max(static_cast<double>(count), 1.0) / points_per_square_metre)),
      across_(std::max<std::size_t>(
          3, std::lround(std::sqrt(static_cast<double>(count) / usual_tile_points)))) {
  constexpr int probes = 32;
  std::vector<double> dry_before = {0};
  for (std::size_t tile = 0; tile < tile_count(); ++tile) {
    const auto [west, south, width, height] = patch_of(tile);
    int dry = 0;
    for (int i = 0; i < probes * probes; ++i) {
      const auto [row, column] = std::div(i, probes);
      dry += from_lake(west + (column + 0.5) / probes * width,
                       south + (row + 0.5) / probes * height) >= 1;
    }
    dry_shares_.push_back(dry / double{probes * probes});
    dry_before.push_back(dry_before.back() + dry_shares_.back() * width);
  }
  for (const double dry : dry_before)
    starts_.push_back(std::llround(dry / dry_before.back() * static_cast<double>(count)));
}

Survey::Patch Survey::patch_of(std::size_t tile) const {
  const double size = side_ / static_cast<double>(across_);
  const std::size_t strip = tile / across_;
  const double west = std::max(0.0, (static_cast<double>(strip) - sidelap) * size);
  const double east = std::min(side_, (static_cast<double>(strip) + 1 + sidelap) * size);
  return {west, static_cast<double>(tile % across_) * size, east - west, size};
}

/// Below 1 in the lake, which is a bent oval.
double Survey::from_lake(double x, double y) const {
  const double u = (x / side_ - 0.42) / 0.25;
  const double v = (y / side_ - 0.56) / 0.13 + 0.9 * u * u - 0.5 * u;
  return u * u + v * v;
}

/// Hills, which level out towards the shore.
double Survey::ground(double x, double y) const {
  const double u = x / side_, v = y / side_;
  const double hills = side_ * (0.05 + 0.025 * std::sin(11 * u + 3 * v) * std::sin(9 * v - 4 * u) +
                                0.006 * std::sin(31 * u - 23 * v + 3 * std::sin(19 * v)));
  return 100 + (1 - 1 / std::sqrt(from_lake(x, y))) * hills;
}

std::string Survey::name_of(std::size_t tile) const {
  char name[64];
  std::snprintf(name, sizeof name, "strip%04zu_%04zu.las", tile / across_, tile % across_);
  return name;
}

std::string Survey::las_of(std::size_t tile) const {
  const auto count = static_cast<std::uint32_t>(starts_[tile + 1] - starts_[tile]);
  const auto [west, south, width, height] = patch_of(tile);
  // The scan is a little too short, and starts over, so that it leaves no gap at its end.
  const double pulses = std::max(0.99 * count / std::max(dry_shares_[tile], 1e-9), 1.0);
  const double lines = std::ceil(std::sqrt(pulses * height / width));
  Random random(Random(seed_).bits() + Random(tile).bits());
  std::string bytes(points_start + std::size_t{count} * point_size, '\0');
  Stored low, high;
  low.fill(std::numeric_limits<std::int32_t>::max());
  high.fill(std::numeric_limits<std::int32_t>::min());
  for (std::size_t pulse = 0, row = 0; row < count; ++pulse) {
    const double scanned =
        std::fmod((static_cast<double>(pulse) + random.unit()) / pulses, 1) * lines;
    const double x = west + (scanned - std::floor(scanned)) * width;
    const double y = south + (std::floor(scanned) + random.unit()) / lines * height;
    if (from_lake(x, y) < 1) continue;
    const bool is_tree = random.below(4) == 0;
    const double z = ground(x, y) + (is_tree ? random.between(2, 20) : 0);
    Stored stored;
    for (std::size_t k = 0; k < 3; ++k) {
      stored[k] = static_cast<std::int32_t>(std::lround(std::array{x, y, z}[k] / scale));
      low[k] = std::min(low[k], stored[k]);
      high[k] = std::max(high[k], stored[k]);
    }
    constexpr std::uint8_t only_return = 1 | 1 << 3;
    put(bytes, points_start + row++ * point_size, stored[0], stored[1], stored[2], std::uint16_t{0},
        only_return, static_cast<std::uint8_t>(is_tree ? 5 : 2));
  }
  put_header(bytes, count, low, high);
  return bytes;
}

}  // namespace naw::shapes
