// The Point Cloud Library's PCD. NaN marks a pixel with no return, so such rows are always skipped.
#include <algorithm>
#include <memory>

#ifdef NAW_WITH_LZF
#include <lzf.h>
#endif

#include "formats/ascii.hpp"
#include "formats/bytes.hpp"
#include "formats/fault.hpp"
#include "formats/readers/binary.hpp"
#include "formats/readers/header.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/sequel.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

/// Compressed data is a bomb if reading it takes both more memory than this, and more than this
/// many times its own size. A scan with a return in every pixel takes under ten times.
constexpr std::uint64_t harmless_bytes = 256 << 20;
constexpr std::uint64_t most_expansion = 64;

/// The compressed size and the plain size.
constexpr std::size_t lzf_prefix_bytes = 2 * sizeof(std::uint32_t);

struct PcdHeader {
  Cells names;
  Cells types;
  std::vector<std::size_t> sizes;
  /// The values in each field.
  std::vector<std::size_t> counts;
  std::optional<std::size_t> width, height, stated_points;
  std::size_t points = 0;
  enum { ascii, binary, compressed } data = ascii;
  std::size_t size = 0;
  std::optional<std::string> warning;

  /// The values, or the bytes, in the first `n` fields of a point.
  [[nodiscard]] std::uint64_t values_before(std::size_t n) const {
    std::uint64_t sum = 0;
    for (std::size_t f = 0; f < n; ++f) sum = capped_sum(sum, counts[f]);
    return sum;
  }
  [[nodiscard]] std::uint64_t bytes_before(std::size_t n) const {
    std::uint64_t sum = 0;
    for (std::size_t f = 0; f < n; ++f) sum = capped_sum(sum, capped_product(counts[f], sizes[f]));
    return sum;
  }
  [[nodiscard]] std::uint64_t record_bytes() const { return bytes_before(names.size()); }
  [[nodiscard]] std::uint64_t data_bytes() const { return capped_product(points, record_bytes()); }
};

void add_pcd_entry(HeaderLines& lines, const Cells& words, PcdHeader& header) {
  const std::string key = lower_case(words[0]);
  if (key == "fields" || key == "columns" || key == "type") {
    (key == "type" ? header.types : header.names).assign(words.begin() + 1, words.end());
  } else if (key == "size" || key == "count") {
    std::vector<std::size_t>& numbers = key == "size" ? header.sizes : header.counts;
    for (std::size_t k = 1; k < words.size(); ++k) numbers.push_back(lines.whole(k));
  } else if (key == "width" || key == "height") {
    (key == "width" ? header.width : header.height) = lines.whole(1);
  } else if (key == "points") {
    header.stated_points = lines.whole(1);
  } else if (key != "version" && key != "viewpoint") {
    lines.pass_over();
  }
}

/// Fills in what old versions leave out, and checks that the entries agree.
void complete_pcd_header(PcdHeader& header) {
  const std::size_t fields = header.names.size();
  if (header.types.empty()) header.types.assign(fields, "F");
  if (header.sizes.empty()) header.sizes.assign(fields, sizeof(float));
  if (header.counts.empty()) header.counts.assign(fields, 1);
  for (const std::size_t n : {header.types.size(), header.sizes.size(), header.counts.size()}) {
    if (n != fields) refuse("PCD header: {} FIELDS, but {} of SIZE, TYPE or COUNT", fields, n);
  }
  if (header.record_bytes() == endless || header.values_before(fields) == endless) {
    refuse("PCD header: the size of a point overflows");
  }
  if (!header.width && !header.stated_points) refuse("PCD header: neither POINTS nor WIDTH");
  const std::uint64_t grid = capped_product(header.width.value_or(0), header.height.value_or(1));
  header.points = header.stated_points.value_or(grid);
  check_point_count(header.points);
  if (header.width && grid != header.points) {
    refuse("PCD header: POINTS is {}, but WIDTH and HEIGHT make {}", header.points, grid);
  }
}

PcdHeader read_pcd_header(std::string_view bytes) {
  HeaderLines lines(bytes);
  PcdHeader header;
  const Cells* words = nullptr;
  while (words = &lines.next("DATA"), !is_word(words->front(), "data")) {
    add_pcd_entry(lines, *words, header);
  }
  if (is_word(words->back(), "binary")) {
    header.data = PcdHeader::binary;
  } else if (is_word(words->back(), "binary_compressed")) {
    header.data = PcdHeader::compressed;
  } else if (!is_word(words->back(), "ascii")) {
    lines.reject("should name ascii, binary or binary_compressed");
  }
  header.size = lines.offset();
  header.warning = lines.passed_over();
  // A stray line may be one of these misspelled, and then their defaults would be wrong.
  if (header.warning && header.data != PcdHeader::ascii &&
      (header.types.empty() || header.sizes.empty())) {
    refuse("{}; without it there is no SIZE or no TYPE, so correct it", *header.warning);
  }
  complete_pcd_header(header);
  return header;
}

/// What an LZF stream expands to, from its control bytes alone; liblzf needs the memory to tell.
std::uint64_t lzf_plain_size(std::string_view packed) {
  constexpr unsigned long_match = 7;
  std::uint64_t size = 0;
  for (std::size_t at = 0; at + 1 < packed.size();) {
    const unsigned control = load<std::uint8_t>(&packed[at]);
    const unsigned match = control >> 5;
    const bool is_long = match == long_match;
    size +=
        match == 0 ? control + 1 : match + 2 + (is_long ? load<std::uint8_t>(&packed[at + 1]) : 0);
    at += match == 0 ? control + 2 : 2 + is_long;
  }
  return size;
}

/// The compressed bytes, once they are known to expand to the header's points and no bomb.
std::string_view checked_lzf(std::string_view rest, const PcdHeader& header) {
  const char* sizes = take_records(rest, lzf_prefix_bytes, 1, "bytes of sizes").data();
  const std::uint64_t plain = load<std::uint32_t>(sizes + sizeof(std::uint32_t));
  const auto packed = take_records(rest, load<std::uint32_t>(sizes), 1, "compressed bytes");
  for (const std::uint64_t held : {plain, lzf_plain_size(packed)}) {
    if (held == header.data_bytes()) continue;
    refuse("the header promises {} points of {} bytes, but the compressed data holds {} bytes",
           header.points, header.record_bytes(), held);
  }
  const std::uint64_t memory = plain + header.points * sizeof(Row);
  if (memory > std::max(harmless_bytes, most_expansion * packed.size())) {
    refuse("{} compressed bytes would take {} MiB, like a compression bomb; save it uncompressed",
           packed.size(), memory >> 20);
  }
  return packed;
}

/// Returns whether it filled `plain`.
bool decompress([[maybe_unused]] std::string_view packed, [[maybe_unused]] std::span<char> plain) {
#ifdef NAW_WITH_LZF
  // liblzf reads a first byte even of nothing.
  return !packed.empty() &&
         lzf_decompress(packed.data(), static_cast<unsigned>(packed.size()), plain.data(),
                        static_cast<unsigned>(plain.size())) == plain.size();
#else
  refuse("compressed PCD needs a build with NAW_WITH_LZF; or save it as binary");
#endif
}

void read_binary_pcd(std::string_view rest, const PcdHeader& header, const Columns& fields,
                     Intake& intake) {
  // Compressed data holds each field of all the points, and then the next field.
  const bool by_field = header.data == PcdHeader::compressed;
  std::vector<Strided> axes;
  for (const std::size_t f : fields) {
    const std::string kind = lower_case(header.types[f]);
    axes.push_back({.type = {kind.size() == 1 ? kind[0] : '?', header.sizes[f]},
                    .offset = header.bytes_before(f) * (by_field ? header.points : 1),
                    .stride = by_field ? header.sizes[f] : header.record_bytes()});
  }
  if (!by_field || header.points == 0) {
    const auto data = take_records(rest, header.points, header.record_bytes(), "points");
    check_bytes_after(rest, header.points, header.record_bytes(), intake);
    return gather(data, header.points, axes, true, intake);
  }
  const std::string_view packed = checked_lzf(rest, header);
  const auto size = static_cast<unsigned>(header.data_bytes());
  const auto plain = std::make_unique_for_overwrite<char[]>(size);
  if (!decompress(packed, {plain.get(), size})) refuse("the compressed data is corrupt");
  gather({plain.get(), size}, header.points, axes, true, intake);
}

void read_ascii_pcd(const Text& text, const PcdHeader& header, Columns columns, Intake& intake) {
  for (std::size_t& column : columns) column = header.values_before(column);
  const std::size_t width = header.values_before(header.names.size());
  RowRules rules = blank_separated(columns, width, width, intake.options());
  rules.skip_invalid = true;
  std::string_view rest = text.from(header.size);
  const std::string_view body = take_rows(text, rest, header.points, "points");
  check_rows_after(text, body, {}, intake);
  intake.begin(columns.size() == 3);
  read_rows(text, body, rules, intake);
}

}  // namespace

bool is_pcd(Opening lines) {
  const auto has = [&](std::string_view key) {
    return std::ranges::any_of(lines, [&](const Cells& words) { return is_word(words[0], key); });
  };
  return (has("fields") || has("columns")) && has("data") && (has("points") || has("width"));
}

std::uint64_t pcd_extent(std::string_view start) {
  const PcdHeader header = read_pcd_header(start);
  if (header.data == PcdHeader::ascii) return 0;
  if (header.data == PcdHeader::binary) return capped_sum(header.size, header.data_bytes());
  const std::size_t data = header.size + lzf_prefix_bytes;
  return data + (start.size() < data ? 0 : load<std::uint32_t>(&start[header.size]));
}

void read_pcd(std::string_view bytes, Intake& intake) {
  const ReadOptions& options = intake.options();
  const PcdHeader header = read_pcd_header(bytes);
  if (header.warning) intake.warn(*header.warning);
  const Columns fields = field_columns(header.names, options.columns);
  for (const std::size_t f : fields) {
    if (header.counts[f] == 1) continue;
    refuse("PCD header: the coordinate {} has COUNT {}", excerpt(header.names[f]),
           header.counts[f]);
  }
  if (header.data == PcdHeader::ascii) return read_ascii_pcd(Text(bytes), header, fields, intake);
  read_binary_pcd(bytes.substr(header.size), header, fields, intake);
}

}  // namespace naw::io
