// Adaptive models. Each counts every result, but changes the odds that reads use only at a rebuild.
// The moments and the rounding of the rebuilds are part of the format.
#pragma once

#include <cstdint>
#include <memory>

namespace naw::io::laz {

/// Symbol s owns the targets [bound(s), bound(s + 1)) of 2^precision(). Most of a chunk's models
/// are never read, so a model gets its tables at its first read.
class Model {
 public:
  static constexpr unsigned symbol_precision = 15, bit_precision = 13;

  static Model of_symbols(unsigned count) { return {count, symbol_precision}; }

  /// It learns by other rules than a model of two symbols, but is read alike, without a branch.
  static Model of_bits() { return {2, bit_precision}; }

  [[nodiscard]] unsigned precision() const { return precision_; }

  /// Comes first in every read.
  void prepare() {
    if (--reads_left_ < 0) [[unlikely]] {
      rebuild();
    }
  }

  /// The symbol that owns `target`.
  [[nodiscard]] std::size_t find(std::uint32_t target) const {
    std::size_t symbol = hints_[target >> hint_shift_];
    while (bounds_[symbol + 1] <= target) [[unlikely]] {
      ++symbol;
    }
    return symbol;
  }

  /// The last symbol also owns what rounding leaves over: the bound after it is beyond any target.
  [[nodiscard]] std::uint32_t bound(std::size_t symbol) const { return bounds_[symbol]; }

  void count(std::size_t symbol) { ++counts_[symbol]; }

 private:
  Model(unsigned symbols, unsigned precision)
      : symbols_(static_cast<std::uint16_t>(symbols)),
        precision_(static_cast<std::uint8_t>(precision)) {}

  [[nodiscard]] bool is_of_bits() const { return precision_ == bit_precision; }
  [[nodiscard]] std::uint32_t whole_share() const { return 1U << precision_; }
  [[nodiscard]] unsigned hint_count() const;

  [[gnu::noinline]] void rebuild();
  void start();
  void end_period();
  void age_bits();
  void age_symbols();
  void set_bounds();
  void set_hints();

  std::unique_ptr<std::uint16_t[]> counts_;  ///< Its storage holds the next two as well.
  std::uint16_t* bounds_ = nullptr;
  std::uint16_t* hints_ = nullptr;  ///< The owner of the start of each 2^hint_shift_ targets
  std::int32_t reads_left_ = 0;
  std::uint32_t period_ = 0;
  std::uint32_t total_ = 0;  ///< The sum of the counts at the last rebuild
  std::uint16_t symbols_;
  std::uint8_t precision_, hint_shift_ = 0;
};

/// A model whose size is in its type, so that arrays of them need no initialiser.
template <unsigned Count>
struct Symbols : Model {
  Symbols() : Model(of_symbols(Count)) {}
};

}  // namespace naw::io::laz
