// The table that follows a file's chunks, and gives their lengths.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/laz/chunk.hpp"
#include "formats/laz/layout.hpp"
#include "formats/laz/scheme.hpp"

namespace naw::io::laz {

struct ChunkTable {
  /// Where the file says that the table is. None if it names no place within itself.
  std::optional<std::size_t> start{};
  /// Whether it names a place beyond its end, and so has lost some of its bytes.
  bool is_cut_off = false;
  /// The chunks that have points, if the table is sound. The table does not count the points of
  /// fixed chunks, so each of those is given the full size, the last too.
  std::optional<std::vector<Chunk>> chunks{};
  /// The place and cause of the damage, if there is a table and it is not sound.
  std::string damage{};
};

/// The points begin with the table's offset, and the chunks follow it.
inline std::size_t first_chunk_start(const Layout& layout) {
  return layout.points_start + sizeof(std::uint64_t);
}

/// The file must reach first_chunk_start().
ChunkTable read_chunk_table(const Layout& layout, const Scheme& scheme, Checkpoint checkpoint);

/// Whether `bytes` begin with the table of a file whose first chunk has this length.
bool starts_with_table(std::string_view bytes, const Scheme& scheme, std::size_t first_length);

/// Whether `bytes` are too few for a chunk, and may be what is left of a table.
bool is_stump_of_table(std::string_view bytes, const Scheme& scheme);

}  // namespace naw::io::laz
