#include "formats/readers/las_records.hpp"

#include <algorithm>
#include <optional>

#include "formats/ascii.hpp"
#include "formats/bytes.hpp"

namespace naw::io {
namespace {

/// Byte offsets in the header of a record, whose description follows its length.
namespace las_record {
constexpr std::size_t user = 2, user_size = 16, id = 18, length = 20, description_size = 32;
}

struct RecordInPlace {
  LasRecord record;
  /// With its header.
  std::size_t size;
  bool is_whole;
};

/// Nothing if even its header is cut short.
std::optional<RecordInPlace> first_record(LasRecordKind kind, std::string_view bytes) {
  const bool is_extended = kind == LasRecordKind::extended;
  const std::size_t header_size = las_record::length + las_record::description_size +
                                  (is_extended ? sizeof(std::uint64_t) : sizeof(std::uint16_t));
  if (bytes.size() < header_size) return {};
  const char* const at = &bytes[las_record::length];
  const std::uint64_t length = is_extended ? load<std::uint64_t>(at) : load<std::uint16_t>(at);
  const std::string_view data = bytes.substr(header_size, length);
  return RecordInPlace{{before_nul(bytes.substr(las_record::user, las_record::user_size)),
                        load<std::uint16_t>(&bytes[las_record::id]), data},
                       header_size + data.size(),
                       data.size() == length};
}

}  // namespace

LasRecordList list_records(LasRecordKind kind, std::string_view bytes, std::size_t count) {
  LasRecordList list;
  while (list.records.size() < count) {
    const std::optional<RecordInPlace> next = first_record(kind, bytes);
    list.has_fewer = !next || !next->is_whole;
    if (list.has_fewer) return list;
    list.records.push_back(next->record);
    bytes.remove_prefix(next->size);
  }
  list.has_more = starts_with_record(kind, bytes);
  return list;
}

// Points must not pass for one. A user's name is printable, and the two bytes before it are 0, or
// a signature in version 1.0.
bool starts_with_record(LasRecordKind kind, std::string_view bytes) {
  constexpr std::size_t shortest_name = 3;
  constexpr std::uint16_t old_signature = 0xaabb;
  const std::optional<RecordInPlace> first = first_record(kind, bytes);
  if (!first) return false;
  const std::string_view user = first->record.user;
  const auto reserved = load<std::uint16_t>(&bytes[0]);
  const bool is_padded =
      bytes.substr(las_record::user, las_record::user_size).find_first_not_of('\0', user.size()) ==
      bytes.npos;
  return (reserved == 0 || reserved == old_signature) && is_padded &&
         user.size() >= shortest_name && is_letter(user[0]) &&
         std::ranges::all_of(user, [](char c) { return c >= ' ' && c <= '~'; });
}

void salvage_records(LasRecordKind kind, std::string_view bytes, std::vector<LasRecord>& records) {
  // A file has a handful of each. Their data may overlap, so a bound keeps the work linear.
  constexpr int most_of_a_user = 16;
  for (const std::string_view user : {projection_user, laszip_user}) {
    std::size_t at = bytes.find(user, las_record::user);
    for (int n = 0; n < most_of_a_user && at != bytes.npos; ++n, at = bytes.find(user, at + 1)) {
      std::optional<RecordInPlace> found = first_record(kind, bytes.substr(at - las_record::user));
      if (!found) break;
      found->record.is_salvaged = true;
      records.push_back(found->record);
    }
  }
}

}  // namespace naw::io
