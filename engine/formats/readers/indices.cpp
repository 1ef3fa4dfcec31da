// Index text: one triangle or segment a line, as zero-based rows.
#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/readers/readers.hpp"
#include "formats/text/cells.hpp"
#include "formats/text/decode.hpp"
#include "formats/text/number.hpp"

namespace naw::io {
namespace {

/// Any spelling of a whole number is taken: NumPy saves 7 as 7.000000000000000000e+00.
std::uint32_t parse_index(const Text& text, std::string_view cell) {
  const std::optional<std::size_t> row = parse_whole(cell);
  if (!row || *row >= max_points) text.refuse_at(cell, excerpt(cell) + " is not a row index");
  return static_cast<std::uint32_t>(*row);
}

char delimiter_of(std::string_view line) {
  const std::size_t at = line.find_first_of(",;#");
  return at == line.npos || line[at] == '#' ? ' ' : line[at];
}

/// Such as "from,to".
bool names_columns(const Cells& cells) {
  return std::ranges::all_of(
      cells, [](std::string_view cell) { return !cell.empty() && is_letter(cell[0]); });
}

/// Calls take(rows, line number) for each line. `noun` is what one stands for. A count, or the
/// names of the columns, may come first.
template <std::size_t Width, class Take>
void for_each_index_line(std::string_view bytes, std::string_view noun, const Take& take) {
  const Text text(bytes);
  std::size_t count = 0;
  std::optional<std::size_t> declared;
  Cells cells;
  std::string_view rest = text.all();
  for (std::size_t number = 1; !rest.empty(); ++number) {
    const std::string_view line = text.take_line(rest);
    if (is_comment(line)) continue;
    split(line, delimiter_of(line), cells);
    cells.resize(filled_width(cells));
    if (cells.empty() || (count == 0 && cells.size() == Width && names_columns(cells))) continue;
    if (cells.size() == 1 && count == 0 && !declared) {
      declared = parse_whole(cells[0]);
      if (declared) continue;
    }
    if (cells.size() != Width)
      text.refuse_at(line, fmt::format("expected {} indices, but found {}", Width, cells.size()));
    std::array<std::uint32_t, Width> rows;
    for (std::size_t k = 0; k < Width; ++k) rows[k] = parse_index(text, cells[k]);
    take(rows, number);
    ++count;
  }
  if (declared && *declared != count)
    refuse("the count line says {}, but {} follow", counted(*declared, noun), count);
}

}  // namespace

std::vector<Triangle> parse_indices(std::string_view bytes) {
  std::vector<Triangle> triangles;
  for_each_index_line<3>(bytes, "triangle", [&](const Triangle& rows, std::size_t /*line*/) {
    triangles.push_back(rows);
  });
  return triangles;
}

RowPairs parse_pairs(std::string_view bytes) {
  RowPairs pairs;
  for_each_index_line<2>(bytes, "segment", [&](const auto& rows, std::size_t line) {
    pairs.segments.push_back(rows);
    pairs.lines.push_back(line);
  });
  return pairs;
}

}  // namespace naw::io
