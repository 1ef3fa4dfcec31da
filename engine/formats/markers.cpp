#include "formats/markers.hpp"

#include <algorithm>
#include <utility>

#include "formats/fault.hpp"

namespace naw::io {
namespace {

/// The first few are so usual that they need only be extreme or frequent. The others must lie far
/// from all real heights. Text often has the least float in six or seven digits.
constexpr std::array<double, MarkerWatch::marker_count> markers = {
    -9999,    -32768,     -32767,        -99999,       -999999,      -9999.9,    -9999.99,
    -999,     -999.9,     -999.99,       9999,         32767,        65535,      99999,
    -9999999, 1.70141e38, -3.4028235e38, 3.4028235e38, -3.402823e38, -3.40282e38};
constexpr std::size_t usual_markers = 5;
/// A real height seldom takes one given value in more than one row of so many.
constexpr std::uint64_t frequent_one_in = 100;

/// The least and the greatest z. Skipped rows, being NaN, lose every comparison.
std::pair<double, double> height_range(std::span<const Row> rows) {
  // Separate chains, so that no comparison waits for the one before it.
  constexpr std::size_t lanes = 4;
  std::array<double, lanes> low{};
  std::array<double, lanes> high{};
  low.fill(std::numeric_limits<double>::infinity());
  high.fill(-std::numeric_limits<double>::infinity());
  const auto take = [&](std::size_t lane, double z) {
    low[lane] = std::min(low[lane], z);
    high[lane] = std::max(high[lane], z);
  };
  for (; rows.size() >= lanes; rows = rows.subspan(lanes)) {
    take(0, rows[0][2]);
    take(1, rows[1][2]);
    take(2, rows[2][2]);
    take(3, rows[3][2]);
  }
  for (const Row& row : rows) take(0, row[2]);
  return {std::ranges::min(low), std::ranges::max(high)};
}

}  // namespace

StoredHeight::StoredHeight(double value, double step) : value_(value), reach_(step / 2) {
  constexpr double most = std::numeric_limits<float>::max();
  const bool fits_float = std::abs(value) < most * (1 + 0x1p-20);
  single_ = fits_float ? static_cast<float>(std::clamp(value, -most, most)) : value;
}

void MarkerWatch::set_step(double step) {
  for (std::size_t m = 0; m < marker_count; ++m) stored_[m] = {markers[m], step};
}

void MarkerWatch::add(std::span<const Row> rows) {
  const auto [low, high] = height_range(rows);
  std::array<std::size_t, marker_count> suspects{};
  std::size_t count = 0;
  for (std::size_t m = 0; m < marker_count; ++m) {
    if (stored_[m].may_be_within(low, high)) suspects[count++] = m;
  }
  if (count == 0) return widen(low, high);
  sift(rows, std::span(suspects).first(count));
}

void MarkerWatch::sift(std::span<const Row> rows, std::span<const std::size_t> suspects) {
  std::array<std::uint64_t, marker_count> found{};
  double low = infinity;
  double high = -infinity;
  for (const Row& row : rows) {
    const auto marker =
        std::ranges::find_if(suspects, [&](std::size_t m) { return stored_[m].is(row[2]); });
    if (marker != suspects.end()) {
      ++found[*marker];
    } else {
      low = std::min(low, row[2]);
      high = std::max(high, row[2]);
    }
  }
  for (const std::size_t m : suspects) {
    if (found[m] > 0) counts_[m] += found[m];
  }
  widen(low, high);
}

// The range soon settles, and from then on the threads only read it.
void MarkerWatch::widen(double low, double high) {
  for (double seen = low_; low < seen && !low_.compare_exchange_weak(seen, low);) {
  }
  for (double seen = high_; high > seen && !high_.compare_exchange_weak(seen, high);) {
  }
}

std::vector<MarkerWatch::Mark> MarkerWatch::marks(std::uint64_t rows) const {
  const double low = low_;
  const double high = high_;
  std::vector<Mark> found;
  for (std::size_t m = 0; m < marker_count; ++m) {
    const std::uint64_t count = counts_[m];
    const double gap = std::max(low - markers[m], markers[m] - high);
    const bool stands_out = m < usual_markers ? gap > 0 || count > rows / frequent_one_in
                                              : low <= high && gap > high - low;
    if (count > 0 && stands_out) found.push_back({markers[m], count});
  }
  return found;
}

std::vector<std::string> MarkerWatch::findings(std::uint64_t rows) const {
  std::vector<std::string> causes;
  for (const auto& [z, count] : marks(rows)) {
    causes.push_back(
        fmt::format("z is {0} in {1}, which looks like a mark for no data; `nodata={0}` leaves "
                    "such rows out",
                    z, counted(count, "row")));
  }
  return causes;
}

}  // namespace naw::io
