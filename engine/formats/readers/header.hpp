#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/text/cells.hpp"

namespace naw::io {

/// Walks a header of text lines that binary data may follow, so it never looks ahead.
class HeaderLines {
 public:
  explicit HeaderLines(std::string_view bytes) : bytes_(bytes) {}

  /// The words of the next line that has any. If the file ends first, fails for want of `last`.
  const Cells& next(std::string_view last);

  /// Where the line after the current one starts.
  [[nodiscard]] std::size_t offset() const { return offset_; }

  /// The current line's word at `index`, as a whole number.
  [[nodiscard]] std::size_t whole(std::size_t index) const;

  /// Notes that the current line means nothing, and is passed over.
  void pass_over();
  /// The cause of a warning, if any line was.
  [[nodiscard]] std::optional<std::string> passed_over() const;

  /// Fails, naming and quoting the current line.
  [[noreturn]] void reject(std::string_view cause) const;

 private:
  void advance();

  std::string_view bytes_;
  std::string_view line_;
  Cells words_;
  std::size_t offset_ = 0;
  std::size_t number_ = 0;
  bool bare_returns_ = false;
  std::string first_stray_;
  std::size_t strays_ = 0;
};

}  // namespace naw::io
