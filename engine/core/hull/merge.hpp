#pragma once

#include "hull/solid.hpp"

namespace naw::detail {

/// The hull of two hulls. Every point of `left` must precede every point of `right` in the
/// lexicographic order that starts with `axis`.
Solid merge(const Job& job, Facets mesh, const Point3* points, const Solid& left,
            const Solid& right, Axis axis);

}  // namespace naw::detail
