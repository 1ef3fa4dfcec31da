#pragma once

#include <cmath>

#include <naw/query.hpp>

namespace naw::detail {

/// Whether the height of a later row at the same x and y takes the place of the one that is held.
inline bool later_height_wins(HeightRule rule, double later, double held) {
  if (std::isnan(later) || std::isnan(held)) return std::isnan(held);
  if (rule == HeightRule::lowest) return later < held;
  if (rule == HeightRule::highest) return later > held;
  return rule == HeightRule::last;
}

}  // namespace naw::detail
