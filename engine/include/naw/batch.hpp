// The types for running many independent sets. The calls are members of naw::Engine.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include <naw/error.hpp>
#include <naw/points.hpp>

namespace naw {

/// One set's value, or its own error.
template <class T>
class Result {
 public:
  Result() = default;
  Result(T value) noexcept : state_(std::move(value)) {}
  Result(const Error& error) noexcept : state_(error) {}

  [[nodiscard]] bool has_value() const noexcept { return state_.index() == 0; }
  explicit operator bool() const noexcept { return has_value(); }

  /// Throws the error if there is no value.
  [[nodiscard]] const T& value() const {
    if (!has_value()) throw Error(error());
    return std::get<T>(state_);
  }
  /// There must be no value.
  [[nodiscard]] const Error& error() const { return std::get<Error>(state_); }

 private:
  std::variant<T, Error> state_;
};

/// Points for work that outlasts the call that starts it, with whatever keeps them alive.
template <std::size_t Dim>
class SharedPoints {
 public:
  /// Without an owner, you must keep the memory alive until the result is ready.
  SharedPoints(Points<Dim> points, std::shared_ptr<const void> owner = {}) noexcept
      : points_(points), owner_(std::move(owner)) {}

  /// Takes over the rows.
  template <Coordinate T, std::size_t Width>
    requires(Width >= Dim)
  explicit(Width != Dim) SharedPoints(std::vector<std::array<T, Width>> rows) {
    auto kept = std::make_shared<decltype(rows)>(std::move(rows));
    points_ = Points<Dim>(*kept);
    owner_ = std::move(kept);
  }

  [[nodiscard]] Points<Dim> points() const noexcept { return points_; }
  [[nodiscard]] const std::shared_ptr<const void>& owner() const noexcept { return owner_; }

 private:
  Points<Dim> points_;
  std::shared_ptr<const void> owner_;
};

using SharedPoints2 = SharedPoints<2>;
using SharedPoints3 = SharedPoints<3>;

/// Gives a stream its next set, or nothing at the end.
template <std::size_t Dim>
using StreamSource = std::function<std::optional<SharedPoints<Dim>>()>;

/// Takes a stream's next result, with the set's number from 0 and the set itself.
template <std::size_t Dim, class T>
using StreamSink = std::function<void(std::size_t, const SharedPoints<Dim>&, Result<T>)>;

}  // namespace naw
