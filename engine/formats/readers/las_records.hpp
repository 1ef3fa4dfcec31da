// A list of a LAS file's variable-length records, which is often miscounted and sometimes damaged.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace naw::io {

inline constexpr std::string_view projection_user = "LASF_Projection";
inline constexpr std::string_view laszip_user = "laszip encoded";
inline constexpr std::uint16_t laszip_id = 22204;

struct LasRecord {
  std::string_view user;
  std::uint16_t id = 0;
  std::string_view data;
  /// Found by its name in a damaged list, so it gives way to a listed one.
  bool is_salvaged = false;
};

/// Extended records follow the points, and have longer lengths.
enum class LasRecordKind { plain, extended };

struct LasRecordList {
  std::vector<LasRecord> records;
  bool has_fewer = false;
  bool has_more = false;
};

/// The first `count` records of `bytes`, or as many as are whole.
LasRecordList list_records(LasRecordKind kind, std::string_view bytes, std::size_t count);

/// Whether the bytes start with what looks like a record's header.
bool starts_with_record(LasRecordKind kind, std::string_view bytes);

/// Adds the records that we use, wherever in the bytes they are. The last may be cut short.
void salvage_records(LasRecordKind kind, std::string_view bytes, std::vector<LasRecord>& records);

inline std::string_view before_nul(std::string_view text) {
  return text.substr(0, text.find('\0'));
}

}  // namespace naw::io
