// Doubles side by side, as the compiler's own vector types.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#if defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#include "predicates/point.hpp"

namespace naw::detail {

/// One register with AVX2, and two without. How it is passed by value differs too, so it never is.
using FourLanes = double __attribute__((vector_size(4 * sizeof(double))));
using FourFloats = float __attribute__((vector_size(4 * sizeof(float))));

/// (x, y)
inline Lanes packed(const Point2& p) {
  Lanes lanes;
  std::memcpy(&lanes, p.data(), sizeof lanes);
  return lanes;
}

/// A lane for each of four points.
struct FourPoints {
  FourLanes x;
  FourLanes y;

  FourPoints(const FourLanes& xs, const FourLanes& ys) : x(xs), y(ys) {}

  FourPoints(const Point2& a, const Point2& b, const Point2& c, const Point2& d) {
    const FourLanes even = __builtin_shufflevector(packed(a), packed(c), 0, 1, 2, 3);
    const FourLanes odd = __builtin_shufflevector(packed(b), packed(d), 0, 1, 2, 3);
    x = __builtin_shufflevector(even, odd, 0, 4, 2, 6);
    y = __builtin_shufflevector(even, odd, 1, 5, 3, 7);
  }

  /// From arrays of their coordinates.
  FourPoints(const double* xs, const double* ys) {
    std::memcpy(&x, xs, sizeof x);
    std::memcpy(&y, ys, sizeof y);
  }
};

inline FourPoints operator-(const FourPoints& a, const FourPoints& b) {
  return {a.x - b.x, a.y - b.y};
}
inline FourPoints operator-(const Point2& a, const FourPoints& b) {
  return {a[0] - b.x, a[1] - b.y};
}

inline double magnitude(double value) { return std::abs(value); }
inline Lanes magnitude(Lanes value) {
  using Words = decltype(value < value);
  return reinterpret_cast<Lanes>(reinterpret_cast<Words>(value) & INT64_MAX);
}

inline Lanes swapped(Lanes both) { return Lanes{both[1], both[0]}; }
inline Lanes low_half(const FourLanes& all) { return Lanes{all[0], all[1]}; }
inline Lanes high_half(const FourLanes& all) { return Lanes{all[2], all[3]}; }

/// Bit k is set if a comparison holds in lane k.
inline unsigned bits(decltype(Lanes{} < Lanes{}) holds) {
#if defined(__SSE2__)
  return static_cast<unsigned>(_mm_movemask_pd(reinterpret_cast<__m128d>(holds)));
#else
  return static_cast<unsigned>((holds[0] & 1) | (holds[1] & 2));
#endif
}

inline unsigned bits(decltype(FourFloats{} < FourFloats{}) holds) {
#if defined(__SSE2__)
  return static_cast<unsigned>(_mm_movemask_ps(reinterpret_cast<__m128>(holds)));
#elif defined(__aarch64__)
  return vaddvq_u32(reinterpret_cast<uint32x4_t>(holds) & uint32x4_t{1, 2, 4, 8});
#else
  return static_cast<unsigned>((holds[0] & 1) | (holds[1] & 2) | (holds[2] & 4) | (holds[3] & 8));
#endif
}

}  // namespace naw::detail
