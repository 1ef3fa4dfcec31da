// One call from start to end: its checks, its job, and the algorithm that it asks for.
#pragma once

#include <cstddef>

#include <naw/constrained.hpp>
#include <naw/hull.hpp>
#include <naw/simplify.hpp>
#include <naw/triangulation.hpp>

#include "runtime/job.hpp"

namespace naw::detail {

/// T is Triangulation or Hull.
template <class T, std::size_t Dim>
T compute(const Resources& resources, Points<Dim> points, const Options& options);

ConstrainedTriangulation compute_constrained(const Resources& resources, Points2 points,
                                             std::span<const Segment> segments,
                                             const Options& options);

Simplification compute_simplified(const Resources& resources, Points3 points, double tolerance,
                                  HeightRule rule, const Options& options);

}  // namespace naw::detail
