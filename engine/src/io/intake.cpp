#include "io/intake.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "io/fault.hpp"

namespace naw::io {

void Intake::begin(bool has_z, double z_step) {
  has_z_ = has_z;
  z_step_ = std::abs(z_step);
}

void Intake::expect(std::uint64_t rows) {
  if (std::exchange(expected_, true) || this->rows() > 0) return;
  job_.control().expect(rows);
  sink_.expect(rows);
}

void Intake::add(std::span<Row> rows) {
  flush();
  put(passed_, rows);
}

void Intake::flush() {
  put(passed_, pending_);
  pending_.clear();
}

// The file holds the value as nearly as its type allows.
bool Intake::is_no_data(double z) const {
  constexpr double most = std::numeric_limits<float>::max();
  const double value = *options_.nodata;
  const bool fits_float = std::abs(value) < most * (1 + 0x1p-20);
  return std::abs(z - value) <= z_step_ / 2 ||
         (fits_float && z == static_cast<float>(std::clamp(value, -most, most)));
}

void Intake::put(std::uint64_t first_row, std::span<Row> rows) {
  if (rows.empty()) return;
  if (options_.nodata) {
    if (!has_z_) refuse("`nodata` is a height, but there is no z");
    std::ranges::replace_if(rows, [&](const Row& row) { return is_no_data(row[2]); }, skipped_row);
  }
  sink_.take(first_row, rows, static_cast<std::size_t>(std::ranges::count_if(rows, is_skipped)));
  passed_ += rows.size();
  job_.control().advance(rows.size());
}

}  // namespace naw::io
