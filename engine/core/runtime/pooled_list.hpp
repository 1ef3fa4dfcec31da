#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "runtime/job.hpp"

namespace naw::detail {

/// A list that grows in a job's pool. A large std::vector gets fresh pages each time, and they can
/// cost as much as the work that fills them.
template <class T>
class PooledList {
 public:
  PooledList() = default;
  PooledList(const Job& job, std::size_t room)
      : pool_(job.pool().get()), items_(job.buffer<T>(room)) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] T* begin() const { return items_.data(); }
  [[nodiscard]] T* end() const { return items_.data() + size_; }
  T& operator[](std::size_t i) const { return items_[i]; }

  /// Adds `count` items, which the caller must set, and returns the first.
  T* extend(std::size_t count) {
    if (size_ + count > items_.size()) grow(2 * size_ + count);
    return items_.data() + std::exchange(size_, size_ + count);
  }

  void push_back(T item) { *extend(1) = item; }

  /// The same if `wanted`, with no branch to guess.
  void push_back_if(T item, bool wanted) {
    push_back(item);
    size_ -= std::size_t{!wanted};
  }

 private:
  [[gnu::noinline]] void grow(std::size_t room) {
    Buffer<T> larger(pool_, room);
    std::copy(begin(), end(), larger.data());
    items_ = std::move(larger);
  }

  Pool* pool_ = nullptr;
  Buffer<T> items_;
  std::size_t size_ = 0;
};

}  // namespace naw::detail
