#include "formats/text/decode.hpp"

#include <algorithm>
#include <cstdint>

#include "formats/ascii.hpp"
#include "formats/bytes.hpp"
#include "formats/fault.hpp"
#include "formats/input.hpp"
#include "formats/text/cells.hpp"

namespace naw::io {
namespace {

using namespace std::string_view_literals;

/// Stands for a line end inside a row: it counts as a line, but does not end the row.
constexpr char hidden_line_end = '\v';

struct Encoding {
  std::string_view mark;
  std::size_t unit;
  std::endian order;
};

constexpr Encoding marked_encodings[] = {
    {"\xef\xbb\xbf"sv, 1, std::endian::little}, {"\xff\xfe\0\0"sv, 4, std::endian::little},
    {"\0\0\xfe\xff"sv, 4, std::endian::big},    {"\xff\xfe"sv, 2, std::endian::little},
    {"\xfe\xff"sv, 2, std::endian::big},
};

Encoding detect_encoding(std::string_view bytes) {
  for (const Encoding& encoding : marked_encodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  // Unmarked UTF-16 that starts in ASCII has a zero in every other byte.
  if (bytes.size() >= 4 && bytes.size() % 2 == 0) {
    if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return {{}, 2, std::endian::little};
    if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return {{}, 2, std::endian::big};
  }
  return {{}, 1, std::endian::little};
}

/// No number or known column name lies beyond the basic plane; such characters become U+FFFD.
void append_utf8(std::string& text, std::uint32_t code) {
  if (code > 0xffff || (code >= 0xd800 && code <= 0xdfff)) code = 0xfffd;
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
  constexpr std::uint32_t lead[] = {0, 0xc0, 0xe0};
  text += static_cast<char>(lead[trailing] | code >> (6 * trailing));
  for (int k = trailing - 1; k >= 0; --k) text += static_cast<char>(0x80 | (code >> 6 * k & 0x3f));
}

bool is_cell_edge(char c) { return ",;\t|\r\n"sv.find(c) != std::string_view::npos; }

bool starts_with_letter(std::string_view line) {
  const std::size_t first = line.find_first_not_of(" \t");
  return first != line.npos && is_letter(line[first]);
}

}  // namespace

bool is_wide_text(std::string_view bytes) { return detect_encoding(bytes).unit > 1; }

std::string_view decode_text(std::string_view bytes, std::string& storage) {
  const auto [mark, unit, order] = detect_encoding(bytes);
  while (!mark.empty() && bytes.starts_with(mark)) bytes.remove_prefix(mark.size());
  if (unit == 1) return bytes;
  if (bytes.size() % unit != 0) refuse("truncated: it ends inside a UTF-{} character", 8 * unit);
  storage.reserve(bytes.size() / unit);
  for (std::size_t at = 0; at < bytes.size(); at += unit) {
    append_utf8(storage, unit == 2 ? load<std::uint16_t>(&bytes[at], order)
                                   : load<std::uint32_t>(&bytes[at], order));
  }
  return storage;
}

Text::Text(std::string_view bytes, Joins joins) {
  text_ = decode_text(bytes, copy_);
  // Before any pass over the whole, which for a file with no line end may be huge.
  if (text_.size() > max_line_bytes &&
      text_.substr(0, max_line_bytes + 1).find_first_of("\r\n\0"sv) == text_.npos) {
    refuse_at(text_, "the line is longer than 1 MiB");
  }
  if (text_.ends_with(dos_end_of_file)) text_.remove_suffix(1);
  unify_line_ends();
  if (const std::size_t zero = text_.find('\0'); zero != text_.npos) {
    refuse_at(text_.substr(zero), "a zero byte: this is neither text nor a known binary format");
  }
  if (joins == Joins::quotes) hide_quoted_line_ends();
  if (joins == Joins::backslash) hide_escaped_line_ends();
}

void Text::overwrite(std::size_t at, char replacement) {
  if (text_.data() != copy_.data()) text_ = copy_.assign(text_);
  copy_[at] = replacement;
}

// Carriage returns before a line feed stay where they are, as blanks, so CRLF needs no copy.
void Text::unify_line_ends() {
  for (std::size_t at = text_.find('\r'); at != text_.npos; at = text_.find('\r', at)) {
    const std::size_t end = std::min(text_.find_first_not_of('\r', at), text_.size());
    if (text_.substr(end).starts_with('\n')) at = end;
    for (; at < end; ++at) overwrite(at, '\n');
  }
}

// Only quotes that span a whole cell count, so that a stray inch mark swallows no rows.
void Text::hide_quoted_line_ends() {
  for (std::size_t at = text_.find('"'); at != text_.npos; at = text_.find('"', at + 1)) {
    if (at > 0 && !is_cell_edge(text_[at - 1])) continue;
    const std::size_t close = closing_quote(text_, at);
    if (close == text_.npos) return;
    if (close + 1 < text_.size() && !is_cell_edge(text_[close + 1])) continue;
    const bool has_line_end = text_.substr(at, close - at).find('\n') != text_.npos;
    if (has_line_end && is_comment(text_.substr(text_.rfind('\n', at) + 1))) continue;
    // Two ditto marks, each alone in its cell.
    if (has_line_end && is_cell_edge(text_[at + 1]) && is_cell_edge(text_[close - 1])) continue;
    for (; at < close; ++at) {
      if (text_[at] == '\n') overwrite(at, hidden_line_end);
    }
  }
}

// A backslash that ends a comment joins nothing. One that touches a word may end a path, so it does
// not join a line that could be a statement of its own.
void Text::hide_escaped_line_ends() {
  for (std::size_t start = 0, at = 0; (at = text_.find('\\', start)) != text_.npos;) {
    const std::size_t end = text_.find('\n', at);
    if (end == text_.npos) return;
    const std::size_t begin = start + (text_.substr(start, at - start).rfind('\n') + 1);
    const std::string_view line = trim(text_.substr(begin, end - begin));
    start = end + 1;
    if (!line.ends_with('\\') || line.find('#') != line.npos) continue;
    if (!line.ends_with(" \\") && starts_with_letter(text_.substr(start))) continue;
    overwrite(offset_of(line) + line.size() - 1, ' ');
    overwrite(end, hidden_line_end);
  }
}

std::string_view Text::take_line(std::string_view& rest) const {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  if (line.size() > max_line_bytes) refuse_at(line, "the line is longer than 1 MiB");
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return line;
}

std::size_t Text::line_of(std::string_view place) const {
  const auto ends = std::ranges::count_if(text_.substr(0, offset_of(place)),
                                          [](char c) { return c == '\n' || c == hidden_line_end; });
  return static_cast<std::size_t>(ends) + 1;
}

void Text::refuse_at(std::string_view place, const std::string& cause, ErrorCode code) const {
  throw Fault{code, fmt::format("line {}: {}", line_of(place), cause)};
}

std::vector<std::string_view> line_chunks(std::string_view text, std::size_t size) {
  std::vector<std::string_view> chunks;
  while (!text.empty()) {
    chunks.push_back(text.substr(0, std::min(text.find('\n', size), text.size() - 1) + 1));
    text.remove_prefix(chunks.back().size());
  }
  return chunks;
}

}  // namespace naw::io
