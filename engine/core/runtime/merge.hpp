// A merge of sorted runs that can be cut into pieces anywhere.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

namespace naw::detail {

using IdRun = std::span<const std::uint32_t>;

/// How many of the first `count` ids in the merge of two runs come from the left one.
template <class Less>
std::size_t share_of_left(IdRun left, IdRun right, std::size_t count, const Less& less) {
  std::size_t low = count - std::min(count, right.size());
  std::size_t high = std::min(count, left.size());
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    if (less(right[count - middle - 1], left[middle])) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

/// `runs` is sorted in runs of `width` ids. This writes the places from `begin` to `end` of what
/// merging them in pairs gives. Those places must lie within one pair.
template <class Less>
void merge_piece(IdRun runs, std::size_t width, std::size_t begin, std::size_t end,
                 std::span<std::uint32_t> merged, const Less& less) {
  const std::size_t start = begin - begin % (2 * width);
  const IdRun pair = runs.subspan(start, std::min(2 * width, runs.size() - start));
  const IdRun left = pair.first(std::min(width, pair.size()));
  const IdRun right = pair.subspan(left.size());
  const std::size_t from = share_of_left(left, right, begin - start, less);
  const std::size_t to = share_of_left(left, right, end - start, less);
  std::merge(left.data() + from, left.data() + to, right.data() + (begin - start - from),
             right.data() + (end - start - to), merged.data() + begin, less);
}

}  // namespace naw::detail
