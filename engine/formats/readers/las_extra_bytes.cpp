#include "formats/readers/las_extra_bytes.hpp"

#include <algorithm>
#include <array>

namespace naw::io {
namespace {

/// Byte offsets in the description of an attribute.
namespace las_attribute {
constexpr std::size_t type = 2, options = 3, name = 4, name_size = 32, size = 192;
}

/// Type 0 has its size in the options. Types 1 to 10 are numbers, 11 to 20 pairs of the same, and
/// 21 to 30 triples. The size of any other is not known.
std::optional<std::size_t> attribute_size(std::string_view attribute) {
  constexpr std::array<std::size_t, 10> sizes = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
  const std::size_t type = load<std::uint8_t>(&attribute[las_attribute::type]);
  if (type == 0) return load<std::uint8_t>(&attribute[las_attribute::options]);
  if (type > 3 * sizes.size()) return {};
  return sizes[(type - 1) % sizes.size()] * ((type - 1) / sizes.size() + 1);
}

/// Which of the extra bytes is the one-byte attribute of this name.
std::optional<std::size_t> find_extra_byte(const LasHeader& header, const LasRecords& records,
                                           std::string_view name) {
  constexpr std::uint16_t extra_bytes_id = 4;
  std::size_t offset = 0;
  for (const LasRecord& record : records.all) {
    if (record.user != "LASF_Spec" || record.id != extra_bytes_id) continue;
    for (std::string_view rest = record.data; rest.size() >= las_attribute::size;
         rest.remove_prefix(las_attribute::size)) {
      const std::optional<std::size_t> size = attribute_size(rest);
      if (!size || offset + *size > header.extra_bytes()) return {};
      const std::string_view found = rest.substr(las_attribute::name, las_attribute::name_size);
      if (*size == 1 && before_nul(found) == name) return offset;
      offset += *size;
    }
  }
  return {};
}

}  // namespace

bool is_in_compatibility_mode(const LasHeader& header, const LasRecords& records) {
  const auto is_mark = [](const LasRecord& record) {
    return record.user == "lascompatible" && record.id == laszip_id;
  };
  return header.point_format() < first_wide_format && std::ranges::any_of(records.all, is_mark);
}

std::optional<laz::CompatibleBytes> find_compatible_bytes(const LasHeader& header,
                                                          const LasRecords& records) {
  const auto classification = find_extra_byte(header, records, "LAS 1.4 classification");
  const auto returns = find_extra_byte(header, records, "LAS 1.4 extended returns");
  if (!classification || !returns) return {};
  return laz::CompatibleBytes{*classification, *returns};
}

}  // namespace naw::io
