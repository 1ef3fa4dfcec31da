// All of a LAS or LAZ file but its points: versions 1.0 to 1.5, as specified by the ASPRS.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <naw/io.hpp>

#include "formats/bytes.hpp"
#include "formats/readers/las_records.hpp"

namespace naw::io {

/// From this point format on, the class has a byte of its own, and each return field four bits.
inline constexpr unsigned first_wide_format = 6;

/// The variable-length records before the points, and then the extended ones.
struct LasRecords {
  std::vector<LasRecord> all;
  /// What is wrong with their lists.
  std::vector<std::string> warnings;
};

/// Each member checks what it reads, so the file need only be as long as that asks for.
class LasHeader {
 public:
  explicit LasHeader(std::string_view bytes);

  [[nodiscard]] unsigned minor_version() const { return minor_; }
  [[nodiscard]] bool is_compressed() const;
  [[nodiscard]] unsigned point_format() const;
  /// Of one point, uncompressed.
  [[nodiscard]] std::size_t record_size() const;
  /// How many of those bytes follow the fields of the point format.
  [[nodiscard]] std::size_t extra_bytes() const;
  [[nodiscard]] std::uint64_t count() const;
  /// The sum of the counts by return, which many writers leave at 0.
  [[nodiscard]] std::uint64_t count_by_return() const;
  [[nodiscard]] std::size_t points_start() const;
  /// The records of an uncompressed file.
  [[nodiscard]] std::string_view point_bytes() const;
  /// The scale and offset of an axis. They make every 32-bit integer a finite coordinate.
  [[nodiscard]] std::array<double, 2> transform(std::size_t axis) const;
  [[nodiscard]] Bounds box() const;
  [[nodiscard]] LasRecords records() const;
  [[nodiscard]] CoordinateSystem coordinate_system(const LasRecords& records) const;
  /// Where the file ends. The header gives no size for compressed points, or for what follows.
  [[nodiscard]] std::uint64_t extent() const;

 private:
  void add_plain_records(LasRecords& records) const;
  void add_extended_records(LasRecords& records) const;
  /// From the start of the points to the extended records, or else to the end of the file.
  [[nodiscard]] std::string_view point_room() const;
  /// What follows uncompressed points.
  [[nodiscard]] std::string_view after_points() const;
  /// From where the header puts the extended records. Empty if they cannot be there.
  [[nodiscard]] std::string_view extended_bytes() const;
  [[nodiscard]] bool has_waveforms() const;
  [[nodiscard]] bool points_come_last() const;
  [[nodiscard]] std::size_t extended_count() const;
  [[nodiscard]] std::uint64_t extended_start() const;
  void require_bytes(std::size_t size) const;

  template <class T>
  [[nodiscard]] T get(std::size_t field) const {
    return load<T>(bytes_.data() + field);
  }

  std::string_view bytes_;
  unsigned minor_ = 0;
};

}  // namespace naw::io
