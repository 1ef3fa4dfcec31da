#include "io/readers/las_header.hpp"

#include <cmath>
#include <utility>

#include "io/fault.hpp"
#include "io/geo_tags.hpp"
#include "io/readers/binary.hpp"
#include "io/readers/readers.hpp"

namespace naw::io {
namespace {

/// Byte offsets in the public header block.
namespace las_field {
constexpr std::size_t major = 24, minor = 25, header_size = 94, points_start = 96,
                      record_count = 100, format = 104, record_size = 105, legacy_count = 107,
                      scale = 131, offset = 155, max_x = 179, min_x = 187, max_y = 195, min_y = 203,
                      waveforms_start = 227, extended_records_start = 235,
                      extended_record_count = 243, count = 247;
}

/// As far as we read them.
constexpr std::array<std::size_t, 6> header_size_by_minor = {227, 227, 227, 227, 375, 375};
constexpr std::array<std::size_t, 11> record_size_by_format = {20, 28, 26, 34, 57, 63,
                                                               30, 36, 38, 59, 67};
/// LASzip sets one of these in the point format.
constexpr unsigned compression_bits = 0xc0;

/// Byte offsets in the header of a variable-length record, whose description follows its length.
namespace las_record {
constexpr std::size_t user = 2, user_size = 16, id = 18, length = 20, description_size = 32;
}

constexpr std::uint16_t wkt_id = 2112;

template <class T>
std::vector<T> load_all(std::string_view bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = load<T>(&bytes[k * sizeof(T)]);
  return values;
}

std::string_view before_nul(std::string_view text) { return text.substr(0, text.find('\0')); }

/// Walks variable-length records, which are extended ones if `Length` has 64 bits.
template <class Length>
void add_las_records(std::string_view rest, std::size_t count, std::vector<LasRecord>& records) {
  constexpr std::size_t header_size =
      las_record::length + sizeof(Length) + las_record::description_size;
  for (std::size_t index = 0; index < count; ++index) {
    const auto take = [&](std::uint64_t size) {
      if (size > rest.size()) refuse_truncated(count, "variable-length records", index);
      return std::exchange(rest, rest.substr(size)).substr(0, size);
    };
    const std::string_view header = take(header_size);
    records.push_back({before_nul(header.substr(las_record::user, las_record::user_size)),
                       load<std::uint16_t>(&header[las_record::id]),
                       take(load<Length>(&header[las_record::length]))});
  }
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

std::uint64_t LasHeader::count() const {
  const std::uint64_t legacy = get<std::uint32_t>(las_field::legacy_count);
  const std::uint64_t wide = minor_ >= 4 ? get<std::uint64_t>(las_field::count) : 0;
  if (legacy != 0 && wide != 0 && legacy != wide) {
    refuse("LAS header: its two point counts, {} and {}, disagree", legacy, wide);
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
  const std::size_t start = points_start();
  const std::uint64_t end = extended_count() > 0 ? extended_start() : 0;
  const std::string_view room = bytes_.substr(start, end >= start ? end - start : bytes_.npos);
  const std::size_t held = room.size() / record_size();
  if (count() > held) refuse_truncated(count(), "points", held);
  if (count() < held && points_come_last()) {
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

std::vector<LasRecord> LasHeader::records() const {
  std::vector<LasRecord> records;
  const std::string_view before_points = bytes_.substr(0, points_start());
  add_las_records<std::uint16_t>(before_points.substr(get<std::uint16_t>(las_field::header_size)),
                                 get<std::uint32_t>(las_field::record_count), records);
  if (extended_count() > 0) {
    add_las_records<std::uint64_t>(
        bytes_.substr(std::min<std::uint64_t>(extended_start(), bytes_.size())), extended_count(),
        records);
  }
  return records;
}

CoordinateSystem LasHeader::coordinate_system() const {
  CoordinateSystem system;
  for (const auto& [user, id, data] : records()) {
    // Before 1.4 gave well-known text a place, libLAS kept it under its own name.
    if (user == "liblas" && id == wkt_id && system.wkt.empty()) system.wkt = before_nul(data);
    if (user != "LASF_Projection" || data.empty()) continue;
    if (id == wkt_id) system.wkt = before_nul(data);
    if (id == geo_directory_tag) system.geo_keys = load_all<std::uint16_t>(data);
    if (id == geo_doubles_tag) system.geo_doubles = load_all<double>(data);
    if (id == geo_ascii_tag) system.geo_ascii = data;
  }
  return system;
}

std::uint64_t LasHeader::extent() const {
  if (is_compressed() || !points_come_last()) return endless;
  return capped_sum(get<std::uint32_t>(las_field::points_start),
                    capped_product(count(), record_size()));
}

// From 1.3 on, waveforms and extended records may follow the points.
bool LasHeader::points_come_last() const {
  const bool has_waveforms = minor_ >= 3 && bytes_.size() >= las_field::extended_records_start &&
                             get<std::uint64_t>(las_field::waveforms_start) != 0;
  return !has_waveforms && extended_count() == 0;
}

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
