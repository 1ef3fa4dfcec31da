// Rounded points, and the vector kernels that split them by a plane.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include "predicates/lanes.hpp"
#include "runtime/isa.hpp"

namespace naw::detail {

/// Tells the sides of a plane from normal . point: surely above if that is more than `high`, and
/// surely below if it is no more than `low`.
struct Slab {
  std::array<float, 3> normal;
  float low;
  float high;
};

/// A view of points as four columns of floats: x, y, z and an id. Kernels take a group of points at
/// a time, with a bit for each, and may read or write a group beyond the points that they are
/// given.
class Swarm {
 public:
  static constexpr std::uint32_t group = 16;
  static constexpr std::size_t columns = 4;

  Swarm(float* data, std::size_t stride) : data_(data), stride_(stride) {}

  [[nodiscard]] float* column(std::size_t k) const { return data_ + k * stride_; }
  [[nodiscard]] std::uint32_t id(std::size_t i) const {
    return static_cast<std::uint32_t>(column(3)[i]);
  }

  void copy_one(std::size_t from, std::size_t to) const {
    for (std::size_t k = 0; k < columns; ++k) column(k)[to] = column(k)[from];
  }

  /// In whole groups, and at least one.
  void copy(std::size_t from, std::size_t count, std::size_t to) const {
    std::size_t i = 0;
    do {
      for (std::size_t k = 0; k < columns; ++k) {
        std::memcpy(column(k) + to + i, column(k) + from + i, group * sizeof(float));
      }
      i += group;
    } while (i < count);
  }

  /// The last of the points in [begin, end) that stand highest over `slab.low`, if any is over it.
  [[nodiscard]] std::uint32_t highest(const Slab& slab, std::uint32_t begin,
                                      std::uint32_t end) const {
    const auto [x, y, z] = slab.normal;
    std::int64_t best = INT64_MIN;
    for (std::size_t i = begin; i < end; ++i) {
      const float height = x * column(0)[i] + y * column(1)[i] + z * column(2)[i] - slab.low;
      const std::int64_t rank = std::bit_cast<std::int32_t>(height);
      best = std::max(best, (rank << 32) | static_cast<std::int64_t>(i));
    }
    return static_cast<std::uint32_t>(best);
  }

  struct Sides {
    unsigned above = 0;
    unsigned not_below = 0;
  };

  template <std::size_t Count>
  [[nodiscard]] Sides sides(Width<Count> width, const Slab& slab, std::size_t first) const {
    Sides result;
    for (std::size_t i = 0; i < group; i += Count) {
      decltype(floats(width)) x, y, z;  // NOLINT(readability-isolate-declaration)
      std::memcpy(&x, column(0) + first + i, sizeof x);
      std::memcpy(&y, column(1) + first + i, sizeof y);
      std::memcpy(&z, column(2) + first + i, sizeof z);
      const auto height = slab.normal[0] * x + slab.normal[1] * y + slab.normal[2] * z;
      result.above |= exceeding(height, slab.high) << i;
      result.not_below |= exceeding(height, slab.low) << i;
    }
    return result;
  }

  /// A bit for each of 64 values, which is set if it is positive.
  template <std::size_t Count>
  static std::uint64_t positive(Width<Count> width, const float* values) {
    std::uint64_t result = 0;
    for (std::size_t i = 0; i < 64; i += Count) {
      decltype(floats(width)) some;
      std::memcpy(&some, values + i, sizeof some);
      result |= std::uint64_t{exceeding(some, 0)} << i;
    }
    return result;
  }

  /// Copies the `chosen` of a group, in order and with no gaps.
  void pack(Width<4> /*width*/, std::size_t first, unsigned chosen, std::size_t to) const {
    for (; chosen != 0; chosen &= chosen - 1) copy_one(first + std::countr_zero(chosen), to++);
  }

#if defined(__x86_64__)
  [[NAW_AVX2]] void pack(Width<8> /*width*/, std::size_t first, unsigned chosen,
                         std::size_t to) const {
    for (std::size_t i = 0; i < group; i += 8) {
      const unsigned half = (chosen >> i) & 0xff;
      const __m256i order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(lanes_of[half]));
      for (std::size_t k = 0; k < columns; ++k) {
        const __m256 all = _mm256_loadu_ps(column(k) + first + i);
        _mm256_storeu_ps(column(k) + to, _mm256_permutevar8x32_ps(all, order));
      }
      to += std::popcount(half);
    }
  }

  [[NAW_AVX512]] void pack(Width<16> /*width*/, std::size_t first, unsigned chosen,
                           std::size_t to) const {
    for (std::size_t k = 0; k < columns; ++k) {
      const __m512 all = _mm512_loadu_ps(column(k) + first);
      _mm512_storeu_ps(column(k) + to,
                       _mm512_mask_compress_ps(all, static_cast<__mmask16>(chosen), all));
    }
  }
#endif

 private:
  static FourFloats floats(Width<4>);
  static unsigned exceeding(const FourFloats& v, float limit) { return bits(v > limit); }

#if defined(__x86_64__)
  using Floats8 = float __attribute__((vector_size(32)));
  using Floats16 = float __attribute__((vector_size(64)));
  static Floats8 floats(Width<8>);
  static Floats16 floats(Width<16>);

  [[NAW_AVX2]] static unsigned exceeding(const Floats8& v, float limit) {
    return _mm256_movemask_ps(_mm256_cmp_ps(v, _mm256_set1_ps(limit), _CMP_GT_OQ));
  }
  [[NAW_AVX512]] static unsigned exceeding(const Floats16& v, float limit) {
    return _mm512_cmp_ps_mask(v, _mm512_set1_ps(limit), _CMP_GT_OQ);
  }

  /// The places of the set bits of each byte, one to a byte.
  static constexpr auto lanes_of = [] {
    std::array<std::int64_t, 256> table{};
    for (unsigned set = 1; set < table.size(); ++set) {
      table[set] = (table[set & (set - 1)] << 8) | std::countr_zero(set);
    }
    return table;
  }();
#endif

  float* data_;
  std::size_t stride_;
};

}  // namespace naw::detail
