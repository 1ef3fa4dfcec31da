#pragma once

#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "runtime/resources.hpp"

namespace naw::io {

/// An array that keeps its memory alive. Copies of it view the same values.
template <class T>
class Shared : public std::span<T> {
  using Value = std::remove_const_t<T>;

 public:
  Shared() = default;
  Shared(std::span<T> values, std::shared_ptr<const void> owner)
      : std::span<T>(values), owner_(std::move(owner)) {}
  Shared(std::vector<Value> values) {
    const auto owner = std::make_shared<std::vector<Value>>(std::move(values));
    *this = {*owner, owner};
  }
  template <class U>
  Shared(const Shared<U>& other) : Shared(other, other.owner()) {}

  /// Uninitialised, and from the engine's pool if there is one.
  static Shared of_size(std::size_t size) {
    struct Block {
      std::shared_ptr<detail::Pool> pool = detail::resources_here().pool;
      detail::Buffer<Value> values;
    };
    const auto block = std::make_shared<Block>();
    block->values = {block->pool.get(), size};
    return {block->values.span(), block};
  }

  [[nodiscard]] const std::shared_ptr<const void>& owner() const { return owner_; }

 private:
  std::shared_ptr<const void> owner_;
};

}  // namespace naw::io
