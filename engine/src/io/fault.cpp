#include "io/fault.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <naw/points.hpp>

namespace naw::io {

void fail_system(std::string_view action) {
  const std::error_code cause(errno, std::generic_category());
  throw Fault{ErrorCode::io, fmt::format("cannot {}: {}", action, cause.message()), {}, cause};
}

void check_point_count(std::uint64_t count) {
  if (count <= max_points) return;
  throw Fault{ErrorCode::too_many_points,
              fmt::format("{} points are more than the {} that 32-bit ids allow; split the file",
                          count, max_points)};
}

void refuse_truncated(std::uint64_t promised, std::string_view what, std::uint64_t held) {
  refuse("truncated: the header promises {} {}, but the file holds {}", promised, what, held);
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string shown = "'";
  for (const unsigned char byte : text.substr(0, longest)) {
    shown += byte >= ' ' && byte <= '~' ? std::string(1, static_cast<char>(byte))
                                        : fmt::format("\\x{:02x}", byte);
  }
  return shown + (text.size() > longest ? "...'" : "'");
}

void throw_named(const std::string& name, const Fault& fault) {
  std::string message = name + ": " + fault.cause;
  std::ranges::replace_if(message, [](unsigned char byte) { return byte < ' '; }, '?');
  throw Error(fault.code, message, fault.row, fault.system);
}

}  // namespace naw::io
