#include "formats/laz/scheme.hpp"

#include <array>
#include <vector>

#include "formats/bytes.hpp"
#include "formats/fault.hpp"

namespace naw::io::laz {
namespace {

/// Byte offsets in the LASzip record, and in each of its items.
namespace laszip_field {
constexpr std::size_t compressor = 0, coder = 2, chunk_rows = 12, item_count = 32, items = 34;
constexpr std::size_t item_type = 0, item_size = 2, item_version = 4, item_length = 6;
}  // namespace laszip_field

enum Compressor : unsigned { unchunked = 1, pointwise_chunks = 2, layered_chunks = 3 };

constexpr std::string_view recompress_advice =
    "recompress the file with a current 'laszip -i IN.laz -o OUT.laz' or "
    "'pdal translate IN.laz OUT.laz'";

/// A part of a point record that has a coding of its own.
struct Item {
  unsigned type;
  std::size_t size;
  unsigned oldest_version, newest_version;
  std::size_t layers = 0;
};

constexpr Item core_item{6, 20, 2, 2}, time_item{7, 8, 2, 2}, colour_item{8, 6, 2, 2};
// Wave packets have only one coding, which LASzip labels 1 and laz-rs 2.
constexpr Item wave_item{9, 29, 1, 2};
// Early writers labelled version 3 as 2. Version 4 differs from 3 only in layers that are skipped.
constexpr Item layered_core_item{10, 30, 2, 4, 9}, layered_colour_item{11, 6, 2, 4, 1},
    layered_infrared_item{12, 8, 2, 4, 2}, layered_wave_item{13, 29, 3, 4, 1};

Item extra_bytes_item(bool layered, std::size_t size) {
  return layered ? Item{14, size, 2, 4, size} : Item{0, size, 2, 2};
}

std::vector<Item> items_of_format(unsigned format) {
  switch (format) {
      // clang-format off
    case 0: return {core_item};
    case 1: return {core_item, time_item};
    case 2: return {core_item, colour_item};
    case 3: return {core_item, time_item, colour_item};
    case 4: return {core_item, time_item, wave_item};
    case 5: return {core_item, time_item, colour_item, wave_item};
    case 6: return {layered_core_item};
    case 7: return {layered_core_item, layered_colour_item};
    case 8: return {layered_core_item, layered_infrared_item};
    case 9: return {layered_core_item, layered_wave_item};
    case 10: return {layered_core_item, layered_infrared_item, layered_wave_item};
    default: refuse("LAS header: point format {} is not one of 0 to 10", format);
      // clang-format on
  }
}

unsigned short_at(std::string_view bytes, std::size_t field) {
  return load<std::uint16_t>(&bytes[field]);
}

void check_record_holds(std::string_view record, std::size_t size) {
  if (record.size() >= size) return;
  refuse("LASzip record: it needs {} bytes, but has {}", size, record.size());
}

void check_compressor(const Layout& layout, bool layered) {
  const unsigned compressor = short_at(layout.laszip_record, laszip_field::compressor);
  if (compressor == unchunked) {
    refuse("LASzip record: the obsolete compressor 1, which has no chunks, is not supported; {}",
           recompress_advice);
  }
  const unsigned needed = layered ? layered_chunks : pointwise_chunks;
  if (compressor != needed) {
    refuse("LASzip record: point format {} needs compressor {}, not {}", layout.format, needed,
           compressor);
  }
  const unsigned coder = short_at(layout.laszip_record, laszip_field::coder);
  if (coder != 0) refuse("LASzip record: coder {} is unknown", coder);
}

void check_item(std::string_view stated, const Item& needed, std::size_t number) {
  const unsigned type = short_at(stated, laszip_field::item_type);
  const unsigned size = short_at(stated, laszip_field::item_size);
  const unsigned version = short_at(stated, laszip_field::item_version);
  if (type != needed.type || size != needed.size) {
    refuse("LASzip record: item {} has type {} and {} bytes, but the LAS header implies {} and {}",
           number, type, size, needed.type, needed.size);
  }
  if (version >= needed.oldest_version && version <= needed.newest_version) return;
  if (version == 1) {
    refuse("LASzip record: the obsolete item version 1 is not supported; {}", recompress_advice);
  }
  refuse("LASzip record: item {} has the unknown version {}", number, version);
}

void check_items(const Layout& layout, const std::vector<Item>& needed) {
  using namespace laszip_field;
  const std::string_view record = layout.laszip_record;
  const std::size_t count = short_at(record, item_count);
  if (count != needed.size()) {
    refuse("LASzip record: it lists {} items, but point format {} in {} bytes has {}", count,
           layout.format, layout.record_size, needed.size());
  }
  check_record_holds(record, items + count * item_length);
  for (std::size_t k = 0; k < count; ++k) {
    check_item(record.substr(items + k * item_length), needed[k], k + 1);
  }
}

std::size_t count_extra_bytes(const Layout& layout, const std::vector<Item>& items) {
  std::size_t standard = 0;
  for (const Item& item : items) standard += item.size;
  if (layout.record_size < standard) {
    refuse("LAS header: records of {} bytes are too short for point format {}", layout.record_size,
           layout.format);
  }
  return layout.record_size - standard;
}

std::optional<std::uint32_t> fixed_chunk_rows(std::string_view record) {
  const auto rows = load<std::uint32_t>(&record[laszip_field::chunk_rows]);
  if (rows == 0 || rows == 0xffffffff) return {};
  return rows;
}

}  // namespace

Scheme read_scheme(const Layout& layout) {
  check_record_holds(layout.laszip_record, laszip_field::items);
  std::vector<Item> items = items_of_format(layout.format);
  Scheme scheme{.layered = items[0].layers > 0,
                .chunk_rows = fixed_chunk_rows(layout.laszip_record),
                .record_size = layout.record_size,
                .extra_bytes = count_extra_bytes(layout, items),
                .has_class_flags = layout.has_class_flags,
                .compatible = layout.compatible};
  if (scheme.extra_bytes > 0) items.push_back(extra_bytes_item(scheme.layered, scheme.extra_bytes));
  check_compressor(layout, scheme.layered);
  check_items(layout, items);
  for (const Item& item : items) {
    scheme.has_time |= item.type == time_item.type;
    scheme.has_colour |= item.type == colour_item.type;
    scheme.has_wave_packet |= item.type == wave_item.type;
    scheme.layers += item.layers;
  }
  return scheme;
}

}  // namespace naw::io::laz
