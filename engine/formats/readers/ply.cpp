// PLY, and the data of its ASCII form.
#include <algorithm>
#include <utility>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/readers/binary.hpp"
#include "formats/readers/ply.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/sequel.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

constexpr std::size_t face_corners = 3;

/// Leaves one cell for each property, by removing the items of lists.
void drop_list_items(const Text& text, const PlyElement& element, Cells& cells) {
  std::size_t kept = 0;
  for (std::size_t at = 0; at < cells.size(); ++at, ++kept) {
    cells[kept] = cells[at];
    if (kept >= element.properties.size() || !element.properties[kept].length) continue;
    const std::size_t length = parse_whole(cells[at]).value_or(cells.size());
    if (length >= cells.size() - at) {
      text.refuse_at(cells[at], excerpt(cells[at]) + " is not the length of the list after it");
    }
    at += length;
  }
  cells.resize(kept);
}

/// Whether a row has the values of one of the element's records, with `least` indices in its first
/// list.
bool fits_element(const Cells& words, const PlyElement& element, std::size_t least = 0) {
  std::size_t at = 0;
  for (const PlyProperty& property : element.properties) {
    if (at >= words.size()) return false;
    const std::size_t items = property.length ? parse_whole(words[at]).value_or(words.size()) : 0;
    if (items >= words.size() - at) return false;
    if (property.length && least > 0) {
      const auto is_index = [](std::string_view word) { return parse_whole(word).has_value(); };
      const auto list = std::span(words).subspan(at + 1, items);
      if (items < std::exchange(least, 0) || !std::ranges::all_of(list, is_index)) return false;
    }
    at += 1 + items;
  }
  return at == words.size();
}

/// Whether rows of `width` values lack only the last properties, and so have their coordinates in
/// place. Which are lacking is known if they are lists, or if the coordinates lead.
bool lacks_last_properties(const PlyElement& vertices, std::size_t width, const Columns& columns) {
  const std::size_t last = std::ranges::max(columns);
  if (width <= last || width >= vertices.properties.size()) return false;
  const auto is_list = [](const PlyProperty& p) { return p.length.has_value(); };
  const std::span<const PlyProperty> all = vertices.properties;
  return std::ranges::none_of(all.first(width), is_list) &&
         (last < columns.size() || std::ranges::all_of(all.subspan(width), is_list));
}

std::uint64_t records_after_vertices(const PlyHeader& header) {
  std::uint64_t records = 0;
  for (const PlyElement& element : header.after()) records = capped_sum(records, element.count);
  return records;
}

/// `lead` is the rows before those of the vertices, which are `body`.
void check_ascii_sequel(const Text& text, std::string_view lead, std::string_view body,
                        const PlyHeader& header, Intake& intake) {
  const Sequel sequel{
      .rows = records_after_vertices(header),
      .is_point = [&](const Cells& words) { return fits_element(words, header.vertices()); },
      .is_first =
          [&](const Cells& words) { return fits_element(words, header.after()[0], face_corners); }};
  const std::size_t warnings = intake.warnings().size();
  check_rows_after(text, body, sequel, intake);
  if (intake.warnings().size() == warnings || lead.empty() || body.empty()) return;
  // Some count is wrong. If it is an earlier one, the vertices start elsewhere.
  const PlyElement& earlier = header.before().back();
  const Cells first = peek_words(text, body);
  if (!fits_element(last_words(text, lead), earlier, face_corners) ||
      fits_element(first, earlier, face_corners)) {
    text.refuse_at(body,
                   "the rows do not match the header's counts, so the vertices may not start here; "
                   "correct the counts");
  }
}

RowRules vertex_rules(const PlyElement& vertices, const Columns& columns, const Intake& intake) {
  const std::size_t width = vertices.properties.size();
  return blank_separated(columns, width, width, intake.options());
}

/// `body` has a vertex on each line.
void read_vertex_rows(const Text& text, std::string_view body, const PlyElement& vertices,
                      const RowRules& rules, Intake& intake) {
  const auto parse_with_lists = [&](std::string_view line, Cells& cells) -> std::optional<Row> {
    split(line, ' ', cells);
    if (cells.empty() || is_comment(line)) return {};
    drop_list_items(text, vertices, cells);
    return parse_row(text, line, cells, rules);
  };
  if (vertices.has_lists()) return read_lines(text, body, parse_with_lists, intake);
  read_rows(text, body, rules, intake);
}

/// Returns false, having read nothing, unless the file is sound but for where its lines end.
bool read_if_wrapped(const Text& text, const PlyHeader& header, const Columns& columns,
                     Intake& intake) {
  constexpr std::size_t least_vertices_on_one_line = 3;
  const std::optional<WrappedVertices> found = find_wrapped_vertices(text, header);
  if (!found) return false;
  const PlyElement& vertices = header.vertices();
  const std::uint64_t rows = count_rows(text, found->lines);
  // Rows that are too wide and too few can add up to the right total, but hardly a single row.
  if (found->share_lines && (rows > 1 || vertices.count < least_vertices_on_one_line)) {
    if (rows >= vertices.count) return false;
    text.refuse_at(found->lines,
                   "the rows from here on hold several vertices each, or more values than the "
                   "header lists; put each vertex on its own line, or correct the header");
  }
  const RowRules rules = vertex_rules(vertices, columns, intake);
  if (rows == vertices.count) {
    read_vertex_rows(text, found->lines, vertices, rules, intake);
  } else {
    read_wrapped_vertices(text, found->lines, vertices, rules, intake);
  }
  return true;
}

/// Whether the vertices' `body` and the `rest` after it both start with a record on a line.
bool starts_unwrapped(const Text& text, std::string_view body, std::string_view rest,
                      const PlyHeader& header) {
  if (!fits_element(peek_words(text, body), header.vertices())) return false;
  return header.after().empty() ||
         fits_element(peek_words(text, rest), header.after()[0], face_corners);
}

void read_ascii_ply(const Text& text, PlyHeader& header, const Columns& columns, Intake& intake) {
  const PlyElement& vertices = header.vertices();
  intake.begin(columns.size() == 3);
  // The rows of earlier elements would say where the vertices start only if none wraps.
  const bool has_lead = !header.before().empty();
  if (has_lead && read_if_wrapped(text, header, columns, intake)) return;
  std::string_view rest = text.from(header.size);
  std::string_view lead;
  for (const PlyElement& element : header.before()) {
    lead = take_rows(text, rest, element.count, element.label());
  }
  std::string_view body;
  try {
    body = take_rows(text, rest, vertices.count, vertices.label());
  } catch (const Fault&) {
    // A file with fewer rows than vertices may yet be whole.
    if (!has_lead && read_if_wrapped(text, header, columns, intake)) return;
    throw;
  }
  const bool rows_match = count_rows(text, rest) == records_after_vertices(header);
  const bool may_wrap = !rows_match || !starts_unwrapped(text, body, rest, header);
  if (may_wrap && !has_lead && read_if_wrapped(text, header, columns, intake)) return;
  const std::size_t found = peek_words(text, body).size();
  if (found == last_words(text, body).size() && lacks_last_properties(vertices, found, columns)) {
    drop_stray_properties(header, found, intake);
  }
  if (!rows_match) check_ascii_sequel(text, lead, body, header, intake);
  read_vertex_rows(text, body, vertices, vertex_rules(vertices, columns, intake), intake);
}

}  // namespace

bool is_ply(Opening lines) { return lines[0].size() == 1 && is_word(lines[0][0], "ply"); }

std::uint64_t ply_extent(std::string_view start) {
  const PlyHeader header = read_ply_header(start);
  if (!header.order) return 0;
  std::uint64_t extent = header.size;
  for (const PlyElement& element : header.elements) {
    std::uint64_t record = element.least_bytes();
    for (const auto& [type, length] : element.properties) {
      if (!length) continue;
      const std::uint64_t longest = endless >> 8 * (sizeof(endless) - length->size);
      record = capped_sum(record, capped_product(longest, type.size));
    }
    extent = capped_sum(extent, capped_product(element.count, record));
  }
  return extent;
}

void read_ply(std::string_view bytes, Intake& intake) {
  const ReadOptions& options = intake.options();
  PlyHeader header = read_ply_header(bytes);
  if (header.warning) intake.warn(*header.warning);
  const PlyElement& vertices = header.vertices();
  const Columns columns = field_columns(vertices.names, options.columns);
  for (const std::size_t p : columns) {
    const auto& [type, length] = vertices.properties[p];
    if (!length && (type.is_readable() || !header.order)) continue;
    refuse("the coordinate {} is a {}", excerpt(vertices.names[p]), length ? "list" : "float16");
  }
  if (header.order) return read_binary_ply(bytes.substr(header.size), header, columns, intake);
  read_ascii_ply(Text(bytes), header, columns, intake);
}

}  // namespace naw::io
