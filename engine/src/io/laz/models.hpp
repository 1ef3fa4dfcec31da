// Adaptive models. Each counts every result, but changes the odds that reads use only at a rebuild.
// The moments and the rounding of the rebuilds are part of the format.
#pragma once

#include <cstdint>
#include <memory>

namespace naw::io::laz {

class BitModel {
 public:
  static constexpr unsigned precision = 13;

  /// The share of zeros, out of 2^precision. It is neither none nor all.
  [[nodiscard]] std::uint32_t zero_share() const { return zero_share_; }

  void count(bool bit) {
    zeros_ += bit ? 0 : 1;
    if (--reads_left_ == 0) rebuild();
  }

 private:
  static constexpr std::uint32_t first_period = 4, longest_period = 64;

  [[gnu::noinline]] void rebuild();

  std::uint32_t zero_share_ = 1U << (precision - 1);
  std::uint32_t zeros_ = 1;
  std::uint32_t total_ = 2;  ///< As of the last rebuild
  std::uint32_t period_ = first_period, reads_left_ = first_period;
};

/// Symbol s owns [bound(s), bound(s + 1)) of 2^precision. Most of a chunk's models are never read,
/// so a model gets its tables at its first read.
class SymbolModel {
 public:
  static constexpr unsigned precision = 15;

  explicit SymbolModel(unsigned symbols) : symbols_(static_cast<std::uint16_t>(symbols)) {}

  /// Comes first in every read.
  void prepare() {
    if (reads_left_ == 0) [[unlikely]] {
      rebuild();
    }
    --reads_left_;
  }

  /// The symbol that owns `position / unit`.
  [[nodiscard]] unsigned find(std::uint32_t position, std::uint32_t unit) const {
    if (position - favourite_bound_ * unit < favourite_share_ * unit) return favourite_;
    const std::uint32_t target = position / unit;
    unsigned symbol = hints_[target >> hint_shift_];
    while (bounds_[symbol + 1] <= target) ++symbol;
    return symbol;
  }

  /// The last symbol also owns what rounding leaves over: the bound after it is beyond any target.
  [[nodiscard]] std::uint32_t bound(unsigned symbol) const { return bounds_[symbol]; }

  void count(unsigned symbol) { ++counts_[symbol]; }

 private:
  [[gnu::noinline]] void rebuild();
  void start();
  void advance();
  void set_bounds();
  void set_hints();
  void choose_favourite();

  std::unique_ptr<std::uint16_t[]> counts_;  ///< Its storage holds the next two as well.
  std::uint16_t* bounds_ = nullptr;
  std::uint16_t* hints_ = nullptr;  ///< The owner of the start of each 2^hint_shift_ targets
  std::uint16_t reads_left_ = 0, period_ = 0;
  std::uint16_t total_ = 0;  ///< The sum of the counts at the last rebuild
  std::uint16_t symbols_;
  std::uint16_t hint_shift_ = 0;
  /// A symbol so likely that testing for it beats dividing. If there is none, the share is 0.
  std::uint16_t favourite_ = 0, favourite_bound_ = 0, favourite_share_ = 0;
};

/// A model whose size is in its type, so that arrays of them need no initialiser.
template <unsigned Count>
struct Symbols : SymbolModel {
  Symbols() : SymbolModel(Count) {}
};

}  // namespace naw::io::laz
