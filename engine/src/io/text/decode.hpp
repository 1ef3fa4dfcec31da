// The one place that knows about encodings and line ends.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <naw/error.hpp>

namespace naw::io {

/// A file as 8-bit text in which every '\n' ends a row and nothing else does. UTF-16 and UTF-32
/// become UTF-8. Legacy code pages need no decoding, since they spell numbers in ASCII.
class Text {
 public:
  explicit Text(std::string_view bytes);
  Text(const Text&) = delete;
  Text& operator=(const Text&) = delete;

  [[nodiscard]] std::string_view all() const { return text_; }

  /// Where `part`, a part of all(), starts.
  [[nodiscard]] std::size_t offset_of(std::string_view part) const {
    return static_cast<std::size_t>(part.data() - text_.data());
  }

  /// Removes the first line from `rest`, a part of all(), and returns it without its end.
  std::string_view take_line(std::string_view& rest) const;

  /// Fails, naming the line on which `place`, a part of all(), starts. Lines are counted only
  /// here, so a chunk can be parsed without knowing what comes before it.
  [[noreturn]] void refuse_at(std::string_view place, const std::string& cause,
                              ErrorCode code = ErrorCode::bad_file,
                              std::optional<std::size_t> row = {}) const;

 private:
  void decode(std::string_view bytes);
  void unify_line_ends();
  void hide_quoted_line_ends();
  void overwrite(std::size_t at, char replacement);

  std::string_view text_;
  /// Used only when the bytes must change.
  std::string copy_;
};

/// Cuts `text` at line ends into parts of about `size` bytes.
std::vector<std::string_view> line_chunks(std::string_view text, std::size_t size);

}  // namespace naw::io
