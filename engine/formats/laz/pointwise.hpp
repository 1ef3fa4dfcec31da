// Chunks of formats 0 to 5: one record as it is, then one stream with all fields of all the others.
#pragma once

#include <cstdint>
#include <string_view>

#include "formats/laz/batches.hpp"
#include "formats/laz/scheme.hpp"

namespace naw::io::laz {

/// Decodes the chunk that `bytes` begins with, and returns its length. Throws Damage.
std::size_t decode_pointwise(const Scheme& scheme, std::string_view bytes, std::uint32_t rows,
                             Batches& out);

/// Decodes the same chunk without knowing its count. After each point it calls goes_on(length),
/// with the length that the chunk would have if it ended there, until that returns false.
/// Its second argument is the RangeDecoder::slack() at that point.
void walk_pointwise(const Scheme& scheme, std::string_view bytes,
                    detail::FunctionRef<bool(std::size_t, std::uint32_t)> goes_on);

}  // namespace naw::io::laz
