// Heights that stand for no data.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "formats/row.hpp"

namespace naw::io {

/// The heights that stand for a value in a file, which holds it as nearly as its type allows.
class StoredHeight {
 public:
  StoredHeight() = default;
  /// `step` is that of a format which rounds its heights to one, or else 0.
  StoredHeight(double value, double step);

  [[nodiscard]] bool is(double z) const { return std::abs(z - value_) <= reach_ || z == single_; }
  /// True at least if is(z) for some z from `low` to `high`.
  [[nodiscard]] bool may_be_within(double low, double high) const {
    return (low - value_ <= reach_ && value_ - high <= reach_) ||
           (low <= single_ && single_ <= high);
  }

 private:
  double value_ = 0;
  double reach_ = 0;
  double single_ = 0;
};

/// Watches a file's heights for the customary marks of no data. It keeps only counts and extremes,
/// so its findings depend on neither the batches nor their order.
class MarkerWatch {
 public:
  MarkerWatch() { set_step(0); }
  /// Comes before any rows.
  void set_step(double step);
  /// From any thread.
  void add(std::span<const Row> rows);
  struct Mark {
    double z;
    std::uint64_t count;
  };
  /// The markers that stand out, in a file of so many rows.
  [[nodiscard]] std::vector<Mark> marks(std::uint64_t rows) const;
  /// The cause of a warning for each of them, in a file of points.
  [[nodiscard]] std::vector<std::string> findings(std::uint64_t rows) const;

  static constexpr std::size_t marker_count = 20;

 private:
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  void sift(std::span<const Row> rows, std::span<const std::size_t> suspects);
  void widen(double low, double high);

  std::array<StoredHeight, marker_count> stored_;
  std::array<std::atomic<std::uint64_t>, marker_count> counts_{};
  /// The range of all the other heights.
  std::atomic<double> low_ = infinity;
  std::atomic<double> high_ = -infinity;
};

}  // namespace naw::io
