// NumPy's .npy: a matrix with a row a point, or a vector of records with named fields.
#include <algorithm>

#include "io/bytes.hpp"
#include "io/fault.hpp"
#include "io/input.hpp"
#include "io/readers/binary.hpp"
#include "io/readers/readers.hpp"
#include "io/text/columns.hpp"
#include "io/text/number.hpp"

namespace naw::io {
namespace {

struct NpyHeader {
  /// One type and no name for a matrix.
  std::vector<Scalar> types;
  Cells names;
  std::size_t rows = 0;
  std::size_t width = 0;
  bool by_column = false;
  std::size_t size = 0;

  [[nodiscard]] std::uint64_t bytes_before(std::size_t column) const {
    if (names.empty()) return capped_product(column, types[0].size);
    std::uint64_t sum = 0;
    for (std::size_t c = 0; c < column; ++c) sum = capped_sum(sum, types[c].size);
    return sum;
  }
};

/// The text of a key's value in the header's Python dictionary, with any brackets.
std::string_view npy_value(std::string_view dictionary, std::string_view key) {
  std::size_t at = dictionary.find(fmt::format("'{}':", key));
  if (at == dictionary.npos) at = dictionary.find(fmt::format("\"{}\":", key));
  if (at == dictionary.npos) refuse("NumPy header: it has no '{}'", key);
  const std::string_view rest = trim(dictionary.substr(dictionary.find(':', at) + 1));
  const std::string_view ends = rest.starts_with('[') ? "]" : rest.starts_with('(') ? ")" : ",}";
  return rest.substr(0, rest.find_first_of(ends));
}

/// The names, types or numbers in a value, without Python's punctuation.
Cells npy_items(std::string_view value) {
  Cells items;
  for (std::size_t at = 0; (at = value.find_first_not_of("[(), L", at)) != value.npos;) {
    const bool quoted = value[at] == '\'' || value[at] == '"';
    const std::size_t end =
        quoted ? value.find(value[at], at + 1) : value.find_first_of("), L", at);
    items.push_back(value.substr(at + quoted, end - at - quoted));
    at = end == value.npos ? end : end + 1;
  }
  return items;
}

/// From a spelling such as "<f8".
Scalar npy_type(std::string_view name) {
  constexpr std::string_view orders = "<>|", kinds = "iufbcSUV";
  const auto size = name.size() > 2 ? parse_whole(name.substr(2)) : std::nullopt;
  if (!size || orders.find(name[0]) == name.npos || kinds.find(name[1]) == name.npos) {
    refuse("NumPy header: the type {} is not read; save plain numbers", excerpt(name));
  }
  return {name[1], capped_product(*size, name[1] == 'U' ? sizeof(char32_t) : 1),
          name[0] == '>' ? std::endian::big : std::endian::little};
}

void read_npy_types(std::string_view value, NpyHeader& header) {
  const Cells items = npy_items(value);
  if (!value.starts_with('['))
    return header.types.push_back(npy_type(items.empty() ? "" : items[0]));
  // A field that is itself an array or a record has more brackets than its own.
  const auto fields = static_cast<std::size_t>(std::ranges::count(value, '('));
  if (fields == 0 || items.size() != 2 * fields) {
    refuse("NumPy header: the fields {} are not all plain", excerpt(value));
  }
  for (std::size_t f = 0; f < fields; ++f) {
    header.names.push_back(items[2 * f]);
    header.types.push_back(npy_type(items[2 * f + 1]));
  }
}

void read_npy_shape(std::string_view value, NpyHeader& header) {
  const Cells items = npy_items(value);
  const bool matrix = header.names.empty();
  const bool fits = items.size() == (matrix ? 2U : 1U);
  const auto rows = fits ? parse_whole(items[0]) : std::nullopt;
  const auto width = fits && matrix ? parse_whole(items[1]) : header.names.size();
  if (!rows || !width) {
    refuse("NumPy header: the shape {} is not a row a point", excerpt(std::string(value) + ')'));
  }
  check_point_count(*rows);
  header.rows = *rows;
  header.width = *width;
}

NpyHeader read_npy_header(std::string_view bytes) {
  std::string_view rest = bytes;
  const std::string_view start = take_records(rest, npy_signature.size() + 2, 1, "header bytes");
  if (!start.starts_with(npy_signature)) refuse("this is not a NumPy file: it has no signature");
  const unsigned version = load<std::uint8_t>(&start[npy_signature.size()]);
  if (version < 1 || version > 3) refuse("NumPy header: version {} is not one of 1 to 3", version);
  const Scalar length_type{'u', version == 1 ? sizeof(std::uint16_t) : sizeof(std::uint32_t)};
  const char* const field = take_records(rest, length_type.size, 1, "header bytes").data();
  const auto length = static_cast<std::size_t>(length_type.at(field));
  if (length > max_line_bytes) refuse("the header is longer than 1 MiB");
  const std::string_view dictionary = take_records(rest, length, 1, "header bytes");
  NpyHeader header;
  read_npy_types(npy_value(dictionary, "descr"), header);
  read_npy_shape(npy_value(dictionary, "shape"), header);
  const std::string_view order = trim(npy_value(dictionary, "fortran_order"));
  if (order != "True" && order != "False") refuse("NumPy header: the order is {}", excerpt(order));
  header.by_column = header.names.empty() && order == "True";
  header.size = bytes.size() - rest.size();
  return header;
}

Columns npy_columns(const NpyHeader& header, const std::vector<std::string>& wanted) {
  if (!header.names.empty()) return field_columns(header.names, wanted);
  if (!wanted.empty()) return wanted_columns(wanted, {}, header.width);
  if (header.width == 2) return {0, 1};
  if (header.width == 3) return {0, 1, 2};
  refuse(
      "the array's shape is ({}, {}); give it a row a point, and choose among more than three "
      "columns with `columns`",
      header.rows, header.width);
}

}  // namespace

std::uint64_t npy_extent(std::string_view start) {
  const NpyHeader header = read_npy_header(start);
  return capped_sum(header.size, capped_product(header.rows, header.bytes_before(header.width)));
}

void read_npy(std::string_view bytes, Intake& intake) {
  const ReadOptions& options = intake.options();
  const NpyHeader header = read_npy_header(bytes);
  const std::uint64_t record = header.bytes_before(header.width);
  std::string_view rest = bytes.substr(header.size);
  const std::string_view data = take_records(rest, header.rows, record, "rows");
  require_only_padding(rest);
  std::vector<Strided> axes;
  for (const std::size_t column : npy_columns(header, options.columns)) {
    const Scalar type = header.types[header.names.empty() ? 0 : column];
    axes.push_back({.type = type,
                    .offset = header.bytes_before(column) * (header.by_column ? header.rows : 1),
                    .stride = header.by_column ? type.size : record});
  }
  gather(data, header.rows, axes, options.skip_invalid, intake);
}

}  // namespace naw::io
