// One number for each row of the input.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "formats/output.hpp"
#include "formats/row.hpp"

namespace naw::io {

/// The numbers are the z of the rows, which need not be in memory at once.
struct ValueFeed {
  std::uint64_t count = 0;
  /// Gives all the rows in order, a run at a time.
  std::function<void(detail::FunctionRef<void(std::span<const Row>)>)> runs{};
};

void write_npy_values(Output& out, const ValueFeed& values);
void write_text_values(Output& out, const ValueFeed& values);

/// Calls put(chunk, value) for each.
template <class Put>
void put_values(Output& out, const ValueFeed& values, const Put& put) {
  out.expect(values.count);
  values.runs([&](std::span<const Row> run) {
    out.each(run.size(), [&](Chunk& chunk, std::size_t row) { put(chunk, run[row][2]); });
  });
}

}  // namespace naw::io
