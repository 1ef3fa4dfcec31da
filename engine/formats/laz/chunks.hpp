// Where a file's chunks lie. Chunks share no state, so they can be decoded in any order.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/laz/layout.hpp"
#include "formats/laz/scheme.hpp"
#include "runtime/function_ref.hpp"

namespace naw::io::laz {

/// Throws to cancel.
using Checkpoint = detail::FunctionRef<void()>;

struct Chunk {
  std::uint32_t number;  ///< From 1
  std::uint32_t rows;
  std::size_t start, length;

  /// For messages.
  [[nodiscard]] std::string place() const;
};

/// The chunks that have points, from the table or else by a scan. They lie within the file, and
/// their rows add up to the header's count.
std::vector<Chunk> find_chunks(const Layout& layout, const Scheme& scheme, Checkpoint checkpoint);

}  // namespace naw::io::laz
