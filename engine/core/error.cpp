#include <naw/error.hpp>

namespace naw {

Error::Error(ErrorCode code, const std::string& message, std::optional<std::size_t> row,
             std::error_code system)
    : std::runtime_error(message), code_(code), row_(row), system_(system) {}

Error::Error(const std::array<std::size_t, 2>& segments, const std::string& message)
    : std::runtime_error(message), code_(ErrorCode::crossing_segments), segments_(segments) {}

}  // namespace naw
