// A file of triangles or polygons as a list of records that does not depend on the order of its
// shapes, nor on the corner at which a ring starts.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/ranges.h>

namespace naw::test {

class ShapeRecords {
 public:
  ShapeRecords(std::string_view bytes, std::string_view format) {
    if (format == "text") {
      for (const std::string_view line : split(bytes, "\n")) add_shape({split(line, " ")});
    } else if (format == "obj") {
      read_obj(bytes);
    } else if (format == "off") {
      read_off(bytes);
    } else if (format == "ply") {
      read_ply(bytes);
    } else if (format == "npy") {
      read_npy(bytes);
    } else if (format == "stl") {
      read_stl(bytes);
    } else if (format == "stl-ascii") {
      read_ascii_stl(bytes);
    } else if (format == "geojson") {
      read_geojson(bytes);
    } else if (format == "svg") {
      read_svg(bytes);
    } else {
      throw std::logic_error(fmt::format("the shapes of {} cannot be compared", format));
    }
  }

  /// First all that is neither a vertex nor a shape, then the vertices, and then the shapes.
  [[nodiscard]] std::vector<std::string> list(bool may_reorder_vertices) && {
    if (may_reorder_vertices) std::ranges::sort(vertices_);
    std::ranges::sort(shapes_);
    std::vector<std::string> records = std::move(others_);
    for (const std::string& vertex : vertices_) records.push_back("vertex " + vertex);
    for (const std::string& shape : shapes_) records.push_back("shape " + shape);
    return records;
  }

  /// The pieces between the separators, without the empty ones.
  static std::vector<std::string_view> split(std::string_view text, std::string_view separator) {
    std::vector<std::string_view> pieces;
    while (!text.empty()) {
      const std::size_t end = std::min(text.find(separator), text.size());
      if (end > 0) pieces.push_back(text.substr(0, end));
      text.remove_prefix(std::min(end + separator.size(), text.size()));
    }
    return pieces;
  }

 private:
  /// The text of each corner.
  using Ring = std::vector<std::string_view>;

  static std::string_view between(std::string_view text, std::string_view start,
                                  std::string_view end) {
    text = text.substr(text.find(start)).substr(start.size());
    return text.substr(0, text.find(end));
  }

  static std::size_t number_in(std::string_view text) { return std::stoul(std::string(text)); }

  template <class T>
  static std::array<T, 3> three_at(std::string_view bytes, std::size_t offset) {
    std::array<T, 3> values{};
    if (offset + sizeof values > bytes.size()) throw std::runtime_error("the output is cut short");
    std::memcpy(values.data(), bytes.data() + offset, sizeof values);
    return values;
  }

  /// The least of the ring's rotations. Rounded corners may tie, so each least one is tried.
  static std::string ring_text(const Ring& ring) {
    const std::string_view least = std::ranges::min(ring);
    std::string best;
    for (std::size_t start = 0; start < ring.size(); ++start) {
      if (ring[start] != least) continue;
      std::string text;
      for (std::size_t k = 0; k < ring.size(); ++k) {
        text.append("(").append(ring[(start + k) % ring.size()]).append(")");
      }
      if (best.empty() || text < best) best = std::move(text);
    }
    return best;
  }

  /// The rings after the first are holes, in any order.
  void add_shape(const std::vector<Ring>& rings) {
    std::vector<std::string> holes;
    for (std::size_t r = 1; r < rings.size(); ++r) holes.push_back(ring_text(rings[r]));
    std::ranges::sort(holes);
    std::string& shape = shapes_.emplace_back(ring_text(rings.at(0)));
    for (const std::string& hole : holes) shape += " hole " + hole;
  }

  /// The words after a line's first are the numbers of vertices, which count from `first_number`.
  void add_listed_face(std::string_view line, std::size_t first_number) {
    const std::vector<std::string_view> words = split(line, " ");
    Ring ring;
    for (std::size_t k = 1; k < words.size(); ++k) {
      ring.emplace_back(vertices_.at(number_in(words[k]) - first_number));
    }
    add_shape({ring});
  }

  void read_obj(std::string_view text) {
    for (const std::string_view line : split(text, "\n")) {
      if (line.starts_with("v ")) {
        vertices_.emplace_back(line.substr(2));
      } else {
        add_listed_face(line, 1);
      }
    }
  }

  void read_off(std::string_view text) {
    const std::vector<std::string_view> lines = split(text, "\n");
    const std::size_t vertex_count = number_in(lines.at(1));
    others_ = {std::string(lines[0]), std::string(lines[1])};
    for (std::size_t v = 0; v < vertex_count; ++v) vertices_.emplace_back(lines.at(2 + v));
    for (std::size_t f = 2 + vertex_count; f < lines.size(); ++f) add_listed_face(lines[f], 0);
  }

  void read_ply(std::string_view bytes) {
    constexpr std::string_view header_end = "end_header\n";
    constexpr std::size_t vertex_bytes = 24;
    std::size_t at = bytes.find(header_end) + header_end.size();
    others_.emplace_back(bytes.substr(0, at));
    const std::size_t vertex_count = number_in(between(bytes, "element vertex ", "\n"));
    for (; vertices_.size() < vertex_count; at += vertex_bytes) {
      const auto [x, y, z] = three_at<double>(bytes, at);
      vertices_.push_back(fmt::format("{} {} {}", x, y, z));
    }
    const std::size_t count_bytes = between(bytes, "property list ", " ") == "uchar" ? 1 : 4;
    const auto next_number = [&](std::size_t size) {
      std::uint32_t number = 0;
      std::memcpy(&number, bytes.substr(at, size).data(), size);
      at += size;
      return number;
    };
    while (at < bytes.size()) {
      Ring face(next_number(count_bytes));
      for (std::string_view& corner : face) corner = vertices_.at(next_number(4));
      add_shape({face});
    }
  }

  void read_npy(std::string_view bytes) {
    constexpr std::size_t header_bytes = 128, face_bytes = 12;
    others_.emplace_back(bytes.substr(0, header_bytes));
    for (std::size_t at = header_bytes; at < bytes.size(); at += face_bytes) {
      const auto [a, b, c] = three_at<std::uint32_t>(bytes, at);
      add_shape({{std::to_string(a), std::to_string(b), std::to_string(c)}});
    }
  }

  // The rounding of an STL normal may depend on the starting corner, so normals are left out.
  void read_stl(std::string_view bytes) {
    constexpr std::size_t header_bytes = 84, face_bytes = 50, vector_bytes = 12;
    others_.emplace_back(bytes.substr(0, header_bytes));
    for (std::size_t at = header_bytes; at < bytes.size(); at += face_bytes) {
      const auto corner = [&](std::size_t k) {
        const auto [x, y, z] = three_at<float>(bytes, at + (1 + k) * vector_bytes);
        return fmt::format("{} {} {}", x, y, z);
      };
      add_shape({{corner(0), corner(1), corner(2)}});
    }
  }

  void read_ascii_stl(std::string_view text) {
    Ring ring;
    for (const std::string_view line : split(text, "\n")) {
      if (line.starts_with("vertex")) ring.push_back(line);
      if (line.starts_with("solid") || line.starts_with("endsolid")) others_.emplace_back(line);
      if (line != "endloop") continue;
      add_shape({ring});
      ring.clear();
    }
  }

  // A triangle's only property is its place in the file, so properties are left out.
  void read_geojson(std::string_view text) {
    for (const std::string_view line : split(text, "\n")) {
      if (!line.starts_with(R"({"type":"Feature",)")) {
        others_.emplace_back(line);
        continue;
      }
      std::vector<Ring> rings;
      for (const std::string_view positions : split(between(line, "[[[", "]]]"), "]],[[")) {
        Ring& ring = rings.emplace_back(split(positions, "],["));
        if (ring.front() != ring.back()) throw std::runtime_error("a ring is not closed");
        ring.pop_back();
      }
      add_shape(rings);
    }
  }

  void read_svg(std::string_view text) {
    for (const std::string_view line : split(text, "\n")) {
      if (!line.starts_with("<path d=")) {
        others_.emplace_back(line);
        continue;
      }
      std::vector<Ring> rings;
      for (const std::string_view moves : split(between(line, "d=\"", "\""), "z")) {
        rings.push_back(split(moves.substr(1), "L"));
      }
      add_shape(rings);
    }
  }

  std::vector<std::string> others_;
  std::vector<std::string> vertices_;
  std::vector<std::string> shapes_;
};

}  // namespace naw::test
