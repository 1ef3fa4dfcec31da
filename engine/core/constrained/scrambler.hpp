#pragma once

#include <cstddef>
#include <cstdint>

namespace naw::detail {

/// Choices that no ordinary input falls in step with, and are the same in every run.
class Scrambler {
 public:
  explicit Scrambler(std::uint64_t seed) : state_(seed) {}

  /// `bound` is at most 2^32.
  std::size_t below(std::size_t bound) {
    state_ = state_ * 0x9e3779b97f4a7c15 + 1;
    return (state_ >> 32) * bound >> 32;
  }

 private:
  std::uint64_t state_;
};

}  // namespace naw::detail
