#pragma once

#include <cstddef>
#include <string>

#include <naw/error.hpp>
#include <naw/points.hpp>

namespace naw::detail {

/// Throws unless the view itself makes sense. Coordinates are checked as they are first read.
template <std::size_t Dim>
void validate_view(const Points<Dim>& points) {
  const std::size_t row_bytes = Dim * (points.is_float() ? sizeof(float) : sizeof(double));
  if (points.size() > max_points) {
    throw Error(ErrorCode::too_many_points,
                std::to_string(points.size()) + " points are more than the " +
                    std::to_string(max_points) + " that 32-bit ids allow");
  }
  if (points.size() != 0 && points.data() == nullptr) {
    throw Error(ErrorCode::invalid_argument, "the pointer to the points is null");
  }
  if (points.size() > 1 && points.stride() < row_bytes) {
    throw Error(ErrorCode::invalid_argument, "a stride of " + std::to_string(points.stride()) +
                                                 " bytes is less than the " +
                                                 std::to_string(row_bytes) + " bytes of one point");
  }
}

[[noreturn]] inline void throw_non_finite(std::size_t row) {
  throw Error(ErrorCode::non_finite,
              "row " + std::to_string(row) + " has a coordinate that is not finite", row);
}

}  // namespace naw::detail
