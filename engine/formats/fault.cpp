#include "formats/fault.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <system_error>

#include <naw/points.hpp>

namespace naw::io {
namespace {

std::string line_of(const Spelling& spelling, const Warning& warning) {
  std::string line = warning.file.empty() ? "" : warning.file + ": ";
  for (std::string_view rest = warning.cause;;) {
    const std::size_t open = rest.find('`');
    const std::size_t close = open == rest.npos ? open : rest.find('`', open + 1);
    line += rest.substr(0, close == rest.npos ? close : open);
    if (close == rest.npos) break;
    const std::string_view mention = rest.substr(open + 1, close - open - 1);
    const std::string_view option = mention.substr(0, mention.find('='));
    line += spelling(option, mention.substr(std::min(option.size() + 1, mention.size())));
    rest.remove_prefix(close + 1);
  }
  std::ranges::replace_if(line, [](unsigned char byte) { return byte < ' '; }, '?');
  return line;
}

}  // namespace

void fail_system(std::string_view action) {
  const std::error_code cause(errno, std::generic_category());
  throw Fault{ErrorCode::io, fmt::format("cannot {}: {}", action, cause.message()), {}, cause};
}

void check_point_count(std::uint64_t count) {
  if (count <= max_points) return;
  throw Fault{ErrorCode::too_many_points,
              fmt::format("{} points are more than the {} that 32-bit ids allow; split the file",
                          count, max_points)};
}

void refuse_truncated(std::uint64_t promised, std::string_view what, std::uint64_t held) {
  refuse(
      "truncated: the header promises {} {}, but the file holds {}; copy it again, or correct the "
      "count",
      promised, what, held);
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string shown = "'";
  for (const unsigned char byte : text.substr(0, longest)) {
    shown += byte >= ' ' && byte <= '~' && byte != '`' ? std::string(1, static_cast<char>(byte))
                                                       : fmt::format("\\x{:02x}", byte);
  }
  return shown + (text.size() > longest ? "...'" : "'");
}

std::string unmarked(std::string path) {
  std::ranges::replace(path, '`', '?');
  return path;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string size_text(std::uint64_t bytes) {
  constexpr std::string_view units = "KMGT";
  auto size = static_cast<double>(bytes);
  std::string unit;
  for (std::size_t u = 0; size >= 1024 && u < units.size(); size /= 1024) unit = units[u++];
  return fmt::format("{}{}", std::ceil(size * 10) / 10, unit);
}

Spelling field_spelling(std::string_view prefix) {
  return [prefix](std::string_view option, std::string_view value) {
    std::string field = fmt::format("{}{}", prefix, option == "input_format" ? "format" : option);
    if (value.empty()) return field;
    if (option == "decimal") return fmt::format("{} = DecimalMark::{}", field, value);
    if (option == "crossings") return fmt::format("{} = Crossings::{}", field, value);
    if (option.ends_with("format")) return fmt::format("{} = \"{}\"", field, value);
    if (option != "columns") return fmt::format("{} = {}", field, value);
    std::string list;
    for (const char c : value) list += c == ',' ? std::string("\", \"") : std::string(1, c);
    return fmt::format("{} = {{\"{}\"}}", field, list);
  };
}

std::vector<std::string> worded(const Spelling& spelling, const Warnings& warnings) {
  std::vector<std::string> lines;
  for (const Warning& warning : warnings) lines.push_back(line_of(spelling, warning));
  return lines;
}

Error worded(const Spelling& spelling, const Fault& fault) {
  return {fault.code, line_of(spelling, {fault.file, fault.cause}), fault.row, fault.system};
}

}  // namespace naw::io
