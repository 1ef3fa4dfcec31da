#include "formats/readers/header.hpp"

#include <algorithm>

#include "formats/fault.hpp"
#include "formats/input.hpp"
#include "formats/text/number.hpp"

namespace naw::io {

void HeaderLines::advance() {
  const std::string_view rest = bytes_.substr(offset_, max_line_bytes + 1);
  line_ = rest.substr(0, rest.find_first_of("\r\n"));
  ++number_;
  if (line_.size() > max_line_bytes) refuse("line {}: the line is longer than 1 MiB", number_);
  // Where lines end in a bare CR, a line feed after the last one is data.
  const std::size_t feed = rest.find_first_not_of('\r', line_.size());
  const bool has_feed = feed != rest.npos && rest[feed] == '\n';
  if (number_ == 1) bare_returns_ = !has_feed;
  offset_ += has_feed && !bare_returns_ ? feed + 1 : std::min(line_.size() + 1, rest.size());
}

const Cells& HeaderLines::next(std::string_view last) {
  do {
    if (offset_ == bytes_.size()) refuse("truncated: the header ends before '{}'", last);
    // Also bounds the work and the memory that a header can ask for.
    if (offset_ > max_line_bytes) refuse("the header is longer than 1 MiB");
    advance();
    split(line_, ' ', words_);
  } while (words_.empty());
  return words_;
}

std::size_t HeaderLines::whole(std::size_t index) const {
  const auto value = index < words_.size() ? parse_whole(words_[index]) : std::nullopt;
  if (!value) reject("needs a whole number from 0 to 2^63");
  return *value;
}

void HeaderLines::pass_over() {
  if (strays_++ == 0) first_stray_ = fmt::format("line {}: {}", number_, excerpt(trim(line_)));
}

std::optional<std::string> HeaderLines::passed_over() const {
  if (strays_ == 0) return {};
  return fmt::format("{} does not belong in the header, and is passed over{}", first_stray_,
                     strays_ > 1 ? ", with " + counted(strays_ - 1, "other line") : "");
}

void HeaderLines::reject(std::string_view cause) const {
  refuse("line {}: {} {}", number_, excerpt(trim(line_)), cause);
}

}  // namespace naw::io
