#include "formats/text/census.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace naw::io {

void Census::add(std::span<const Row> rows) {
  for (Row row : rows) {
    if (y_first_) std::swap(row[0], row[1]);
    if (rows_ == 0) first_ = row;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      whole_[axis] = whole_[axis] && !(row[axis] > std::floor(row[axis]));
    }
    stays_below_first_ = stays_below_first_ && (rows_ == 0 || row[0] + 1 < first_[0]);
    if (may_be_ids_ && !is_skipped(row)) note_id(row[0]);
    ++rows_;
  }
}

void Census::note_id(double x) {
  may_be_ids_ = whole_[0] && x >= 0;
  counts_up_ = counts_up_ && x - static_cast<double>(rows_) == first_[0];
  ids_.push_back(x);
  // So that a grid's columns, which soon repeat, are not all kept.
  if (std::has_single_bit(ids_.size())) seek_repeats();
}

void Census::seek_repeats() {
  if (!may_be_ids_) return;
  std::ranges::sort(ids_);
  may_be_ids_ = std::ranges::adjacent_find(ids_) == ids_.end();
}

bool Census::x_looks_like_ids() {
  if (whole_[1] && !counts_up_) return false;
  seek_repeats();
  return may_be_ids_ && ids_.size() >= 3;
}

bool Census::starts_like_count() const {
  return rows_ >= 4 && first_ == Row{static_cast<double>(rows_ - 1), 2, 0} &&
         (!whole_[0] || stays_below_first_);
}

}  // namespace naw::io
