#include "formats/intake.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/fault.hpp"

namespace naw::io {

void Intake::begin(bool has_z, double z_step) {
  has_z_ = has_z;
  no_data_ = {options_.nodata.value_or(0), std::abs(z_step)};
  markers_.set_step(std::abs(z_step));
}

void Intake::expect(std::uint64_t rows) {
  if (std::exchange(expected_, true) || this->rows() > 0) return;
  job_.control().expect(rows);
  sink_.expect(rows);
  if (ground_ != nullptr) ground_->sink.expect(rows);
}

void Intake::add(std::span<Row> rows) {
  flush();
  put(passed_, rows);
}

void Intake::flush() {
  put(passed_, pending_);
  pending_.clear();
}

void Intake::finish() {
  flush();
  for (std::string& cause : markers_.findings(rows())) warn(std::move(cause));
}

void Intake::skip_no_data(std::span<Row> rows) const {
  if (!options_.nodata) return;
  if (!has_z_) refuse("`nodata` is a height, but there is no z");
  std::ranges::replace_if(rows, [&](const Row& row) { return no_data_.is(row[2]); }, skipped_row);
}

void Intake::put_ground(std::uint64_t first_row, std::span<Row> rows) const {
  skip_no_data(rows);
  const auto skipped = static_cast<std::size_t>(std::ranges::count_if(rows, is_skipped));
  ground_->sink.take(first_row, rows, skipped);
}

void Intake::put(std::uint64_t first_row, std::span<Row> rows) {
  if (rows.empty()) return;
  skip_no_data(rows);
  if (has_z_) markers_.add(rows);
  sink_.take(first_row, rows, static_cast<std::size_t>(std::ranges::count_if(rows, is_skipped)));
  passed_ += rows.size();
  job_.control().advance(rows.size());
}

}  // namespace naw::io
