#pragma once

#include <cstddef>
#include <string>

#include <naw/error.hpp>
#include <naw/options.hpp>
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

/// Throws unless there are as many of `what` as a mesh has rows.
inline void require_rows(std::size_t rows, std::size_t count, const char* what,
                         const char* hint = "") {
  if (count == rows) return;
  throw Error(ErrorCode::invalid_argument, "there are " + std::to_string(count) + " " + what +
                                               ", but the mesh was made from " +
                                               std::to_string(rows) + hint);
}

/// Throws if `need` is above the limit. describe() says what needs it.
template <class Describe>
void check_memory(std::size_t need, const Options& options, const Describe& describe) {
  if (need <= options.memory_limit) return;
  throw Error(ErrorCode::memory_limit, describe() + " may need " + std::to_string(need) +
                                           " bytes, and the limit is " +
                                           std::to_string(options.memory_limit));
}

[[noreturn]] inline void throw_non_finite(std::size_t row) {
  throw Error(ErrorCode::non_finite,
              "row " + std::to_string(row) + " has a coordinate that is not finite", row);
}

}  // namespace naw::detail
