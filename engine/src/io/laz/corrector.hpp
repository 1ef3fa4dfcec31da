// Signed corrections to a prediction: first their size in bits, then their value within that size.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "io/laz/models.hpp"
#include "io/laz/range_decoder.hpp"

namespace naw::io::laz {

struct Correction {
  std::uint32_t value;  ///< Modulo 2^32, as are all sums of it: valid files wrap around.
  unsigned size;
};

/// Size 0 holds the corrections 0 and 1, size 32 only -2^31, and size k between them
/// [1 - 2^k, -2^(k-1)] and [2^(k-1) + 1, 2^k].
template <unsigned Width, unsigned Contexts>
class Corrector {
 public:
  Correction read(RangeDecoder& in, unsigned context = 0) {
    const unsigned size = in.symbol(sizes_[context]);
    if (size == 0) return {in.bit(zero_or_one_), size};
    if (size > largest_with_value) [[unlikely]] {
      return {1U << 31, size};
    }
    std::uint32_t code = in.symbol(values_[size - 1]);
    if (size > modelled_bits) code = code << (size - modelled_bits) | in.raw(size - modelled_bits);
    const std::uint32_t negative = (code >> (size - 1)) ^ 1;
    return {code + 1 - (negative << size), size};
  }

 private:
  /// Only a value's top bits have a model.
  static constexpr unsigned modelled_bits = 8;
  static constexpr unsigned largest_with_value = std::min(Width, 31U);

  template <unsigned... Index>
  static auto value_models(std::integer_sequence<unsigned, Index...> /*sizes less one*/) {
    return std::array{SymbolModel(1U << std::min(Index + 1, unsigned{modelled_bits}))...};
  }

  std::array<Symbols<Width + 1>, Contexts> sizes_;
  BitModel zero_or_one_;
  std::array<SymbolModel, largest_with_value> values_ =
      value_models(std::make_integer_sequence<unsigned, largest_with_value>());
};

}  // namespace naw::io::laz
