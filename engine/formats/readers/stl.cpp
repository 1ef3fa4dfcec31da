// STL, binary and ASCII. Each corner of each facet is a row, so shared corners repeat.
#include <algorithm>

#include "formats/ascii.hpp"
#include "formats/bytes.hpp"
#include "formats/fault.hpp"
#include "formats/readers/binary.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/sequel.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

/// 80 bytes of anything and a count; then for each facet a normal, three corners and two bytes.
constexpr std::size_t stl_count_at = 80, stl_facets_at = 84, stl_facet_size = 50;

std::uint64_t stl_count(std::string_view bytes) {
  return load<std::uint32_t>(&bytes[stl_count_at]);
}

/// A binary file may start with "solid" too, but has a zero in its count or its first facet.
bool starts_like_binary_stl(std::string_view bytes) {
  return bytes.substr(0, stl_facets_at + stl_facet_size).find('\0') != bytes.npos;
}

void read_binary_stl(std::string_view bytes, Intake& intake) {
  std::string_view rest = bytes;
  take_records(rest, stl_facets_at, 1, "header bytes");
  const std::uint64_t count = stl_count(bytes);
  const std::string_view facets = take_records(rest, count, stl_facet_size, "facets");
  check_bytes_after(rest, count, stl_facet_size, intake);
  check_point_count(3 * count);
  intake.begin(true);
  intake.expect(3 * count);
  for (std::size_t at = 0; at < facets.size(); at += stl_facet_size) {
    const auto number = [&](std::size_t k) { return load<float>(&facets[at + k * sizeof(float)]); };
    for (const std::size_t k : {3, 6, 9}) {
      add_point(intake, {number(k), number(k + 1), number(k + 2)}, intake.options().skip_invalid);
    }
  }
}

/// The only sign that an ASCII file is whole is its last line.
void require_endsolid(const Text& text) {
  for (std::string_view head = trim(text.all()); !head.empty();) {
    const std::string_view line = head.substr(head.rfind('\n') + 1);
    const Cells words = peek_words(text, line);
    if (!words.empty() && lower_case(words[0]).starts_with("endsolid")) return;
    if (words.size() > 1 && is_word(words[0], "end") && is_word(words[1], "solid")) return;
    if (!words.empty()) break;
    head = trim(head.substr(0, head.size() - line.size()));
  }
  refuse("truncated: an ASCII STL file ends in 'endsolid', but this does not");
}

void read_ascii_stl(const Text& text, Intake& intake) {
  const RowRules rules = blank_separated({1, 2, 3}, 4, 4, intake.options());
  const auto parse_line = [&](std::string_view line, Cells& cells) -> std::optional<Row> {
    constexpr std::string_view keys[] = {"facet", "outer", "endloop", "endfacet", "color"};
    split(line, ' ', cells);
    if (cells.empty() || is_comment(line)) return {};
    if (is_word(cells[0], "vertex")) return parse_row(text, line, cells, rules);
    const std::string key = lower_case(cells[0]);
    if (key == "solid" || key == "end" || key.starts_with("endsolid")) return {};
    const bool hides_vertex =
        std::ranges::any_of(cells, [](auto c) { return is_word(c, "vertex"); });
    if (std::ranges::count(keys, key) > 0 && !hides_vertex) return {};
    text.refuse_at(line, excerpt(trim(line)) + " is not a line of STL");
  };
  intake.begin(true);
  read_lines(text, text.all(), parse_line, intake);
  require_endsolid(text);
  if (intake.rows() % 3 != 0) {
    refuse("its {} vertices do not make whole facets", intake.rows());
  }
}

}  // namespace

bool is_ascii_stl(Opening lines) {
  return is_word(lines[0][0], "solid") && lines.size() > 1 &&
         (is_word(lines[1][0], "facet") || is_word(lines[1][0], "endsolid"));
}

bool is_binary_stl(std::string_view bytes) {
  return bytes.size() >= stl_facets_at &&
         bytes.size() == stl_facets_at + stl_count(bytes) * stl_facet_size;
}

std::uint64_t stl_extent(std::string_view start) {
  if (start.size() < stl_facets_at || !starts_like_binary_stl(start)) return 0;
  const std::uint64_t count = stl_count(start);
  return count == 0 || 3 * count > max_points ? 0 : stl_facets_at + count * stl_facet_size;
}

void read_stl(std::string_view bytes, Intake& intake) {
  if (is_binary_stl(bytes) || starts_like_binary_stl(bytes)) {
    return read_binary_stl(bytes, intake);
  }
  read_ascii_stl(Text(bytes), intake);
}

}  // namespace naw::io
