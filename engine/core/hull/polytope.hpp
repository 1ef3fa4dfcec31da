#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <naw/points.hpp>

#include "mesh/store.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// Ids are floats, which count exactly to here.
inline constexpr std::size_t most_sifted = std::size_t{1} << 24;

/// Grows a polytope on some of the points, for as long as that pays and some facet has at least
/// `least_outside` points above it. Returns, ascending, all the points that may be corners of the
/// hull: those outside it, its vertices and their copies, and the non-finite.
///
/// Given `hull`, it goes on until no point is outside, if that costs less than a sweep would. It
/// then sets `hull` to the polytope, whose corners are places in `points`.
std::vector<std::uint32_t> sift(const Job& job, const Points3& points, std::uint32_t least_outside,
                                FacetStore* hull = nullptr);

}  // namespace naw::detail
