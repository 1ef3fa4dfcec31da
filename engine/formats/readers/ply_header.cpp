#include "formats/readers/ply.hpp"

#include "formats/ascii.hpp"
#include "formats/readers/header.hpp"

namespace naw::io {
namespace {

bool is_vertex_element(const PlyElement& element) { return is_word(element.name, "vertex"); }

std::optional<Scalar> ply_type(std::string_view word, const PlyHeader& header) {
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
    return Scalar{type.kind, type.size, header.order.value_or(std::endian::little)};
  }
  return {};
}

/// Adds the property that a line declares to the last element, or returns what is wrong with it.
std::string_view add_ply_property(const Cells& words, PlyHeader& header) {
  const bool list = words.size() > 1 && is_word(words[1], "list");
  if (words.size() < (list ? 5U : 3U)) return "needs a type and a name";
  const std::optional<Scalar> type = ply_type(words[list ? 3 : 1], header);
  const std::optional<Scalar> length = list ? ply_type(words[2], header) : std::nullopt;
  if (!type || (list && !length)) return "has an unknown type";
  if (length && length->kind == 'f') return "needs a whole length";
  header.elements.back().properties.push_back({*type, length});
  header.elements.back().names.push_back(words[list ? 4 : 2]);
  return {};
}

/// A property that makes no sense is passed over, unless the vertices or their place depend on it.
void read_ply_property(HeaderLines& lines, const Cells& words, PlyHeader& header) {
  if (header.elements.empty()) return lines.pass_over();
  const std::string_view flaw = add_ply_property(words, header);
  if (flaw.empty()) return;
  if (is_vertex_element(header.elements.back()) ||
      std::ranges::none_of(header.elements, is_vertex_element)) {
    lines.reject(flaw);
  }
  lines.pass_over();
}

std::optional<std::endian> ply_order(const HeaderLines& lines, const Cells& words) {
  const std::string_view name = words.size() > 1 ? words[1] : "";
  if (is_word(name, "binary_little_endian")) return std::endian::little;
  if (is_word(name, "binary_big_endian")) return std::endian::big;
  if (!is_word(name, "ascii")) lines.reject("names no format of PLY");
  return {};
}

void find_ply_vertices(PlyHeader& header) {
  std::vector<PlyElement>& all = header.elements;
  std::erase_if(all, [](const PlyElement& element) {
    return !is_vertex_element(element) && (element.count == 0 || element.properties.empty());
  });
  const auto found = std::ranges::count_if(all, is_vertex_element);
  if (found != 1) refuse("the PLY header has {} elements named 'vertex', instead of one", found);
  header.vertex =
      static_cast<std::size_t>(std::ranges::find_if(all, is_vertex_element) - all.begin());
  check_point_count(header.vertices().count);
}

}  // namespace

PlyHeader read_ply_header(std::string_view bytes) {
  HeaderLines lines(bytes);
  if (!is_word(lines.next("ply")[0], "ply")) lines.reject("should be 'ply'");
  PlyHeader header;
  for (bool has_format = false; header.size == 0;) {
    const Cells& words = lines.next("end_header");
    const std::string key = lower_case(words[0]);
    if (key == "comment" || key == "obj_info") continue;
    if (key == "format" && !has_format) {
      header.order = ply_order(lines, words);
      has_format = true;
    } else if (key == "property") {
      read_ply_property(lines, words, header);
    } else if (key != "element" && key != "end_header") {
      const bool is_declaration = words.size() == 3 && ply_type(words[1], header);
      if (is_declaration) lines.reject("may be a misspelled property; correct or remove it");
      lines.pass_over();
    } else if (!has_format) {
      lines.reject("comes before the format");
    } else if (key == "element") {
      const std::size_t count = lines.whole(2);
      header.elements.push_back({words[1], count});
    } else {
      header.size = lines.offset();
    }
  }
  header.warning = lines.passed_over();
  find_ply_vertices(header);
  return header;
}

void drop_stray_properties(PlyHeader& header, std::size_t kept, Intake& intake) {
  PlyElement& vertices = header.elements[header.vertex];
  intake.warn(fmt::format("the vertices end before the header's property {}",
                          excerpt(vertices.names[kept])));
  vertices.properties.resize(kept);
  vertices.names.resize(kept);
}

}  // namespace naw::io
