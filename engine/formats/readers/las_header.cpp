#include "formats/readers/las_header.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "formats/crs/system.hpp"
#include "formats/fault.hpp"
#include "formats/geo_tags.hpp"
#include "formats/readers/binary.hpp"
#include "formats/readers/readers.hpp"

namespace naw::io {
namespace {

/// Byte offsets in the public header block.
namespace las_field {
constexpr std::size_t encoding = 6, major = 24, minor = 25, header_size = 94, points_start = 96,
                      record_count = 100, format = 104, record_size = 105, legacy_count = 107,
                      legacy_by_return = 111, scale = 131, offset = 155, max_x = 179, min_x = 187,
                      max_y = 195, min_y = 203, waveforms_start = 227, extended_records_start = 235,
                      extended_record_count = 243, count = 247, by_return = 255;
}

/// As far as we read them.
constexpr std::array<std::size_t, 6> header_size_by_minor = {227, 227, 227, 227, 375, 375};
constexpr std::array<std::size_t, 11> record_size_by_format = {20, 28, 26, 34, 57, 63,
                                                               30, 36, 38, 59, 67};
/// LASzip sets one of these in the point format.
constexpr unsigned compression_bits = 0xc0;

/// In the global encoding, from 1.4 on: the text gives the coordinate system, and not the keys.
constexpr unsigned wkt_bit = 0x10;
/// PDAL adds version 2 of the text in a record of its own.
constexpr std::uint16_t wkt_id = 2112, wkt2_id = 4224;

template <class T>
std::vector<T> load_all(std::string_view bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = load<T>(&bytes[k * sizeof(T)]);
  return values;
}

/// Of the last such record that has any.
std::string_view record_data(const LasRecords& records, std::string_view user, std::uint16_t id) {
  std::string_view data;
  for (const LasRecord& record : records.all) {
    if (record.user != user || record.id != id || record.data.empty()) continue;
    if (data.empty() || !record.is_salvaged) data = record.data;
  }
  return data;
}

/// The first that defines a system, or else the first there is. Before 1.4 gave well-known text a
/// place, libLAS kept it under its own name.
std::string best_wkt(const LasRecords& records) {
  std::string first;
  for (const std::string_view data :
       {record_data(records, projection_user, wkt_id),
        record_data(records, projection_user, wkt2_id), record_data(records, "liblas", wkt_id)}) {
    std::string text(before_nul(data));
    if (meaning_of({.wkt = text}).is_defined) return text;
    if (first.empty()) first = text;
  }
  return first;
}

/// How many kinds of projection and LASzip record there are.
std::size_t count_needed(const std::vector<LasRecord>& records) {
  std::set<std::uint16_t> ids;
  for (const LasRecord& record : records) {
    if (record.user == projection_user || record.user == laszip_user) ids.insert(record.id);
  }
  return ids.size();
}

/// If the list is unsound, what we need of it is looked for in `around`.
void add_list(LasRecords& records, LasRecordKind kind, const LasRecordList& list, std::size_t count,
              std::string_view around) {
  records.all.insert(records.all.end(), list.records.begin(), list.records.end());
  if (!list.has_fewer && !list.has_more) return;
  const std::size_t needed = count_needed(records.all);
  salvage_records(kind, around, records.all);
  const bool is_plain = kind == LasRecordKind::plain;
  // Programs remove a record by lowering the count. That is no news, unless we need the record.
  if (is_plain && list.has_more && count_needed(records.all) == needed) return;
  records.warnings.push_back(fmt::format(
      "the LAS header counts {}, but the file holds {}; the points are not affected",
      counted(count, is_plain ? "variable-length record" : "extended variable-length record"),
      list.has_more ? "more" : fmt::format("{} whole", list.records.size())));
}

}  // namespace

LasHeader::LasHeader(std::string_view bytes) : bytes_(bytes) {
  require_bytes(header_size_by_minor[0]);
  if (!bytes.starts_with(las_signature)) refuse("this is not LAS: it has no signature");
  const unsigned major = get<std::uint8_t>(las_field::major);
  minor_ = get<std::uint8_t>(las_field::minor);
  if (major != 1 || minor_ >= header_size_by_minor.size()) {
    refuse("LAS header: version {}.{} is not one of 1.0 to 1.5", major, minor_);
  }
  require_bytes(header_size_by_minor[minor_]);
}

bool LasHeader::is_compressed() const {
  return (get<std::uint8_t>(las_field::format) & compression_bits) != 0;
}

unsigned LasHeader::point_format() const {
  const unsigned format = get<std::uint8_t>(las_field::format) & ~compression_bits;
  if (format >= record_size_by_format.size()) {
    refuse("LAS header: point format {} is not one of 0 to 10", format);
  }
  return format;
}

std::size_t LasHeader::record_size() const {
  const std::size_t size = get<std::uint16_t>(las_field::record_size);
  if (size < record_size_by_format[point_format()]) {
    refuse("LAS header: records of {} bytes are too short for point format {}", size,
           point_format());
  }
  return size;
}

std::size_t LasHeader::extra_bytes() const {
  return record_size() - record_size_by_format[point_format()];
}

std::uint64_t LasHeader::count() const {
  const std::uint64_t legacy = get<std::uint32_t>(las_field::legacy_count);
  const std::uint64_t wide = minor_ >= 4 ? get<std::uint64_t>(las_field::count) : 0;
  if (legacy != 0 && wide != 0 && legacy != wide) {
    refuse("LAS header: its two point counts, {} and {}, disagree", legacy, wide);
  }
  return std::max(legacy, wide);
}

std::uint64_t LasHeader::count_by_return() const {
  constexpr std::size_t legacy_returns = 5, wide_returns = 15;
  std::uint64_t legacy = 0, wide = 0;
  for (std::size_t k = 0; k < legacy_returns; ++k) {
    legacy += get<std::uint32_t>(las_field::legacy_by_return + k * sizeof(std::uint32_t));
  }
  for (std::size_t k = 0; minor_ >= 4 && k < wide_returns; ++k) {
    wide = capped_sum(wide, get<std::uint64_t>(las_field::by_return + k * sizeof(std::uint64_t)));
  }
  return std::max(legacy, wide);
}

std::size_t LasHeader::points_start() const {
  const std::size_t start = get<std::uint32_t>(las_field::points_start);
  const std::size_t header_size = get<std::uint16_t>(las_field::header_size);
  if (start < std::max(header_size, header_size_by_minor[minor_])) {
    refuse("LAS header: the points start at byte {}, inside the header", start);
  }
  if (start > bytes_.size()) {
    refuse("truncated: the points start at byte {}, but the file has {}", start, bytes_.size());
  }
  return start;
}

std::string_view LasHeader::point_bytes() const {
  const std::string_view room = point_room();
  const std::size_t held = room.size() / record_size();
  if (count() > held) refuse_truncated(count(), "points", held);
  // The header's word that records follow is not enough to pass over what may be points.
  constexpr auto extended = LasRecordKind::extended;
  const bool records_follow =
      (minor_ >= 4 && starts_with_record(extended, after_points())) ||
      (extended_count() > 0 && !list_records(extended, extended_bytes(), 1).has_fewer);
  if (count() < held && !has_waveforms() && !records_follow) {
    refuse("the LAS header counts {} points, but the file holds {}", count(), held);
  }
  return room.substr(0, count() * record_size());
}

std::array<double, 2> LasHeader::transform(std::size_t axis) const {
  const auto scale = get<double>(las_field::scale + axis * sizeof(double));
  const auto offset = get<double>(las_field::offset + axis * sizeof(double));
  const bool collapses = scale == 0 && axis < 2;
  if (collapses || !std::isfinite(std::abs(scale) * 0x1p31 + std::abs(offset))) {
    refuse("LAS header: {} has the unusable scale {} and offset {}", "xyz"[axis], scale, offset);
  }
  return {scale, offset};
}

Bounds LasHeader::box() const {
  return {get<double>(las_field::min_x), get<double>(las_field::min_y),
          get<double>(las_field::max_x), get<double>(las_field::max_y)};
}

LasRecords LasHeader::records() const {
  LasRecords records;
  add_plain_records(records);
  if (minor_ >= 4) add_extended_records(records);
  return records;
}

void LasHeader::add_plain_records(LasRecords& records) const {
  constexpr auto plain = LasRecordKind::plain;
  const std::size_t start = points_start(), first = get<std::uint16_t>(las_field::header_size);
  const std::size_t listed = get<std::uint32_t>(las_field::record_count);
  const std::string_view bytes = bytes_.substr(first, start - first);
  const LasRecordList list = list_records(plain, bytes, listed);
  add_list(records, plain, list, listed, bytes);
  if (!list.has_fewer || is_compressed()) return;
  // If the records and the points both fit end to end, it may be their start that is wrong.
  const std::size_t room = point_room().size();
  const std::size_t spare =
      room - std::min<std::uint64_t>(room, capped_product(count(), record_size()));
  const LasRecordList longer =
      list_records(plain, bytes_.substr(first, bytes.size() + spare), listed);
  if (!longer.has_fewer && !longer.records.back().user.empty()) {
    refuse(
        "LAS header: the points start at byte {}, inside the variable-length records; mend that "
        "offset",
        start);
  }
}

void LasHeader::add_extended_records(LasRecords& records) const {
  constexpr auto extended = LasRecordKind::extended;
  const std::size_t listed = extended_count();
  if (listed == 0 && has_waveforms()) return;
  const std::string_view stated = extended_bytes();
  const std::string_view bytes = listed == 0 && stated.empty() ? after_points() : stated;
  add_list(records, extended, list_records(extended, bytes, listed), listed,
           is_compressed() ? bytes_.substr(points_start()) : after_points());
}

CoordinateSystem LasHeader::coordinate_system(const LasRecords& records) const {
  const auto data = [&](std::uint16_t id) { return record_data(records, projection_user, id); };
  CoordinateSystem system{load_all<std::uint16_t>(data(geo_directory_tag)),
                          load_all<double>(data(geo_doubles_tag)), std::string(data(geo_ascii_tag)),
                          best_wkt(records)};
  if (minor_ >= 4 && (get<std::uint16_t>(las_field::encoding) & wkt_bit) != 0) prefer_wkt(system);
  return system;
}

std::uint64_t LasHeader::extent() const {
  if (is_compressed() || !points_come_last()) return endless;
  return capped_sum(get<std::uint32_t>(las_field::points_start),
                    capped_product(count(), record_size()));
}

std::string_view LasHeader::point_room() const {
  const std::string_view rest = bytes_.substr(points_start());
  return rest.substr(0, rest.size() - (extended_count() > 0 ? extended_bytes().size() : 0));
}

std::string_view LasHeader::after_points() const {
  if (is_compressed()) return {};
  const std::uint64_t end = capped_sum(points_start(), capped_product(count(), record_size()));
  return bytes_.substr(std::min<std::uint64_t>(end, bytes_.size()));
}

std::string_view LasHeader::extended_bytes() const {
  const std::uint64_t start = extended_start();
  return start >= points_start() && start <= bytes_.size() ? bytes_.substr(start) : "";
}

bool LasHeader::has_waveforms() const {
  return minor_ >= 3 && bytes_.size() >= las_field::extended_records_start &&
         get<std::uint64_t>(las_field::waveforms_start) != 0;
}

// From 1.3 on, waveforms and extended records may follow the points.
bool LasHeader::points_come_last() const { return !has_waveforms() && extended_count() == 0; }

std::size_t LasHeader::extended_count() const {
  return minor_ >= 4 ? get<std::uint32_t>(las_field::extended_record_count) : 0;
}

std::uint64_t LasHeader::extended_start() const {
  return get<std::uint64_t>(las_field::extended_records_start);
}

void LasHeader::require_bytes(std::size_t size) const {
  if (bytes_.size() >= size) return;
  refuse("truncated: a LAS header takes {} bytes, but the file has {}", size, bytes_.size());
}

}  // namespace naw::io
