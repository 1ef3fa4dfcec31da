// Two doubles side by side, as the compiler's own vector type.
#pragma once

#include <array>
#include <cstring>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

#include "predicates/point.hpp"

namespace naw::detail {

using Lanes = double __attribute__((vector_size(2 * sizeof(double))));

/// (x, y)
inline Lanes packed(const Point2& p) {
  Lanes lanes;
  std::memcpy(&lanes, p.data(), sizeof lanes);
  return lanes;
}

/// One point whose coordinates have a lane for each of two packed points.
inline std::array<Lanes, 2> side_by_side(Lanes first, Lanes second) {
  return {Lanes{first[0], second[0]}, Lanes{first[1], second[1]}};
}

/// Bit k is set if a comparison holds in lane k.
inline unsigned bits(decltype(Lanes{} < Lanes{}) holds) {
#if defined(__SSE2__)
  return static_cast<unsigned>(_mm_movemask_pd(reinterpret_cast<__m128d>(holds)));
#else
  return static_cast<unsigned>((holds[0] & 1) | (holds[1] & 2));
#endif
}

}  // namespace naw::detail
