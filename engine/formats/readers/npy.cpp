// NumPy's .npy: a matrix with a row a point, or a vector of records with named fields.
#include <algorithm>

#include <fmt/ranges.h>

#include "formats/bytes.hpp"
#include "formats/fault.hpp"
#include "formats/input.hpp"
#include "formats/readers/binary.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/sequel.hpp"
#include "formats/text/columns.hpp"
#include "formats/text/number.hpp"

namespace naw::io {
namespace {

struct NpyHeader {
  /// One type and no name for a matrix.
  std::vector<Scalar> types;
  Cells names;
  /// The fields that are dates, arrays or records.
  Cells compound;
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

/// The Python literal that starts `text`: all up to a comma or a closing bracket that is not its
/// own.
std::string_view first_literal(std::string_view text) {
  constexpr std::string_view openers = "([{", ends = ")]},";
  std::size_t depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quote != 0) {
      if (c == '\\') ++at;
      if (c == quote) quote = 0;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else if (openers.find(c) != text.npos) {
      ++depth;
    } else if (ends.find(c) != text.npos) {
      if (depth == 0) return trim(text.substr(0, at));
      if (c != ',') --depth;
    }
  }
  return trim(text);
}

/// The text of a key's value in the header's Python dictionary, with any brackets.
std::string_view npy_value(std::string_view dictionary, std::string_view key) {
  std::size_t at = dictionary.find(fmt::format("'{}':", key));
  if (at == dictionary.npos) at = dictionary.find(fmt::format("\"{}\":", key));
  if (at == dictionary.npos) refuse("NumPy header: it has no '{}'", key);
  const std::string_view rest = trim(dictionary.substr(dictionary.find(':', at) + 1));
  return first_literal(rest);
}

/// The members of a list or a tuple. Anything else is its own only member.
Cells npy_items(std::string_view value) {
  if (!value.starts_with('[') && !value.starts_with('(')) return {value};
  Cells items;
  for (std::string_view rest = value; !rest.empty() && (items.empty() || rest[0] == ',');) {
    rest = trim(rest.substr(1));
    const std::string_view item = first_literal(rest);
    if (item.empty()) break;
    items.push_back(item);
    rest = trim(rest.substr(item.size()));
  }
  return items;
}

/// A string without its quotes, and without the prefix that Python 2 gives some.
std::string_view npy_string(std::string_view literal) {
  const std::size_t open = literal.find_first_of("'\"");
  if (open == literal.npos || open + 2 > literal.size()) return literal;
  return literal.substr(open + 1, literal.size() - open - 2);
}

/// Python 2 ends a long integer in L.
std::optional<std::size_t> npy_whole(std::string_view literal) {
  return parse_whole(literal.substr(0, literal.find('L')));
}

/// From a spelling such as '<f8', or '<M8[ns]' for a date.
Scalar npy_scalar(std::string_view literal) {
  constexpr std::string_view orders = "<>|", kinds = "iufbcSUVMm";
  const std::string_view name = npy_string(literal);
  const std::string_view bare = name.substr(0, name.find('['));
  const auto size = bare.size() > 2 ? parse_whole(bare.substr(2)) : std::nullopt;
  if (!size || orders.find(name[0]) == name.npos || kinds.find(name[1]) == name.npos) {
    refuse("NumPy header: the type {} is not read; save plain numbers", excerpt(name));
  }
  return {name[1], capped_product(*size, name[1] == 'U' ? sizeof(char32_t) : 1),
          name[0] == '>' ? std::endian::big : std::endian::little};
}

/// The type of a field, given as (name, type) or (name, type, shape). An array or a record is only
/// so many bytes of the kind 'V'.
Scalar npy_field_type(std::string_view field, std::size_t depth = 0) {
  constexpr std::size_t deepest = 16;
  const Cells parts = npy_items(field);
  if (parts.size() < 2 || parts.size() > 3 || depth > deepest) {
    refuse("NumPy header: the field {} is not read; save plain numbers", excerpt(field));
  }
  Scalar type{'V', 0};
  if (parts[1].starts_with('[')) {
    for (const std::string_view inner : npy_items(parts[1])) {
      type.size = capped_sum(type.size, npy_field_type(inner, depth + 1).size);
    }
  } else {
    type = npy_scalar(parts[1]);
  }
  for (const std::string_view extent : parts.size() == 3 ? npy_items(parts[2]) : Cells()) {
    const std::optional<std::size_t> count = npy_whole(extent);
    if (!count) refuse("NumPy header: the field {} has no shape", excerpt(field));
    if (*count != 1) type = {'V', capped_product(type.size, *count)};
  }
  return type;
}

void read_npy_types(std::string_view value, NpyHeader& header) {
  if (!value.starts_with('[')) return header.types.push_back(npy_scalar(value));
  for (const std::string_view field : npy_items(value)) {
    const Scalar type = npy_field_type(field);
    // A field with a title has (title, name) for its name.
    const Cells titles = npy_items(npy_items(field)[0]);
    const std::string_view name = titles.empty() ? "" : npy_string(titles.back());
    header.types.push_back(type);
    header.names.push_back(name);
    const bool is_compound = type.kind == 'V' || type.kind == 'M' || type.kind == 'm';
    if (is_compound && !name.empty()) header.compound.push_back(name);
  }
  if (header.names.empty()) refuse("NumPy header: the records have no fields");
}

void read_npy_shape(std::string_view value, NpyHeader& header) {
  const Cells items = npy_items(value);
  const bool matrix = header.names.empty();
  const bool fits = items.size() == (matrix ? 2U : 1U);
  const auto rows = fits ? npy_whole(items[0]) : std::nullopt;
  const auto width = fits && matrix ? npy_whole(items[1]) : header.names.size();
  if (!rows || !width) {
    refuse("NumPy header: the shape {} is not a row a point", excerpt(value));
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
  // Stored by column, more rows would move all but the first.
  if (header.by_column && !is_padding(rest)) refuse_surplus(rest.size());
  check_bytes_after(rest, header.rows, record, intake);
  std::vector<Strided> axes;
  for (const std::size_t column : npy_columns(header, options.columns)) {
    const Scalar type = header.types[header.names.empty() ? 0 : column];
    axes.push_back({.type = type,
                    .offset = header.bytes_before(column) * (header.by_column ? header.rows : 1),
                    .stride = header.by_column ? type.size : record});
  }
  gather(data, header.rows, axes, options.skip_invalid, intake);
  if (!header.compound.empty()) {
    intake.warn(fmt::format("passed over the fields that are dates, arrays or records: {}",
                            excerpt(fmt::to_string(fmt::join(header.compound, " ")))));
  }
}

}  // namespace naw::io
