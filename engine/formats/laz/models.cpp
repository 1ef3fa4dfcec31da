#include "formats/laz/models.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>

namespace naw::io::laz {
namespace {

/// Rounding the unit down lets a target exceed the whole share by up to 2^(2 * 15 - 24) - 1.
constexpr std::uint32_t target_excess = 63;
constexpr std::uint16_t beyond_any_target = 0xffff;

/// About 2^4 hints a symbol make the first guess right nearly always; more crowd the cache.
constexpr unsigned hint_bits_a_symbol = 4, most_hint_bits = 9;

/// Hints are written this many at a time, so the table has room for as many after its end.
constexpr unsigned hints_a_store = 16;

std::uint32_t halved(std::uint32_t count) { return (count + 1) / 2; }

}  // namespace

unsigned Model::hint_count() const { return ((whole_share() + target_excess) >> hint_shift_) + 1; }

void Model::rebuild() {
  if (counts_) {
    end_period();
  } else {
    start();
  }
  reads_left_ = static_cast<std::int32_t>(period_) - 1;  // The read that asked is the first.
  set_bounds();
  set_hints();
}

void Model::start() {
  const auto symbol_bits = static_cast<unsigned>(std::bit_width(symbols_ - 1U));
  const unsigned hint_bits = std::min(symbol_bits + hint_bits_a_symbol, most_hint_bits);
  hint_shift_ = static_cast<std::uint8_t>(precision_ - hint_bits);
  counts_ = std::make_unique<std::uint16_t[]>(2 * symbols_ + 1 + hint_count() + hints_a_store);
  bounds_ = &counts_[symbols_];
  hints_ = &bounds_[symbols_ + 1];
  std::fill_n(counts_.get(), symbols_, 1);
  bounds_[symbols_] = beyond_any_target;
  total_ = symbols_;
  period_ = (symbols_ + 6) / 2;
}

/// Counts stay below 2^16, since no period is longer than 8 (516 + 6).
void Model::end_period() {
  total_ += period_;
  if (total_ > whole_share()) {
    if (is_of_bits()) {
      age_bits();
    } else {
      age_symbols();
    }
  }
  period_ = std::min(5 * period_ / 4, 8 * (symbols_ + 6U));
}

/// Halves the zeros and the total, but keeps a share for the ones.
void Model::age_bits() {
  const std::uint32_t zeros = halved(counts_[0]);
  total_ = std::max(halved(total_), zeros + 1);
  counts_[0] = static_cast<std::uint16_t>(zeros);
  counts_[1] = static_cast<std::uint16_t>(total_ - zeros);
}

void Model::age_symbols() {
  total_ = 0;
  for (std::uint16_t& count : std::span(counts_.get(), symbols_)) {
    count = static_cast<std::uint16_t>(halved(count));
    total_ += count;
  }
}

void Model::set_bounds() {
  constexpr unsigned reciprocal_bits = 31;
  const std::uint32_t reciprocal = (1U << reciprocal_bits) / total_;
  const unsigned shift = reciprocal_bits - precision_, symbols = symbols_;
  std::uint32_t below = 0;
  for (unsigned symbol = 0; symbol < symbols; ++symbol) {
    bounds_[symbol] = static_cast<std::uint16_t>(below >> shift);
    below += counts_[symbol] * reciprocal;
  }
}

/// Each symbol overwrites what the one before wrote beyond its own hints.
void Model::set_hints() {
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
  fill(last, hint_count());
}

}  // namespace naw::io::laz
