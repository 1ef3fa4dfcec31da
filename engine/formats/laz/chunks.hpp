// Where a file's chunks lie, and how many points they hold.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/laz/chunk.hpp"
#include "formats/laz/layout.hpp"
#include "formats/laz/scheme.hpp"

namespace naw::io::laz {

struct FoundChunks {
  /// Those that have points. They lie within the file.
  std::vector<Chunk> chunks{};
  /// Their points, which are no fewer than the header counts.
  std::uint64_t rows = 0;
  /// What is wrong with the count or the table, as causes.
  std::vector<std::string> warnings{};
};

/// Takes the chunks from a sound table, or else scans for them.
FoundChunks find_chunks(const Layout& layout, const Scheme& scheme, Checkpoint checkpoint);

/// Whether a sound table bears out the header's count. If so, find_chunks() finds that many points;
/// if not, it may find more. This decodes none.
bool table_confirms_count(const Layout& layout, const Scheme& scheme);

}  // namespace naw::io::laz
