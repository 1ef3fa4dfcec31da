// Code that finds damage knows its cause; code further out knows its place.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "formats/fault.hpp"

namespace naw::io::laz {

/// Not a Fault, so that a Fault from a caller's callback passes through unchanged.
struct Damage {
  std::string cause;

  [[nodiscard]] std::string placed(std::string_view place) const {
    return fmt::format("{} is damaged or cut short: {}", place, cause);
  }
};

template <class... Args>
[[noreturn, gnu::cold, gnu::noinline]] void damaged(fmt::format_string<Args...> cause,
                                                    Args... args) {
  throw Damage{fmt::format(cause, std::move(args)...)};
}

/// Runs `work`, and refuses the file if that finds damage. `place()` says where.
template <class Place, class Work>
auto naming_place(const Place& place, const Work& work) {
  try {
    return work();
  } catch (const Damage& damage) {
    refuse("{}", damage.placed(place()));
  }
}

}  // namespace naw::io::laz
