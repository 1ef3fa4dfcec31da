#include "formats/detect.hpp"

#include <algorithm>

#include <fmt/ranges.h>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/input.hpp"
#include "formats/text/decode.hpp"

namespace naw::io {
namespace {

template <class Test>
const Format* find_format(const Test& test) {
  const auto found = std::ranges::find_if(formats(), test);
  return found == formats().end() ? nullptr : &*found;
}

const Format* readable_named(std::string_view name) {
  return find_format(
      [&](const Format& format) { return format.reader.read && format.name == name; });
}

/// Null if the options leave the format open.
const Format* demanded_format(const ReadOptions& options) {
  const Format* format = readable_named(options.format);
  if (format != nullptr || options.format.empty()) return format;
  refuse_argument("the input format {} is not one of {}", excerpt(options.format),
                  fmt::join(format_names(Content::points), ", "));
}

const Format* format_by_signature(std::string_view bytes) {
  const auto starts = [&](std::string_view signature) {
    return !signature.empty() && bytes.starts_with(signature);
  };
  const Format* format =
      find_format([&](const Format& f) { return std::ranges::any_of(f.signatures, starts); });
  if (format != nullptr && format->reader.read != nullptr) return format;
  if (is_binary_stl(bytes)) return readable_named("stl");
  if (format != nullptr) refuse("{}", format->refusal);
  return nullptr;
}

const Format* format_by_opening(std::string_view text) {
  // More than the longest header that has to be seen whole, PCD's or PTX's.
  constexpr std::size_t opening_lines = 12;
  if (text.ends_with(dos_end_of_file)) text.remove_suffix(1);
  std::vector<Cells> lines;
  for (text = text.substr(0, max_line_bytes); !text.empty() && lines.size() < opening_lines;) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    Cells words;
    if (!is_comment(line)) split(line, ' ', words);
    if (!words.empty()) lines.push_back(std::move(words));
  }
  if (lines.empty()) return nullptr;
  return find_format(
      [&](const Format& format) { return format.reader.opens && format.reader.opens(lines); });
}

const Format& format_by_extension(std::string_view bytes, const std::string& name,
                                  const ReadOptions& options) {
  const std::string extension = telling_extension(name, options);
  const Format* format = find_format([&](const Format& f) {
    // A format that has a signature is believed only of a file that is cut off inside it.
    return !extension.empty() && f.extensions[0] == extension &&
           (f.signatures[0].empty() || (f.reader.read && f.signatures[0].starts_with(bytes)));
  });
  if (format == nullptr) return formats()[0];
  // Whoever names the columns knows the file to be a table.
  if (!format->refusal.empty() && options.columns.empty()) refuse("{}", format->refusal);
  return format->reader.read ? *format : formats()[0];
}

}  // namespace

void check_options(const Format& format, const ReadOptions& options) {
  const auto check = [&](bool is_misplaced, std::string_view option) {
    if (is_misplaced) refuse("{} does not apply to the format '{}'", option, format.name);
  };
  const Reader& reader = format.reader;
  check(!options.columns.empty() && !reader.has_columns, "`columns`");
  check(options.skip_lines && !reader.skips_lines, "`skip_lines`");
  check(!options.classes.empty() && !reader.is_lidar, "`classes`, which is for LAS,");
  check(!options.drop_classes.empty() && !reader.is_lidar, "`drop_classes`, which is for LAS,");
  check(options.returns != Returns::all && !reader.is_lidar, "`returns`, which is for LAS,");
}

const Format& detect_format(std::string_view& bytes, std::string& storage, const std::string& name,
                            const ReadOptions& options) {
  const Format* format = demanded_format(options);
  const Format* binary = format_by_signature(bytes);
  if (binary == nullptr) bytes = decode_text(bytes, storage);
  if (format == nullptr) format = binary ? binary : format_by_opening(bytes);
  if (format == nullptr) format = &format_by_extension(bytes, name, options);
  check_options(*format, options);
  return *format;
}

std::uint64_t binary_extent(std::string_view start) {
  const Format* format = format_by_signature(start);
  if (format == nullptr) format = format_by_opening(start);
  // Binary STL cannot be told before it ends.
  if (format == nullptr) return is_wide_text(start) ? 0 : stl_extent(start);
  return format->reader.extent ? format->reader.extent(start) : 0;
}

std::string telling_extension(const std::string& name, const ReadOptions& options) {
  return options.format.empty() ? lower_case(std::filesystem::path(name).extension().string()) : "";
}

}  // namespace naw::io
