// A chunk of points. Chunks share no state, so they can be decoded in any order.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include <fmt/format.h>

#include "runtime/function_ref.hpp"

namespace naw::io::laz {

/// Throws to cancel.
using Checkpoint = detail::FunctionRef<void()>;

struct Chunk {
  std::uint32_t number;  ///< From 1
  std::uint32_t rows;
  std::size_t start, length;

  /// Names the chunk in messages.
  [[nodiscard]] std::string place() const {
    return fmt::format("LAZ chunk {} at byte {}", number, start);
  }
};

inline std::uint64_t total_rows(std::span<const Chunk> chunks) {
  std::uint64_t rows = 0;
  for (const Chunk& chunk : chunks) rows += chunk.rows;
  return rows;
}

}  // namespace naw::io::laz
