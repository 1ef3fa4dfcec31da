// Code that finds damage knows its cause; code further out knows its place.
#pragma once

#include <string>
#include <utility>

#include "formats/fault.hpp"

namespace naw::io::laz {

/// Not a Fault, so that a Fault from a caller's callback passes through unchanged.
struct Damage {
  std::string cause;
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
    refuse("{} is damaged or cut short: {}", place(), damage.cause);
  }
}

}  // namespace naw::io::laz
