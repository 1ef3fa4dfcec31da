// A LAZ encoder for tests. It shares no code with the decoder, so that each checks the other.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace naw::test {

enum class ChunkTable {
  usual,
  offset_at_end,  ///< As from a writer that cannot seek
  missing,        ///< As from a writer that was interrupted
};

struct LazOptions {
  std::uint32_t chunk_size = 50'000;
  /// If not empty, chunks are variable, and take these sizes in turn. Some, not all, may be 0.
  std::vector<std::uint32_t> variable_chunks{};
  ChunkTable table = ChunkTable::usual;
  /// Only a label. 0 means the usual one: 2 in formats 0 to 5, and 3 in the others.
  std::uint16_t item_version = 0;
  /// The label of wave packets in formats 4 and 5.
  std::uint16_t wave_version = 1;
  /// Fields that naw does not read are coded at random, not as constants. In formats 6 to 10 their
  /// layers then hold junk, which only a decoder that skips them can read.
  bool noise = false;
};

/// Compresses a sound LAS file. It keeps the variable-length records, and of each point x, y, z,
/// the returns, the class and the flags, and in formats 0 to 5 the extra bytes.
std::string compress_las(std::string_view las, const LazOptions& options = {});

}  // namespace naw::test
