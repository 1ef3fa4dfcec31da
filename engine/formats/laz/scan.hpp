// Finds chunks without their table, and counts points that the LAS header does not.
//
// A layered chunk states its count and its length. A pointwise one states neither, and nearly any
// bytes decode to some points. So beyond the header's count it is believed only if it ends as a
// writer closes it, and if no other number of points would end it at the same byte.
//
// A crash leaves zeros in the blocks that were never written, and a stream ends in zeros too. Where
// the one kind runs on into the other, points are believed only if they do not depend on any.
#pragma once

#include <cstdint>
#include <vector>

#include "formats/laz/chunk_table.hpp"

namespace naw::io::laz {

/// Returns the chunks that have points. Refuses the file unless it accounts for all the bytes where
/// points could be.
std::vector<Chunk> scan_chunks(const Layout& layout, const Scheme& scheme, const ChunkTable& table,
                               Checkpoint checkpoint);

/// Decodes the last of the fixed pointwise chunks of a sound table, to count its points.
std::uint32_t count_last_chunk(const Layout& layout, const Scheme& scheme, const ChunkTable& table,
                               Checkpoint checkpoint);

}  // namespace naw::io::laz
