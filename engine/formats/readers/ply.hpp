// What the parts of the PLY reader share.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/fault.hpp"
#include "formats/readers/binary.hpp"
#include "formats/text/columns.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {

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
  /// The index of the element 'vertex'.
  std::size_t vertex = 0;
  std::size_t size = 0;
  std::optional<std::string> warning;

  [[nodiscard]] const PlyElement& vertices() const { return elements[vertex]; }
  [[nodiscard]] std::span<const PlyElement> before() const {
    return std::span(elements).first(vertex);
  }
  [[nodiscard]] std::span<const PlyElement> after() const {
    return std::span(elements).subspan(vertex + 1);
  }
};

/// Leaves out the elements that take no room, unless they are the vertices.
PlyHeader read_ply_header(std::string_view bytes);

/// Takes back all but the first `kept` properties of the vertices, which the data does not have.
void drop_stray_properties(PlyHeader& header, std::size_t kept, Intake& intake);

/// The lines of an ASCII file that hold the vertices.
struct WrappedVertices {
  std::string_view lines;
  /// Whether some vertex does not end its line.
  bool share_lines = false;
};

/// None unless the file's words make exactly the records that the header counts, wherever its lines
/// end.
std::optional<WrappedVertices> find_wrapped_vertices(const Text& text, const PlyHeader& header);
/// Reads those lines, where a vertex may take several, or share one.
void read_wrapped_vertices(const Text& text, std::string_view body, const PlyElement& vertices,
                           const RowRules& rules, Intake& intake);

/// `rest` is all that follows the header.
void read_binary_ply(std::string_view rest, PlyHeader& header, const Columns& columns,
                     Intake& intake);

}  // namespace naw::io
