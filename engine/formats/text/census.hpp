#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "formats/row.hpp"

namespace naw::io {

/// What only all of a table's rows can show about its columns, gathered as they pass in order.
class Census {
 public:
  /// If y comes first in the file, it is what "x" means here.
  explicit Census(bool y_first = false) : y_first_(y_first) {}

  void add(std::span<const Row> rows);

  [[nodiscard]] bool is_whole(std::size_t axis) const { return whole_[axis]; }
  /// Whether x is more like a point number: whole and never repeated, and either counting up by one
  /// or beside a y that has fractions.
  [[nodiscard]] bool x_looks_like_ids();
  /// Whether a first row such as "100 2" is more like the count and dimension of the others.
  [[nodiscard]] bool starts_like_count() const;

 private:
  void note_id(double x);
  void seek_repeats();

  bool y_first_;
  std::size_t rows_ = 0;
  Row first_{};
  std::array<bool, 3> whole_ = {true, true, true};
  bool counts_up_ = true;
  bool stays_below_first_ = true;
  bool may_be_ids_ = true;
  /// Every x, for as long as they may be.
  std::vector<double> ids_;
};

}  // namespace naw::io
