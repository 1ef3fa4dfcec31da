// The stages of the exact predicates, from cheap to complete. The first two may decline.
#pragma once

#include <optional>

#include "predicates/normal.hpp"
#include "predicates/point.hpp"

namespace naw::detail {

/// Doubles, with an error bound from the arguments. Declines when the value is within the bound.
namespace filtered {
std::optional<int> orient(const Point2& a, const Point2& b, const Point2& c);
std::optional<int> incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d);
std::optional<int> orient(const Point3& a, const Point3& b, const Point3& c, const Point3& d);
std::optional<int> compare_distances(const Point2& a, const Point2& b, const Point2& from);
}  // namespace filtered

/// Machine integers. Declines unless the offsets between the points span at most 61 bits, as they
/// do for nearby points of a grid or a survey.
namespace fixed_point {
std::optional<int> orient(const Point2& a, const Point2& b, const Point2& c);
std::optional<int> incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d);
std::optional<int> orient(const Point3& a, const Point3& b, const Point3& c, const Point3& d);
std::optional<int> compare_distances(const Point2& a, const Point2& b, const Point2& from);
}  // namespace fixed_point

/// Big integers on the stack, wide enough for any finite doubles.
namespace big_integer {
int orient(const Point2& a, const Point2& b, const Point2& c);
int incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d);
int orient(const Point3& a, const Point3& b, const Point3& c, const Point3& d);
int compare_distances(const Point2& a, const Point2& b, const Point2& from);
int compare_heights(const Point2& a, const Point2& b, const Point2& p, const Point2& q);
/// The nearest doubles to the point where the lines a-b and c-d meet. They must not be parallel.
Point2 crossing_point(const Point2& a, const Point2& b, const Point2& c, const Point2& d);
ScaledVector normal(const Point3& a, const Point3& b, const Point3& c);
/// The signed volume of the tetrahedron, rounded only at the end.
double volume(const Point3& a, const Point3& b, const Point3& c, const Point3& d);
/// How far p is above or below the plane of a, b and c, which is not upright. It is rounded only at
/// the end.
double vertical_distance(const Point3& a, const Point3& b, const Point3& c, const Point3& p);
/// Whether that distance is at most `limit`, exactly.
bool is_vertically_within(const Point3& a, const Point3& b, const Point3& c, const Point3& p,
                          double limit);
/// The centre of a triangle's circle, less `origin`. This and the next are rounded only at the end,
/// and keep their exact signs.
Point2 circumcentre(const Point2& a, const Point2& b, const Point2& c, const Point2& origin);
/// The other coordinate of the place that is as far from a as from b, and is `at` along `axis`.
double bisector_crossing(const Point2& a, const Point2& b, Axis axis, double at);
}  // namespace big_integer

}  // namespace naw::detail
