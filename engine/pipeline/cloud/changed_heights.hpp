// New heights for a cloud's points, which are found an area at a time. Those of points on disk are
// then read back an input at a time, in the order of the rows.
#pragma once

#include <span>

#include "pipeline/cloud/spill.hpp"

namespace naw::io {

/// Changes the z of some points, of which there is at least one. It may also be given their rows,
/// which then ascend.
using ChangeHeights = detail::FunctionRef<void(std::span<Row>, std::span<const std::uint64_t>)>;

/// Changes those of the points that are in the area.
void change_in_memory(const Part& cloud, const Rectangle& area, const Memory& memory,
                      ChangeHeights change);

/// Saves the new heights of the points in an area, which is that of the zone `index` of some cut.
void save_changed_heights(Context& context, std::span<const Spilled> inputs, const Rectangle& area,
                          std::size_t index, ChangeHeights change);

/// Hands on the rows of one input with their new heights, once all the parts among the `zones` have
/// saved theirs.
void read_changed_rows(const Store& store, std::span<const Spilled> inputs, std::size_t input,
                       std::span<const Zone> zones, PointSink& sink);

}  // namespace naw::io
