// JSON as programs write it, made fit for a strict parser:
//   - Bytes beyond ASCII are masked, so that any code page passes for UTF-8.
//   - Escaped surrogates are masked too, since a string that was cut short may have half a pair.
//   - The NaN and Infinity that Python writes become null.
#pragma once

#include <algorithm>
#include <iterator>
#include <string>
#include <string_view>

#include <fmt/format.h>

#include "formats/ascii.hpp"
#include "runtime/control.hpp"

namespace naw::io {

class JsonText {
 public:
  /// Takes the parser's bytes off the front of the text. Any two are equal once it has ended.
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    JsonText* text;

    char operator*() const { return text->peek(); }
    Iterator& operator++() {
      text->advance();
      return *this;
    }
    bool operator==(const Iterator& /*end*/) const {
      text->is_overrun_ = text->rest_.empty();
      return text->is_overrun_;
    }
  };

  JsonText(std::string_view bytes, const Options& call) : all_(bytes), rest_(bytes), call_(call) {}

  Iterator begin() { return {this}; }

  /// Skips what may stand between the texts of a sequence. False if there is no other.
  bool find_next_text() {
    const auto skip_to = [&](std::size_t at) { rest_.remove_prefix(std::min(at, rest_.size())); };
    for (;;) {
      skip_to(rest_.find_first_not_of(" \t\r\n\x1e\x1a"));
      if (!rest_.starts_with("//")) return !rest_.empty();
      skip_to(rest_.find_first_of("\r\n"));
    }
  }

  /// Whether the parser has asked for more than there is.
  [[nodiscard]] bool is_overrun() const { return is_overrun_; }
  [[nodiscard]] std::string_view read() const { return all_.substr(0, all_.size() - rest_.size()); }

  [[nodiscard]] std::string place() const {
    const char end = read().find('\n') == std::string_view::npos ? '\r' : '\n';
    return fmt::format("line {}, column {}", std::ranges::count(read(), end) + 1,
                       read().size() - (read().rfind(end) + 1));
  }

  /// The file's own bytes for the string that the parser has just read, unless it has escapes.
  [[nodiscard]] std::string_view unmasked(std::string_view parsed) const {
    if (read().size() <= parsed.size()) return parsed;
    const std::string_view own = read().substr(read().size() - 1 - parsed.size(), parsed.size());
    return std::ranges::equal(own, parsed, {}, masked) ? own : parsed;
  }

 private:
  static constexpr std::string_view null_word = "null";

  /// The parser would take a NUL for the end.
  static char masked(char byte) {
    return byte == 0 || static_cast<unsigned char>(byte) > '~' ? '?' : byte;
  }

  /// Of the word for a number that is not finite, if one comes next.
  [[nodiscard]] std::size_t non_finite_size() const {
    for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
      if (rest_.front() == word.front() && rest_.starts_with(word)) return word.size();
    }
    return 0;
  }

  [[nodiscard]] bool is_at_surrogate() const {
    return lower_case(rest_.front()) == 'd' && rest_.size() > 1 && rest_[1] >= '8' &&
           read().ends_with("\\u");
  }

  [[nodiscard]] char peek() const {
    if (non_finite_size() > 0) return null_word[letters_of_null_];
    return is_at_surrogate() ? 'e' : masked(rest_.front());
  }

  void advance() {
    constexpr std::size_t bytes_between_looks = 1 << 16;
    const std::size_t word = non_finite_size();
    if (word > 0 && ++letters_of_null_ < null_word.size()) return;
    letters_of_null_ = 0;
    rest_.remove_prefix(std::max<std::size_t>(word, 1));
    if (rest_.size() % bytes_between_looks == 0) detail::throw_if_stopped(call_);
  }

  std::string_view all_;
  std::string_view rest_;
  const Options& call_;
  std::size_t letters_of_null_ = 0;
  bool is_overrun_ = false;
};

}  // namespace naw::io
