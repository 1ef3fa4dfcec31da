#include <naw/error.hpp>

namespace naw {

Error::Error(ErrorCode code, const std::string& message, std::optional<std::size_t> row,
             std::error_code system)
    : std::runtime_error(message), code_(code), row_(row), system_(system) {}

}  // namespace naw
