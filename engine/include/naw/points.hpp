#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

namespace naw {

/// Three input rows, or three triangles' indices.
using Triangle = std::array<std::uint32_t, 3>;

/// The index of nothing: the outside of a mesh, or a row that was skipped.
inline constexpr std::uint32_t none = 0xffffffff;

/// The most rows in one set: its six half-edges a point must have 32-bit ids.
inline constexpr std::size_t max_points = 715'000'000;

template <class T>
concept Coordinate = std::same_as<T, double> || std::same_as<T, float>;

/// A view of the caller's rows of `Dim` adjacent doubles or floats. It copies and owns nothing.
template <std::size_t Dim>
class Points {
 public:
  Points() = default;

  /// `count` rows, `stride` bytes apart. They need not be aligned.
  template <Coordinate T>
  Points(const T* data, std::size_t count, std::size_t stride = Dim * sizeof(T)) noexcept
      : data_(data), size_(count), stride_(stride), is_float_(std::same_as<T, float>) {}

  /// The first `Dim` coordinates of each row. Leaving any out must be asked for by name.
  template <Coordinate T, std::size_t Width>
    requires(Width >= Dim)
  explicit(Width != Dim) Points(const std::vector<std::array<T, Width>>& rows) noexcept
      : Points(rows.empty() ? nullptr : rows[0].data(), rows.size(), sizeof(rows[0])) {}

  [[nodiscard]] const void* data() const noexcept { return data_; }
  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] std::size_t stride() const noexcept { return stride_; }
  [[nodiscard]] bool is_float() const noexcept { return is_float_; }

  [[nodiscard]] std::array<double, Dim> operator[](std::size_t row) const noexcept {
    return is_float_ ? read<float>(row) : read<double>(row);
  }

 private:
  template <class T>
  [[nodiscard]] std::array<double, Dim> read(std::size_t row) const noexcept {
    std::array<double, Dim> point;
    for (std::size_t axis = 0; axis < Dim; ++axis) {
      T value;
      std::memcpy(&value, static_cast<const char*>(data_) + row * stride_ + axis * sizeof(T),
                  sizeof(T));
      point[axis] = value;
    }
    return point;
  }

  const void* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t stride_ = Dim * sizeof(double);
  bool is_float_ = false;
};

using Points2 = Points<2>;
using Points3 = Points<3>;

}  // namespace naw
