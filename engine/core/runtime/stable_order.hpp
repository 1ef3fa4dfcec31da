// Stable sorting without std::stable_sort, in which Clang finds libstdc++ 12 using a deprecated
// call.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace naw::detail {

/// The indices below `count` by key(index), and those with equal keys in ascending order.
template <class Key>
std::vector<std::size_t> indices_sorted_by(std::size_t count, const Key& key) {
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::pair(key(i), i); });
  return order;
}

template <class T, class Key>
std::vector<T> stably_sorted(const std::vector<T>& values, const Key& key) {
  std::vector<T> sorted;
  sorted.reserve(values.size());
  const auto key_at = [&](std::size_t i) { return std::invoke(key, values[i]); };
  for (const std::size_t i : indices_sorted_by(values.size(), key_at)) sorted.push_back(values[i]);
  return sorted;
}

}  // namespace naw::detail
