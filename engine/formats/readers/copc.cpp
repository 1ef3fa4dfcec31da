#include "formats/readers/copc.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "formats/bytes.hpp"

namespace naw::io {
namespace {

/// Byte offsets in the record of information, and in an entry of a page of the hierarchy.
namespace copc_field {
constexpr std::size_t centre = 0, half_side = 24, root_start = 40, root_size = 48, info_size = 160;
constexpr std::size_t level = 0, key = 4, start = 16, size = 24, count = 28, entry_size = 32;
}  // namespace copc_field

/// An entry with this count stands for another page.
constexpr std::int32_t count_of_page = -1;

/// The entries of all pages that have points. Nothing if the pages are not sound.
std::optional<std::vector<const char*>> octree_entries(std::string_view file,
                                                       std::string_view info) {
  std::vector<std::pair<std::uint64_t, std::uint64_t>> pages = {
      {load<std::uint64_t>(&info[copc_field::root_start]),
       load<std::uint64_t>(&info[copc_field::root_size])}};
  std::vector<const char*> entries;
  // Pages that name each other would go on for ever.
  std::uint64_t bytes_left = file.size();
  while (!pages.empty()) {
    const auto [start, size] = pages.back();
    pages.pop_back();
    if (size > bytes_left || start > file.size() - size || size % copc_field::entry_size != 0)
      return {};
    bytes_left -= size;
    for (std::uint64_t at = start; at < start + size; at += copc_field::entry_size) {
      const char* const entry = &file[at];
      const auto count = load<std::int32_t>(entry + copc_field::count);
      if (count > 0) entries.push_back(entry);
      if (count != count_of_page) continue;
      pages.emplace_back(load<std::uint64_t>(entry + copc_field::start),
                         load<std::uint32_t>(entry + copc_field::size));
    }
  }
  return entries;
}

/// A cube's level, and its place along x, y and z among the cubes of that level.
using OctreeKey = std::array<std::int32_t, 4>;

bool is_octree_key(const OctreeKey& key) {
  constexpr std::int32_t deepest = 31;
  const std::int32_t level = key[0];
  const auto is_in_root = [&](std::int32_t place) { return place >= 0 && place >> level == 0; };
  return level >= 0 && level <= deepest && std::all_of(key.begin() + 1, key.end(), is_in_root);
}

/// Whether the entries name the root and other cubes within it, each once. A damaged key would put
/// a node where no window looks for it.
bool names_an_octree(std::span<const char* const> entries) {
  std::vector<OctreeKey> keys(entries.size());
  std::ranges::transform(entries, keys.begin(), [](const char* entry) {
    const auto number = [&](std::size_t i) {
      return load<std::int32_t>(entry + copc_field::level + i * sizeof(std::int32_t));
    };
    return OctreeKey{number(0), number(1), number(2), number(3)};
  });
  std::ranges::sort(keys);
  return std::ranges::all_of(keys, is_octree_key) &&
         std::ranges::binary_search(keys, OctreeKey{}) &&
         std::ranges::adjacent_find(keys) == keys.end();
}

Bounds octree_square(const char* entry, std::string_view info) {
  const auto half_side = load<double>(&info[copc_field::half_side]);
  const double side =
      std::scalbln(2 * half_side, -long{load<std::int32_t>(entry + copc_field::level)});
  const auto low = [&](std::size_t axis) {
    return load<double>(&info[copc_field::centre + axis * sizeof(double)]) - half_side +
           side * load<std::int32_t>(entry + copc_field::key + axis * sizeof(std::int32_t));
  };
  return {low(0), low(1), low(0) + side, low(1) + side};
}

}  // namespace

std::string_view copc_info(std::span<const LasRecord> records) {
  for (const LasRecord& record : records) {
    if (record.user == "copc" && record.id == 1 && record.data.size() >= copc_field::info_size)
      return record.data;
  }
  return {};
}

std::vector<Node> copc_nodes(std::string_view file, std::string_view info,
                             std::span<const laz::Chunk> chunks) {
  std::optional entries = octree_entries(file, info);
  if (!entries || entries->size() != chunks.size() || !names_an_octree(*entries)) return {};
  const auto start_of = [](const char* entry) {
    return load<std::uint64_t>(entry + copc_field::start);
  };
  std::ranges::sort(*entries, {}, start_of);
  std::vector<Node> nodes;
  for (std::size_t c = 0; c < chunks.size(); ++c) {
    const char* const entry = (*entries)[c];
    const auto rows = load<std::uint32_t>(entry + copc_field::count);
    if (start_of(entry) != chunks[c].start || rows != chunks[c].rows) return {};
    nodes.push_back({rows, octree_square(entry, info)});
  }
  return nodes;
}

}  // namespace naw::io
