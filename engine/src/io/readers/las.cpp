// Uncompressed LAS 1.0 to 1.4, as specified by the ASPRS. Every point format starts with x, y and z
// as 32-bit integers.
#include <bitset>
#include <cmath>
#include <cstdint>
#include <utility>

#include "io/bytes.hpp"
#include "io/fault.hpp"
#include "io/readers/binary.hpp"
#include "io/readers/readers.hpp"
#include "io/row.hpp"

namespace naw::io {
namespace {

/// Byte offsets in the public header block.
namespace las_field {
constexpr std::size_t major = 24, minor = 25, header_size = 94, points_start = 96,
                      record_count = 100, format = 104, record_size = 105, legacy_count = 107,
                      scale = 131, offset = 155, waveforms_start = 227,
                      extended_records_start = 235, extended_record_count = 243, count = 247;
}

constexpr std::array<std::size_t, 5> header_size_by_minor = {227, 227, 227, 227, 375};
constexpr std::array<std::size_t, 11> record_size_by_format = {20, 28, 26, 34, 57, 63,
                                                               30, 36, 38, 59, 67};
/// LASzip sets one of these in the point format.
constexpr unsigned compression_bits = 0xc0;

/// Byte offsets in the header of a variable-length record, whose description follows its length.
namespace las_record {
constexpr std::size_t user = 2, user_size = 16, id = 18, length = 20, description_size = 32;
}

/// The ids of the records that hold a coordinate system.
enum LasProjection {
  wkt_id = 2112,
  geo_keys_id = 34735,
  geo_doubles_id = 34736,
  geo_ascii_id = 34737
};

template <class T>
std::vector<T> load_all(std::string_view bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = load<T>(&bytes[k * sizeof(T)]);
  return values;
}

std::string_view before_nul(std::string_view text) { return text.substr(0, text.find('\0')); }

void keep_projection(std::string_view header, std::string_view data, CoordinateSystem& system) {
  const auto user = before_nul(header.substr(las_record::user, las_record::user_size));
  const auto id = load<std::uint16_t>(&header[las_record::id]);
  // Before 1.4 gave well-known text a place, libLAS kept it under its own name.
  if (user == "liblas" && id == wkt_id && system.wkt.empty()) system.wkt = before_nul(data);
  if (user != "LASF_Projection" || data.empty()) return;
  if (id == wkt_id) system.wkt = before_nul(data);
  if (id == geo_keys_id) system.geo_keys = load_all<std::uint16_t>(data);
  if (id == geo_doubles_id) system.geo_doubles = load_all<double>(data);
  if (id == geo_ascii_id) system.geo_ascii = data;
}

/// Walks variable-length records, which are extended ones if `Length` has 64 bits.
template <class Length>
void read_las_records(std::string_view rest, std::size_t count, CoordinateSystem& system) {
  constexpr std::size_t header_size =
      las_record::length + sizeof(Length) + las_record::description_size;
  for (std::size_t index = 0; index < count; ++index) {
    const auto take = [&](std::uint64_t size) {
      if (size > rest.size()) refuse_truncated(count, "variable-length records", index);
      return std::exchange(rest, rest.substr(size)).substr(0, size);
    };
    const std::string_view header = take(header_size);
    keep_projection(header, take(load<Length>(&header[las_record::length])), system);
  }
}

class LasHeader {
 public:
  explicit LasHeader(std::string_view bytes) : bytes_(bytes) {
    require_bytes(header_size_by_minor[0]);
    if (!bytes.starts_with(las_signature)) refuse("this is not LAS: it has no signature");
    const unsigned major = get<std::uint8_t>(las_field::major);
    minor_ = get<std::uint8_t>(las_field::minor);
    if (major != 1 || minor_ >= header_size_by_minor.size()) {
      refuse("LAS header: version {}.{} is not one of 1.0 to 1.4", major, minor_);
    }
    require_bytes(header_size_by_minor[minor_]);
  }

  [[nodiscard]] std::size_t record_size() const {
    const unsigned format = get<std::uint8_t>(las_field::format);
    const std::size_t size = get<std::uint16_t>(las_field::record_size);
    if ((format & compression_bits) != 0) {
      refuse(
          "this is LAZ (compressed LAS); convert it with 'laszip -i IN.laz -o OUT.las' or "
          "'pdal translate IN.laz OUT.las'");
    }
    if (format >= record_size_by_format.size()) {
      refuse("LAS header: point format {} is not one of 0 to 10", format);
    }
    if (size < record_size_by_format[format]) {
      refuse("LAS header: records of {} bytes are too short for point format {}", size, format);
    }
    return size;
  }

  [[nodiscard]] std::uint64_t count() const {
    const std::uint64_t legacy = get<std::uint32_t>(las_field::legacy_count);
    const std::uint64_t wide = minor_ >= 4 ? get<std::uint64_t>(las_field::count) : 0;
    check_point_count(std::max(legacy, wide));
    if (legacy != 0 && wide != 0 && legacy != wide) {
      refuse("LAS header: its two point counts, {} and {}, disagree", legacy, wide);
    }
    return std::max(legacy, wide);
  }

  /// The bytes that can hold points: up to the extended records, or else the end of the file.
  [[nodiscard]] std::string_view point_bytes() const {
    const std::size_t start = get<std::uint32_t>(las_field::points_start);
    const std::size_t header_size = get<std::uint16_t>(las_field::header_size);
    if (start < std::max(header_size, header_size_by_minor[minor_])) {
      refuse("LAS header: the points start at byte {}, inside the header", start);
    }
    if (start > bytes_.size()) {
      refuse("truncated: the points start at byte {}, but the file has {}", start, bytes_.size());
    }
    const std::uint64_t end = extended_count() > 0 ? extended_start() : 0;
    return bytes_.substr(start, end >= start ? end - start : bytes_.npos);
  }

  /// The scale and offset of an axis. They make every 32-bit integer a finite coordinate.
  [[nodiscard]] std::array<double, 2> transform(std::size_t axis) const {
    const auto scale = get<double>(las_field::scale + axis * sizeof(double));
    const auto offset = get<double>(las_field::offset + axis * sizeof(double));
    const bool collapses = scale == 0 && axis < 2;
    if (collapses || !std::isfinite(std::abs(scale) * 0x1p31 + std::abs(offset))) {
      refuse("LAS header: {} has the unusable scale {} and offset {}", "xyz"[axis], scale, offset);
    }
    return {scale, offset};
  }

  /// From 1.3 on, waveforms and extended records may follow the points.
  [[nodiscard]] bool points_come_last() const {
    const bool has_waveforms = minor_ >= 3 && bytes_.size() >= las_field::extended_records_start &&
                               get<std::uint64_t>(las_field::waveforms_start) != 0;
    return !has_waveforms && extended_count() == 0;
  }

  /// Formats 0 to 5 share the byte with flags, from version 1.1 on.
  [[nodiscard]] unsigned classification(const char* record) const {
    constexpr unsigned first_wide_format = 6, legacy_at = 15, wide_at = 16, legacy_bits = 0x1f;
    if (get<std::uint8_t>(las_field::format) >= first_wide_format) {
      return load<std::uint8_t>(record + wide_at);
    }
    return load<std::uint8_t>(record + legacy_at) & (minor_ == 0 ? ~0U : legacy_bits);
  }

  /// Call point_bytes() first, which checks where the header ends and the points start.
  [[nodiscard]] CoordinateSystem coordinate_system() const {
    CoordinateSystem system;
    const std::string_view before_points =
        bytes_.substr(0, get<std::uint32_t>(las_field::points_start));
    read_las_records<std::uint16_t>(
        before_points.substr(get<std::uint16_t>(las_field::header_size)),
        get<std::uint32_t>(las_field::record_count), system);
    if (extended_count() > 0) {
      read_las_records<std::uint64_t>(
          bytes_.substr(std::min<std::uint64_t>(extended_start(), bytes_.size())), extended_count(),
          system);
    }
    return system;
  }

  /// Where the file ends. The header gives no size for what follows the points.
  [[nodiscard]] std::uint64_t extent() const {
    const std::size_t size = record_size();
    const std::uint64_t end = get<std::uint32_t>(las_field::points_start) + count() * size;
    return points_come_last() ? end : endless;
  }

 private:
  [[nodiscard]] std::size_t extended_count() const {
    return minor_ >= 4 ? get<std::uint32_t>(las_field::extended_record_count) : 0;
  }

  [[nodiscard]] std::uint64_t extended_start() const {
    return get<std::uint64_t>(las_field::extended_records_start);
  }

  template <class T>
  [[nodiscard]] T get(std::size_t field) const {
    return load<T>(bytes_.data() + field);
  }

  void require_bytes(std::size_t size) const {
    if (bytes_.size() >= size) return;
    refuse("truncated: a LAS header takes {} bytes, but the file has {}", size, bytes_.size());
  }

  std::string_view bytes_;
  unsigned minor_ = 0;
};

}  // namespace

std::uint64_t las_extent(std::string_view start) { return LasHeader(start).extent(); }

Cloud parse_las(std::string_view bytes, const ReadOptions& options) {
  const LasHeader header(bytes);
  const std::size_t record_size = header.record_size();
  const std::uint64_t count = header.count();
  const std::string_view records = header.point_bytes();
  const std::size_t held = records.size() / record_size;
  if (count > held) refuse_truncated(count, "points", held);
  if (count < held && header.points_come_last()) {
    refuse("the LAS header counts {} points, but the file holds {}", count, held);
  }
  const std::array transforms = {header.transform(0), header.transform(1), header.transform(2)};

  std::bitset<256> wanted;
  for (const std::uint8_t kind : options.classes) wanted.set(kind);

  Cloud cloud{.has_z = true, .coordinate_system = header.coordinate_system()};
  reserve_rows(cloud, count);
  for (std::size_t row = 0; row < count; ++row) {
    const char* record = records.data() + row * record_size;
    if (!options.classes.empty() && !wanted[header.classification(record)]) {
      add_skipped_row(cloud);
      continue;
    }
    const auto coordinate = [&](std::size_t axis) {
      const char* field = record + axis * sizeof(std::int32_t);
      // Rounded twice, as other readers do: the build forbids fusing the two operations.
      return load<std::int32_t>(field) * transforms[axis][0] + transforms[axis][1];
    };
    cloud.points.push_back({coordinate(0), coordinate(1), coordinate(2)});
  }
  return cloud;
}

}  // namespace naw::io
