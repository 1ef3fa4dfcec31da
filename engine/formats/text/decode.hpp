// The one place that knows about encodings and line ends.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <naw/error.hpp>

namespace naw::io {

inline constexpr char dos_end_of_file = '\x1a';

/// Whether the bytes start like UTF-16 or UTF-32.
bool is_wide_text(std::string_view bytes);

/// The bytes without a byte-order mark. Wide text is turned into UTF-8, and kept in `storage`.
std::string_view decode_text(std::string_view bytes, std::string& storage);

/// A file as 8-bit text in which every '\n' ends a row and nothing else does. UTF-16 and UTF-32
/// become UTF-8. Legacy code pages need no decoding, since they spell numbers in ASCII.
class Text {
 public:
  /// What lets a row go on over a line end.
  enum class Joins { nothing, quotes, backslash };

  explicit Text(std::string_view bytes, Joins joins = Joins::nothing);
  Text(const Text&) = delete;
  Text& operator=(const Text&) = delete;

  [[nodiscard]] std::string_view all() const { return text_; }

  [[nodiscard]] std::string_view from(std::size_t offset) const {
    return text_.substr(std::min(offset, text_.size()));
  }

  /// Where `part`, a part of all(), starts.
  [[nodiscard]] std::size_t offset_of(std::string_view part) const {
    return static_cast<std::size_t>(part.data() - text_.data());
  }

  /// Removes the first line from `rest`, a part of all(), and returns it without its end.
  std::string_view take_line(std::string_view& rest) const;

  /// The number, from 1, of the line on which `place`, a part of all(), starts. Lines are counted
  /// only here, so a chunk can be parsed without knowing what comes before it.
  [[nodiscard]] std::size_t line_of(std::string_view place) const;

  /// Fails, naming that line.
  [[noreturn]] void refuse_at(std::string_view place, const std::string& cause,
                              ErrorCode code = ErrorCode::bad_file) const;

 private:
  void unify_line_ends();
  void hide_quoted_line_ends();
  void hide_escaped_line_ends();
  void overwrite(std::size_t at, char replacement);

  std::string_view text_;
  /// Used only when the bytes must change.
  std::string copy_;
};

/// Cuts `text` at line ends into parts of about `size` bytes.
std::vector<std::string_view> line_chunks(std::string_view text, std::size_t size);

}  // namespace naw::io
