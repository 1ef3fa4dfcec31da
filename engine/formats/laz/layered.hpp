// Chunks of formats 6 to 10: one record as it is, the number of points, the lengths of the layers,
// and the layers. Each layer is a stream of its own, so those not wanted cost nothing.
#pragma once

#include <cstdint>
#include <string_view>

#include "formats/laz/batches.hpp"
#include "formats/laz/scheme.hpp"

namespace naw::io::laz {

struct LayeredChunk {
  std::string_view first_record;
  std::uint32_t rows;
  std::size_t length;
  /// The first four layers. A field whose layer is empty keeps the first point's value.
  std::string_view xy, z, classes, flags;
};

/// Finds the parts of the chunk that `bytes` begins with. Throws Damage.
LayeredChunk split_layers(const Scheme& scheme, std::string_view bytes);

/// The count in the chunk that `bytes` begins with. They must have a chunk's least length.
std::uint32_t stated_rows(const Scheme& scheme, std::string_view bytes);

/// Throws Damage unless a chunk can hold so many points, in a file whose chunks have a fixed size.
void check_fixed_rows(const Scheme& scheme, std::uint32_t rows);

/// Throws Damage unless the chunk states the number of points that the table or header gives it.
void check_rows(const LayeredChunk& chunk, std::uint32_t due);

/// Throws Damage.
void decode_layered(const LayeredChunk& chunk, Wanted wanted, Batches& out);

}  // namespace naw::io::laz
