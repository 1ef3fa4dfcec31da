// Leica's PTX: for each scan its columns and rows, the scanner's position and axes, a 4 x 4 matrix
// into the common frame, and a line for each cell of the grid.
#include <algorithm>

#include "formats/fault.hpp"
#include "formats/readers/binary.hpp"
#include "formats/readers/readers.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

/// The numbers in each line of a scan's header.
constexpr std::size_t ptx_widths[] = {1, 1, 3, 3, 3, 3, 4, 4, 4, 4};

/// The images of the three axes, and then of the origin.
using PtxPose = std::array<Row, 4>;
constexpr PtxPose unmoved = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}}};

PtxPose take_ptx_lines(const Text& text, std::string_view& rest, std::size_t width,
                       const ReadOptions& options) {
  const RowRules rules = blank_separated({0, 1, 2}, width, width, {.decimal = options.decimal});
  PtxPose pose;
  for (Row& row : pose) {
    const Cells words = take_words(text, rest);
    if (words.empty()) refuse("truncated: the file ends inside the header of a scan");
    try {
      row = parse_row(text, {words[0].begin(), words.back().end()}, words, rules);
    } catch (const Fault& fault) {
      if (fault.code != ErrorCode::non_finite) throw;
      text.refuse_at(words[0], "the scan's pose is not finite");
    }
  }
  return pose;
}

Row posed(const Row& point, const PtxPose& pose) {
  Row moved;
  for (std::size_t k = 0; k < 3; ++k) {
    moved[k] = point[0] * pose[0][k] + point[1] * pose[1][k] + point[2] * pose[2][k] + pose[3][k];
  }
  return moved;
}

void read_ptx_scan(const Text& text, std::string_view& rest, Intake& intake) {
  const ReadOptions& options = intake.options();
  const std::size_t columns = take_count_line(text, rest, "a scan's columns");
  const std::size_t count = capped_product(columns, take_count_line(text, rest, "a scan's rows"));
  check_point_count(count);
  take_ptx_lines(text, rest, 3, options);  // The matrix says the same.
  const PtxPose pose = take_ptx_lines(text, rest, 4, options);
  const RowRules rules = blank_separated({0, 1, 2}, 4, any_width, options);
  const auto parse_line = [&](std::string_view line, Cells& cells) -> std::optional<Row> {
    split(line, ' ', cells);
    if (cells.empty() || is_comment(line)) return {};
    const Row point = parse_row(text, line, cells, rules);
    // A cell with no return is at the scanner itself.
    if (point == Row{} || !is_finite(point)) return skipped_row;
    const Row moved = pose == unmoved ? point : posed(point, pose);
    if (!is_finite(moved)) text.refuse_at(line, "the scan's pose moves this point to infinity");
    return moved;
  };
  read_lines(text, take_rows(text, rest, count, "points"), parse_line, intake);
}

}  // namespace

bool is_ptx(Opening lines) {
  const auto fits = [](const Cells& words, std::size_t width) { return words.size() == width; };
  return lines.size() >= std::size(ptx_widths) && parse_whole(lines[0][0]) &&
         std::ranges::equal(lines.first(std::size(ptx_widths)), ptx_widths, fits);
}

void read_ptx(std::string_view bytes, Intake& intake) {
  const Text text(bytes);
  intake.begin(true);
  for (std::string_view rest = text.all(); !peek_words(text, rest).empty();) {
    read_ptx_scan(text, rest, intake);
  }
}

}  // namespace naw::io
