// One point of a Cloud, and the upkeep of a Cloud's rows.
#pragma once

#include <sys/mman.h>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include <naw/io.hpp>

namespace naw::io {

using Row = std::array<double, 3>;

inline constexpr Row skipped_row = {std::numeric_limits<double>::quiet_NaN(),
                                    std::numeric_limits<double>::quiet_NaN(),
                                    std::numeric_limits<double>::quiet_NaN()};

inline bool is_finite(const Row& row) {
  return std::isfinite(row[0]) && std::isfinite(row[1]) && std::isfinite(row[2]);
}

inline void add_skipped_row(Cloud& cloud) {
  cloud.points.push_back(skipped_row);
  ++cloud.skipped;
}

/// Makes room, in huge pages where it can: faulting in small ones costs more than filling them.
inline void reserve_rows(Cloud& cloud, std::size_t count) {
  cloud.points.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = 2 << 20;
  char* const begin = reinterpret_cast<char*>(cloud.points.data());
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(begin) % huge_page;
  const std::size_t size = count * sizeof(Row);
  if (size < lead + huge_page) return;
  madvise(begin + lead, (size - lead) / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

}  // namespace naw::io
