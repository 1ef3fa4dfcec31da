#pragma once

#include <cstdint>
#include <string>

namespace naw::bench {

/// Why a survey in parts has no seams: the parts and their frontiers, the halo of one, and that one
/// finished. It is drawn by the library's own steps, on points around a lake.
std::string draw_parts(std::uint64_t seed);

}  // namespace naw::bench
