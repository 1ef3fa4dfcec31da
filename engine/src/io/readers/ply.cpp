// PLY, in ASCII and both byte orders. Every element is walked, so that a wrong count is noticed.
#include <algorithm>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/readers/binary.hpp"
#include "io/readers/header.hpp"
#include "io/readers/readers.hpp"
#include "io/text/rows.hpp"

namespace naw::io {
namespace {

struct PlyProperty {
  Scalar type;
  /// The type of a list's length.
  std::optional<Scalar> length{};
};

struct PlyElement {
  std::string_view name;
  std::size_t count = 0;
  std::vector<PlyProperty> properties{};
  Cells names{};

  [[nodiscard]] bool has_lists() const {
    return std::ranges::any_of(properties, [](const auto& p) { return p.length.has_value(); });
  }

  /// The bytes in the first `n` properties of a record whose lists are empty.
  [[nodiscard]] std::size_t bytes_before(std::size_t n) const {
    std::size_t size = 0;
    for (const PlyProperty& p : std::span(properties).first(n)) {
      size += p.length.value_or(p.type).size;
    }
    return size;
  }

  [[nodiscard]] std::size_t least_bytes() const { return bytes_before(properties.size()); }
  [[nodiscard]] std::string label() const { return "of element " + excerpt(name); }
};

struct PlyHeader {
  /// Nothing for ASCII.
  std::optional<std::endian> order;
  std::vector<PlyElement> elements;
  std::size_t size = 0;
};

Scalar ply_type(const HeaderLines& lines, std::string_view word, const PlyHeader& header) {
  struct Type {
    std::string_view name, sized_name;
    char kind;
    std::size_t size;
  };
  constexpr Type types[] = {
      {"char", "int8", 'i', 1},     {"uchar", "uint8", 'u', 1},   {"short", "int16", 'i', 2},
      {"ushort", "uint16", 'u', 2}, {"int", "int32", 'i', 4},     {"uint", "uint32", 'u', 4},
      {"int64", "int64", 'i', 8},   {"uint64", "uint64", 'u', 8}, {"half", "float16", 'f', 2},
      {"float", "float32", 'f', 4}, {"double", "float64", 'f', 8}};
  for (const Type& type : types) {
    if (!is_word(word, type.name) && !is_word(word, type.sized_name)) continue;
    return {type.kind, type.size, header.order.value_or(std::endian::little)};
  }
  lines.reject("has an unknown type");
}

void add_ply_property(const HeaderLines& lines, const Cells& words, PlyHeader& header) {
  if (header.elements.empty()) lines.reject("comes before any element");
  const bool list = words.size() > 1 && is_word(words[1], "list");
  if (words.size() < (list ? 5U : 3U)) lines.reject("needs a type and a name");
  PlyProperty property{ply_type(lines, words[list ? 3 : 1], header)};
  if (list) property.length = ply_type(lines, words[2], header);
  if (property.length && property.length->kind == 'f') lines.reject("needs a whole length");
  header.elements.back().properties.push_back(property);
  header.elements.back().names.push_back(words[list ? 4 : 2]);
}

std::optional<std::endian> ply_order(const HeaderLines& lines, const Cells& words) {
  const std::string_view name = words.size() > 1 ? words[1] : "";
  if (is_word(name, "binary_little_endian")) return std::endian::little;
  if (is_word(name, "binary_big_endian")) return std::endian::big;
  if (!is_word(name, "ascii")) lines.reject("names no format of PLY");
  return {};
}

PlyHeader read_ply_header(std::string_view bytes) {
  HeaderLines lines(bytes);
  if (!is_word(lines.next("ply")[0], "ply")) lines.reject("should be 'ply'");
  PlyHeader header;
  for (bool has_format = false;;) {
    const Cells& words = lines.next("end_header");
    if (is_word(words[0], "comment") || is_word(words[0], "obj_info")) continue;
    if (!has_format) {
      if (!is_word(words[0], "format")) lines.reject("comes before the format");
      header.order = ply_order(lines, words);
      has_format = true;
    } else if (is_word(words[0], "element")) {
      const std::size_t count = lines.whole(2);
      header.elements.push_back({words[1], count});
    } else if (is_word(words[0], "property")) {
      add_ply_property(lines, words, header);
    } else if (is_word(words[0], "end_header")) {
      header.size = lines.offset();
      return header;
    } else {
      lines.reject("does not belong in a PLY header");
    }
  }
}

const PlyElement& ply_vertices(const PlyHeader& header) {
  const auto is_vertex = [](const PlyElement& element) { return is_word(element.name, "vertex"); };
  const auto found = std::ranges::count_if(header.elements, is_vertex);
  if (found != 1) refuse("the PLY header has {} elements named 'vertex', instead of one", found);
  const PlyElement& vertices = *std::ranges::find_if(header.elements, is_vertex);
  check_point_count(vertices.count);
  return vertices;
}

/// Removes one record from `rest`, and returns the values of the properties in `columns`.
Row take_ply_record(std::string_view& rest, const PlyElement& element, std::size_t index,
                    const Columns& columns) {
  const auto take = [&](double count, const Scalar& type) {
    if (count < 0) refuse("record {} {} has a list of length {}", index, element.label(), count);
    const double size = count * static_cast<double>(type.size);
    if (size > static_cast<double>(rest.size())) {
      refuse_truncated(element.count, element.label(), index);
    }
    return std::exchange(rest, rest.substr(static_cast<std::size_t>(size))).data();
  };
  Row row{};
  for (std::size_t p = 0; p < element.properties.size(); ++p) {
    const auto& [type, length] = element.properties[p];
    const char* value = take(length ? length->at(take(1, *length)) : 1, type);
    for (std::size_t axis = 0; axis < columns.size(); ++axis) {
      if (columns[axis] == p) row[axis] = type.at(value);
    }
  }
  return row;
}

std::string_view take_ply_element(std::string_view& rest, const PlyElement& element) {
  if (!element.has_lists()) {
    return take_records(rest, element.count, element.least_bytes(), element.label());
  }
  const std::string_view all = rest;
  for (std::size_t index = 0; index < element.count; ++index) {
    take_ply_record(rest, element, index, {});
  }
  return all.substr(0, all.size() - rest.size());
}

void read_binary_ply(std::string_view rest, const PlyHeader& header, const PlyElement& vertices,
                     const Columns& columns, Intake& intake) {
  const bool skip_invalid = intake.options().skip_invalid;
  std::string_view data;
  for (const PlyElement& element : header.elements) {
    const std::string_view records = take_ply_element(rest, element);
    if (&element == &vertices) data = records;
  }
  require_only_padding(rest);
  if (!vertices.has_lists()) {
    std::vector<Strided> axes;
    for (const std::size_t p : columns) {
      axes.push_back(
          {vertices.properties[p].type, vertices.bytes_before(p), vertices.least_bytes()});
    }
    return gather(data, vertices.count, axes, skip_invalid, intake);
  }
  intake.begin(columns.size() == 3);
  intake.expect(vertices.count);
  for (std::size_t index = 0; index < vertices.count; ++index) {
    add_point(intake, take_ply_record(data, vertices, index, columns), skip_invalid);
  }
}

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

void read_ascii_ply(const Text& text, const PlyHeader& header, const PlyElement& vertices,
                    const RowRules& rules, Intake& intake) {
  std::string_view rest = text.from(header.size);
  std::string_view body;
  for (const PlyElement& element : header.elements) {
    if (element.properties.empty()) continue;
    const std::string_view rows = take_rows(text, rest, element.count, element.label());
    if (&element == &vertices) body = rows;
  }
  require_no_more_rows(text, rest);
  const auto parse_with_lists = [&](std::string_view line, Cells& cells) -> std::optional<Row> {
    split(line, ' ', cells);
    if (cells.empty() || is_comment(line)) return {};
    drop_list_items(text, vertices, cells);
    return parse_row(text, line, cells, rules);
  };
  intake.begin(rules.columns.size() == 3);
  if (vertices.has_lists()) return read_lines(text, body, parse_with_lists, intake);
  read_rows(text, body, rules, intake);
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
    if (is_word(element.name, "vertex")) check_point_count(element.count);
    extent = capped_sum(extent, capped_product(element.count, record));
  }
  return extent;
}

void read_ply(std::string_view bytes, Intake& intake) {
  const ReadOptions& options = intake.options();
  const PlyHeader header = read_ply_header(bytes);
  const PlyElement& vertices = ply_vertices(header);
  const Columns columns = field_columns(vertices.names, options.columns);
  for (const std::size_t p : columns) {
    const auto& [type, length] = vertices.properties[p];
    if (!length && (type.is_readable() || !header.order)) continue;
    refuse("the coordinate {} is a {}", excerpt(vertices.names[p]), length ? "list" : "float16");
  }
  if (header.order) {
    return read_binary_ply(bytes.substr(header.size), header, vertices, columns, intake);
  }
  const std::size_t width = vertices.properties.size();
  read_ascii_ply(Text(bytes), header, vertices, blank_separated(columns, width, width, options),
                 intake);
}

}  // namespace naw::io
