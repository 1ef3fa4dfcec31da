// ASCII PLY whose records are not one a line. The format lets them wrap, but a wrong count looks
// much the same. So a file is read this way only if its words fit its header exactly.
#include <algorithm>

#include "formats/readers/ply.hpp"

namespace naw::io {
namespace {

/// Walks the records of a text, whatever its lines.
class PlyWords {
 public:
  PlyWords(const Text& text, std::string_view lines, std::size_t vertex_count)
      : text_(text), rest_(lines), vertex_count_(vertex_count) {}

  [[nodiscard]] bool is_at_line_end() const { return taken_ == line_.size(); }
  /// The lines that have not been begun.
  [[nodiscard]] std::string_view rest() const { return rest_; }
  /// A cell for each property of the latest record; that of a list is its length.
  [[nodiscard]] const Cells& record() const { return record_; }

  /// Returns whether the next words make a record of `element`.
  bool take_record(const PlyElement& element) {
    record_.clear();
    for (std::size_t p = 0; p < element.properties.size(); ++p) {
      const std::optional<std::string_view> word = take_word();
      if (!word) return false;
      record_.push_back(*word);
      if (!element.properties[p].length) continue;
      const bool is_corners = element.name == "face" && element.names[p].starts_with("vertex_ind");
      if (!take_list(*word, is_corners)) return false;
    }
    return true;
  }

  bool take_elements(std::span<const PlyElement> elements) {
    for (const PlyElement& element : elements) {
      for (std::size_t k = 0; k < element.count; ++k) {
        if (!take_record(element)) return false;
      }
    }
    return is_at_line_end();
  }

 private:
  std::optional<std::string_view> take_word() {
    while (is_at_line_end()) {
      if (rest_.empty()) return {};
      const std::string_view line = text_.take_line(rest_);
      if (is_comment(line)) continue;
      split(line, ' ', line_);
      taken_ = 0;
    }
    return line_[taken_++];
  }

  /// A face has three vertices or more, which keeps a stray point from passing for one.
  bool take_list(std::string_view length_word, bool is_corners) {
    constexpr std::size_t least_corners = 3;
    const std::optional<std::size_t> length = parse_whole(length_word);
    if (!length || (is_corners && *length < least_corners)) return false;
    for (std::size_t k = 0; k < *length; ++k) {
      const std::optional<std::string_view> item = take_word();
      if (!item) return false;
      if (is_corners && parse_whole(*item).value_or(vertex_count_) >= vertex_count_) return false;
    }
    return true;
  }

  const Text& text_;
  std::string_view rest_;
  std::size_t vertex_count_;
  Cells line_, record_;
  std::size_t taken_ = 0;
};

}  // namespace

std::optional<WrappedVertices> find_wrapped_vertices(const Text& text, const PlyHeader& header) {
  const PlyElement& vertices = header.vertices();
  PlyWords words(text, text.from(header.size), vertices.count);
  if (!words.take_elements(header.before())) return {};
  const std::string_view from_vertices = words.rest();
  bool share_lines = false;
  for (std::size_t k = 0; k < vertices.count; ++k) {
    if (!words.take_record(vertices)) return {};
    if (!words.is_at_line_end()) share_lines = true;
  }
  const std::size_t size = from_vertices.size() - words.rest().size();
  if (!words.take_elements(header.after()) || !peek_words(text, words.rest()).empty()) return {};
  return WrappedVertices{from_vertices.substr(0, size), share_lines};
}

void read_wrapped_vertices(const Text& text, std::string_view body, const PlyElement& vertices,
                           const RowRules& rules, Intake& intake) {
  intake.expect(vertices.count);
  PlyWords words(text, body, vertices.count);
  for (std::size_t k = 0; k < vertices.count && words.take_record(vertices); ++k) {
    try {
      intake.add(parse_row(text, words.record()[0], words.record(), rules));
    } catch (Fault& fault) {
      if (fault.code == ErrorCode::non_finite) fault.row = intake.rows();
      throw;
    }
  }
}

}  // namespace naw::io
