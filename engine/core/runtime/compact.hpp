#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

#include "runtime/job.hpp"

namespace naw::detail {

/// The indices below `size` for which keep(i) holds, in order. It asks twice about each.
template <class Keep>
Buffer<std::uint32_t> indices_where(const Job& job, std::size_t size, const Keep& keep) {
  std::vector<std::size_t> starts(Job::chunk_count(size) + 1);
  job.for_chunks(size, [&](std::size_t begin, std::size_t end) {
    std::size_t count = 0;
    for (std::size_t i = begin; i < end; ++i) count += keep(i);
    starts[begin / Job::chunk + 1] = count;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  auto kept = job.buffer<std::uint32_t>(starts.back());
  job.for_chunks(size, [&](std::size_t begin, std::size_t end) {
    std::size_t place = starts[begin / Job::chunk];
    for (std::size_t i = begin; i < end; ++i) {
      if (keep(i)) kept[place++] = static_cast<std::uint32_t>(i);
    }
  });
  return kept;
}

}  // namespace naw::detail
