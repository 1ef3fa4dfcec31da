#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <span>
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
#ifdef MADV_POPULATE_WRITE
  const std::span<char> pages = ask_for_huge_pages(result.data(), size * sizeof(T));
  job.for_each(pages.size() / huge_page, [&](std::size_t i) {
    madvise(&pages[i * huge_page], huge_page, MADV_POPULATE_WRITE);
  });
#else
  static_cast<void>(job);
#endif
  result.assign(size, value);
  return result;
}

}  // namespace naw::detail
