#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/job.hpp"

namespace naw::detail {

/// std::vector<T>(size, value), for a result. One thread has to write a vector's first values, but
/// faulting its pages in costs several times more, and that is shared out. The advice is only a
/// hint: where the system refuses it, the writes fault as usual.
template <class T>
std::vector<T> filled(const Job& job, std::size_t size, const T& value = {}) {
  std::vector<T> result;
  result.reserve(size);
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  constexpr std::size_t page = std::size_t{2} << 20;
  char* const block = reinterpret_cast<char*>(result.data());
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(block) % page;
  if (size * sizeof(T) >= lead + page) {
    const std::size_t pages = (size * sizeof(T) - lead) / page;
    madvise(block + lead, pages * page, MADV_HUGEPAGE);
    job.for_each(
        pages, [&](std::size_t i) { madvise(block + lead + i * page, page, MADV_POPULATE_WRITE); });
  }
#else
  static_cast<void>(job);
#endif
  result.assign(size, value);
  return result;
}

}  // namespace naw::detail
