// What follows the points that a header counts. Where that is not what the header promises, the
// points are read with a warning if they are surely whole, and refused if not.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "formats/intake.hpp"
#include "formats/text/cells.hpp"
#include "formats/text/decode.hpp"

namespace naw::io {

using RowTest = std::function<bool(const Cells& words)>;

/// The rows, such as faces, that a header promises after the points.
struct Sequel {
  std::uint64_t rows = 0;
  /// Whether a row could be a point, and whether the first of the sequel. Needed if it has rows.
  RowTest is_point{};
  RowTest is_first{};
};

/// Checks all of `text` after `points`, which are whole lines of it.
void check_rows_after(const Text& text, std::string_view points, const Sequel& sequel,
                      Intake& intake);

/// Checks the `rest` of a binary file that should end with its `count` records of `size` bytes.
void check_bytes_after(std::string_view rest, std::uint64_t count, std::uint64_t size,
                       Intake& intake);

bool is_padding(std::string_view bytes);

/// Fails for `bytes` more than the header counts, which cast doubt on the points.
[[noreturn]] void refuse_surplus(std::uint64_t bytes);

}  // namespace naw::io
