#include "io/laz/models.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>

namespace naw::io::laz {
namespace {

constexpr unsigned reciprocal_bits = 31;
constexpr std::uint32_t whole_share = 1U << SymbolModel::precision;

/// Rounding the unit down lets a target exceed the whole share by this much.
constexpr std::uint32_t largest_target = whole_share + 63;
constexpr std::uint16_t beyond_any_target = 0xffff;

/// Below this share, the mispredicted tests for a favourite cost more than the divisions saved.
constexpr std::uint32_t least_favourite_share = whole_share / 4 * 3;

/// About 2^3 hints a symbol make the first guess right nearly always; more crowd the cache.
constexpr unsigned hint_bits_a_symbol = 3, most_hint_bits = 10;

/// Hints are written this many at a time, so the table has room for as many after its end.
constexpr unsigned hints_a_store = 8;

std::uint32_t next_period(std::uint32_t period, std::uint32_t longest) {
  return std::min(5 * period / 4, longest);
}

std::uint32_t halved(std::uint32_t count) { return (count + 1) / 2; }

unsigned hint_count(unsigned shift) { return (largest_target >> shift) + 1; }

}  // namespace

void BitModel::rebuild() {
  total_ += period_;
  if (total_ > 1U << precision) {
    total_ = halved(total_);
    zeros_ = halved(zeros_);
    if (zeros_ == total_) ++total_;
  }
  zero_share_ = zeros_ * ((1U << reciprocal_bits) / total_) >> (reciprocal_bits - precision);
  reads_left_ = period_ = next_period(period_, longest_period);
}

void SymbolModel::rebuild() {
  if (counts_) {
    advance();
  } else {
    start();
  }
  reads_left_ = period_;
  set_bounds();
  set_hints();
  choose_favourite();
}

void SymbolModel::start() {
  const auto symbol_bits = static_cast<unsigned>(std::bit_width(symbols_ - 1U));
  const unsigned hint_bits = std::min(symbol_bits + hint_bits_a_symbol, most_hint_bits);
  hint_shift_ = static_cast<std::uint16_t>(precision - hint_bits);
  counts_ = std::make_unique_for_overwrite<std::uint16_t[]>(
      symbols_ + (symbols_ + 1) + hint_count(hint_shift_) + hints_a_store);
  bounds_ = &counts_[symbols_];
  hints_ = &bounds_[symbols_ + 1];
  std::fill_n(counts_.get(), symbols_, 1);
  bounds_[symbols_] = beyond_any_target;
  total_ = symbols_;
  period_ = static_cast<std::uint16_t>((symbols_ + 6) / 2);
}

/// The total stays below 2^16, since no period is longer than 8 (516 + 6).
void SymbolModel::advance() {
  std::uint32_t total = total_ + period_;
  if (total > whole_share) {
    total = 0;
    for (std::uint16_t& count : std::span(counts_.get(), symbols_)) {
      count = static_cast<std::uint16_t>(halved(count));
      total += count;
    }
  }
  total_ = static_cast<std::uint16_t>(total);
  period_ = static_cast<std::uint16_t>(next_period(period_, 8 * (symbols_ + 6)));
}

void SymbolModel::set_bounds() {
  const std::uint32_t reciprocal = (1U << reciprocal_bits) / total_;
  std::uint32_t below = 0;
  for (unsigned symbol = 0, end = symbols_; symbol < end; ++symbol) {
    bounds_[symbol] = static_cast<std::uint16_t>(below >> (reciprocal_bits - precision));
    below += counts_[symbol] * reciprocal;
  }
}

/// Each symbol overwrites what the one before wrote beyond its own hints.
void SymbolModel::set_hints() {
  const unsigned shift = hint_shift_, last = symbols_ - 1U;
  std::uint16_t* const hints = hints_;
  const std::uint16_t* const bounds = bounds_;
  unsigned from = 0;
  const auto fill = [&](unsigned symbol, unsigned to) {
    std::array<std::uint16_t, hints_a_store> same;
    same.fill(static_cast<std::uint16_t>(symbol));
    do {
      std::memcpy(hints + from, same.data(), sizeof same);
      from += hints_a_store;
    } while (from < to);
    from = to;
  };
  for (unsigned symbol = 0; symbol < last; ++symbol) {
    fill(symbol, ((bounds[symbol + 1] - 1U) >> shift) + 1);
  }
  fill(last, hint_count(shift));
}

/// A symbol with more than half the whole share owns the middle target.
void SymbolModel::choose_favourite() {
  favourite_ = hints_[whole_share / 2 >> hint_shift_];
  favourite_bound_ = bounds_[favourite_];
  const std::uint32_t share = std::min(bound(favourite_ + 1), whole_share) - favourite_bound_;
  favourite_share_ = static_cast<std::uint16_t>(share >= least_favourite_share ? share : 0);
}

}  // namespace naw::io::laz
