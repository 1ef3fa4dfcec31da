#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <naw/constrained.hpp>

namespace naw::detail {

/// A vertex at which an odd number of segments end.
struct LooseEnd {
  std::size_t segment;
  std::size_t end;  ///< 0 or 1.
  std::uint32_t vertex;
};

/// Of the segments from `first` up to `last`. There is none if they form closed rings.
std::optional<LooseEnd> first_loose_end(const ConstrainedTriangulation& mesh, std::size_t first,
                                        std::size_t last);

/// For each triangle, 1 if it is behind an odd number of the segments from `first` up to `last`,
/// and else 0. Throws if those do not form closed rings.
std::vector<std::uint8_t> odd_side(const ConstrainedTriangulation& mesh, std::size_t first,
                                   std::size_t last, const Options& options = {});

}  // namespace naw::detail
