// What every row of a table must do: turn packed coordinates into triples of row indices.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include <naw/hull.hpp>
#include <naw/points.hpp>
#include <naw/triangulation.hpp>

namespace naw::bench {

/// Rows of `dimensions` doubles, with no gaps.
struct PointSet {
  std::vector<double> coordinates;
  std::size_t dimensions = 2;
  /// Only for the constrained table.
  std::vector<std::array<std::uint32_t, 2>> segments{};
  /// Only for the simplifying table.
  double tolerance = 0;

  [[nodiscard]] std::size_t size() const { return coordinates.size() / dimensions; }
  [[nodiscard]] double x(std::size_t row) const { return coordinates[row * dimensions]; }
  [[nodiscard]] double y(std::size_t row) const { return coordinates[row * dimensions + 1]; }
  [[nodiscard]] Points2 xy() const {
    return {coordinates.data(), size(), dimensions * sizeof(double)};
  }
  /// Only for three dimensions.
  [[nodiscard]] Points3 xyz() const { return {coordinates.data(), size()}; }
};

inline PointSet pack(std::span<const std::array<double, 3>> cloud, std::size_t dimensions) {
  PointSet set{.coordinates = {}, .dimensions = dimensions};
  set.coordinates.reserve(cloud.size() * dimensions);
  for (const auto& point : cloud) {
    set.coordinates.insert(set.coordinates.end(), point.data(), point.data() + dimensions);
  }
  return set;
}

/// Owns a mesh that has no row indices, and finds them when it is called, with the clock stopped.
using UnindexedMesh = std::function<std::span<const Triangle>()>;

/// A peer's planar triangles may be wound either way.
using Output = std::variant<std::vector<Triangle>, Triangulation, Hull, UnindexedMesh>;

inline std::span<const Triangle> triangles_of(const Output& output) {
  if (const auto* mesh = std::get_if<Triangulation>(&output)) return mesh->triangles();
  if (const auto* hull = std::get_if<Hull>(&output)) return hull->triangles();
  if (const auto* find_rows = std::get_if<UnindexedMesh>(&output)) return (*find_rows)();
  return std::get<std::vector<Triangle>>(output);
}

/// The work that is timed. It reports failure by throwing.
using Call = std::function<Output(const PointSet&)>;

struct SetResult {
  std::span<const Triangle> triangles;
  /// Seconds from the start of the work on this set to its end.
  double latency = 0;
};

/// Looks at a batch's results, in order, with the clock stopped.
using Inspect = std::function<void(std::span<const SetResult>)>;

/// Timed work on all the sets at once. It shows its results, and then frees them.
using BatchCall = std::function<void(std::span<const PointSet>, const Inspect&)>;

/// Ends the id of each row that goes without huge pages.
inline constexpr const char* small_pages_suffix = "-small-pages";

struct Contender {
  /// The short name in options and records.
  std::string id;
  std::string label;
  /// A peer's version and settings, or why it is absent.
  std::string about;
  /// Makes the call for sets of the given size, untimed, in the process that will run it.
  /// Empty if the contender is absent.
  std::function<Call(std::size_t size)> prepare = {};
  /// Smaller sets are left out of this row.
  std::size_t least_size = 0;
  /// The threads given to one of our own rows; 0 for a peer.
  unsigned threads = 0;
  /// One of our own rows that is known to be quadratic on some shapes: a timeout is no fault.
  bool may_time_out = false;
  /// If set, a sample is one such call, instead of one of `prepare`'s on each set.
  std::function<BatchCall(std::size_t size)> prepare_batch = {};
  /// The threads that share a peer's calls.
  unsigned loop_threads = 1;
  /// False for the floor, which leaves nothing to check.
  bool has_result = true;

  [[nodiscard]] bool is_peer() const { return threads == 0; }
  [[nodiscard]] bool has_small_pages() const { return id.ends_with(small_pages_suffix); }
};

inline std::string with_threads(const std::string& label, unsigned threads) {
  return label + ", " + std::to_string(threads) + (threads == 1 ? " thread" : " threads");
}

/// A `prepare` for a contender that keeps nothing between calls.
inline auto stateless(Call call) {
  return [call = std::move(call)](std::size_t) { return call; };
}

}  // namespace naw::bench
