// Uncompressed LAS 1.0 to 1.4, as specified by the ASPRS. Every point format starts with x, y and z
// as 32-bit integers.
#include <cmath>
#include <cstdint>

#include "io/bytes.hpp"
#include "io/fault.hpp"
#include "io/formats.hpp"

namespace naw::io {
namespace {

/// Byte offsets in the public header block.
namespace las_field {
constexpr std::size_t major = 24, minor = 25, header_size = 94, points_start = 96, format = 104,
                      record_size = 105, legacy_count = 107, scale = 131, offset = 155,
                      extended_records_start = 235, extended_record_count = 243, count = 247;
}

constexpr std::array<std::size_t, 5> header_size_by_minor = {227, 227, 227, 227, 375};
constexpr std::array<std::size_t, 11> record_size_by_format = {20, 28, 26, 34, 57, 63,
                                                               30, 36, 38, 59, 67};
/// LASzip sets one of these in the point format.
constexpr unsigned compression_bits = 0xc0;

class LasHeader {
 public:
  explicit LasHeader(std::string_view bytes) : bytes_(bytes) {
    require_bytes(header_size_by_minor[0]);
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
    const bool extended = minor_ >= 4 && get<std::uint32_t>(las_field::extended_record_count) > 0;
    const std::uint64_t end = extended ? get<std::uint64_t>(las_field::extended_records_start) : 0;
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
  [[nodiscard]] bool points_come_last() const { return minor_ < 3; }

 private:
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

Cloud parse_las(std::string_view bytes, const ReadOptions& options) {
  const LasHeader header(bytes);
  if (!options.columns.empty()) refuse("--columns is for text, but this is LAS");
  const std::size_t record_size = header.record_size();
  const std::uint64_t count = header.count();
  const std::string_view records = header.point_bytes();
  const std::size_t held = records.size() / record_size;
  if (count > held) {
    refuse("truncated: the LAS header promises {} points, but the file holds {}", count, held);
  }
  if (count < held && header.points_come_last()) {
    refuse("the LAS header counts {} points, but the file holds {}", count, held);
  }
  const std::array transforms = {header.transform(0), header.transform(1), header.transform(2)};

  Cloud cloud{.has_z = true};
  cloud.points.reserve(count);
  for (std::size_t row = 0; row < count; ++row) {
    const auto coordinate = [&](std::size_t axis) {
      const char* field = records.data() + row * record_size + axis * sizeof(std::int32_t);
      // Rounded twice, as other readers do: the build forbids fusing the two operations.
      return load<std::int32_t>(field) * transforms[axis][0] + transforms[axis][1];
    };
    cloud.points.push_back({coordinate(0), coordinate(1), coordinate(2)});
  }
  return cloud;
}

}  // namespace naw::io
