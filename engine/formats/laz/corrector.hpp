// Signed corrections to a prediction: first their size in bits, then their value within that size.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "formats/laz/models.hpp"
#include "formats/laz/range_decoder.hpp"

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
    if (size > largest_with_value) [[unlikely]] {
      return {1U << 31, size};
    }
    std::uint32_t code = in.symbol(values_[size]);
    if (size > modelled_bits) code = code << (size - modelled_bits) | in.raw(size - modelled_bits);
    // The lower half of the codes is negative. At size 0 the rotation makes that all of them.
    const std::uint32_t codes = 1U << size;
    const std::uint32_t lower = code < std::rotr(codes, 1);
    return {code + 1 - (lower << size), size};
  }

 private:
  /// Only a value's top bits have a model.
  static constexpr unsigned modelled_bits = 8;
  static constexpr unsigned largest_with_value = std::min(Width, 31U);

  static Model value_model(unsigned size) {
    return size == 0 ? Model::of_bits() : Model::of_symbols(1U << std::min(size, modelled_bits));
  }

  template <unsigned... Size>
  static auto value_models(std::integer_sequence<unsigned, Size...> /*sizes*/) {
    return std::array{value_model(Size)...};
  }

  std::array<Symbols<Width + 1>, Contexts> sizes_;
  std::array<Model, largest_with_value + 1> values_ =
      value_models(std::make_integer_sequence<unsigned, largest_with_value + 1>());
};

}  // namespace naw::io::laz
