// The stages of the exact predicates, from cheap to complete. The first two may decline.
#pragma once

#include <optional>

#include "predicates/point.hpp"

namespace naw::detail {

/// Doubles, with an error bound from the arguments. Declines when the value is within the bound.
namespace filtered {
std::optional<int> orient(const Point2& a, const Point2& b, const Point2& c);
std::optional<int> incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d);
}  // namespace filtered

/// Machine integers. Declines unless the offsets between the points span at most 61 bits, as they
/// do for nearby points of a grid or a survey.
namespace fixed_point {
std::optional<int> orient(const Point2& a, const Point2& b, const Point2& c);
std::optional<int> incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d);
}  // namespace fixed_point

/// Big integers on the stack, wide enough for any finite doubles.
namespace big_integer {
int orient(const Point2& a, const Point2& b, const Point2& c);
int incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d);
}  // namespace big_integer

}  // namespace naw::detail
