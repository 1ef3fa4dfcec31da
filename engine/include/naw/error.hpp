#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>

#include <naw/export.h>

namespace naw {

/// Why a call failed. The values are fixed; later releases may add more.
enum class ErrorCode {
  invalid_argument = 1,  ///< A null pointer, a stride that is too small, an option out of range.
  non_finite = 2,        ///< A coordinate is NaN or infinite; Error::row() says where.
  too_many_points = 3,   ///< More than naw::max_points.
  out_of_memory = 4,
  bad_file = 5,   ///< A file's content is malformed or of a kind that is not supported.
  io = 6,         ///< The system could not open, read or write a file.
  cancelled = 7,  ///< By Options::stop_token.
  deadline_exceeded = 8,
  memory_limit = 9,        ///< The estimate is above Options::memory_limit.
  crossing_segments = 10,  ///< Two segments cross, and may not or cannot be split.
};

/// The one exception that the library throws. what() is a single line.
class NAW_API Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message, std::optional<std::size_t> row = {},
        std::error_code system = {});
  /// An error with the code ErrorCode::crossing_segments.
  Error(const std::array<std::size_t, 2>& segments, const std::string& message);

  [[nodiscard]] ErrorCode code() const noexcept { return code_; }
  /// The zero-based input row at fault, if there is one.
  [[nodiscard]] std::optional<std::size_t> row() const noexcept { return row_; }
  /// For ErrorCode::io, the system's own reason, such as std::errc::no_such_file_or_directory.
  [[nodiscard]] std::error_code system_code() const noexcept { return system_; }
  /// If constrained_delaunay() refused two segments that cross, their indices, the lower first.
  [[nodiscard]] std::optional<std::array<std::size_t, 2>> segments() const noexcept {
    return segments_;
  }

 private:
  ErrorCode code_;
  std::optional<std::size_t> row_;
  std::error_code system_;
  std::optional<std::array<std::size_t, 2>> segments_;
};

}  // namespace naw
