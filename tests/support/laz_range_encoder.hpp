// The range coder of the tests' LAZ encoder, written for plainness.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <string>
#include <vector>

namespace naw::test::laz_coding {

class Stream {
 public:
  [[nodiscard]] std::uint32_t span() const { return span_; }

  void keep(std::uint32_t from, std::uint32_t to) {
    raise(from);
    for (span_ = to - from; span_ < 1U << 24; span_ <<= 8) shift_out();
  }

  void raw(unsigned bits, std::uint32_t value) {
    if (bits >= 20) {
      raw(16, value & 0xffff);
      raw(bits - 16, value >> 16);
      return;
    }
    const std::uint32_t unit = span_ >> bits;
    keep(value * unit, (value + 1) * unit);
  }

  /// A decoder is always four bytes ahead. Real files have zeros in the last two of them.
  std::string finish() {
    raise(0x10000 - low_ % 0x10000);
    for (int k = 0; k < 4; ++k) shift_out();
    return {bytes_.begin(), bytes_.end()};
  }

 private:
  void raise(std::uint32_t by) {
    low_ += by;
    if (low_ < by) carry();
  }

  void carry() {
    auto byte = bytes_.rbegin();
    while (++*byte == 0) ++byte;
  }

  void shift_out() {
    bytes_.push_back(static_cast<std::uint8_t>(low_ >> 24));
    low_ <<= 8;
  }

  std::vector<std::uint8_t> bytes_;
  std::uint32_t low_ = 0, span_ = 0xffffffff;
};

class Bits {
 public:
  void write(Stream& out, bool bit) {
    const std::uint32_t split = share_ * (out.span() >> 13);
    out.keep(bit ? split : 0, bit ? out.span() : split);
    ++total_;
    if (!bit) ++zeros_;
    if (++written_ == period_) rebuild();
  }

 private:
  void rebuild() {
    if (total_ > 1U << 13) {
      total_ = (total_ + 1) / 2;
      zeros_ = (zeros_ + 1) / 2;
      if (total_ == zeros_) ++total_;
    }
    share_ = zeros_ * (0x80000000 / total_) >> 18;
    period_ = std::min(5 * period_ / 4, 64U);
    written_ = 0;
  }

  std::uint32_t zeros_ = 1, total_ = 2, share_ = 4096, period_ = 4, written_ = 0;
};

class Alphabet {
 public:
  explicit Alphabet(unsigned size) : size_(size), period_((size + 6) / 2) {}

  void write(Stream& out, unsigned symbol) {
    if (counts_.empty()) {
      counts_.assign(size_, 1);
      set_bounds();
    }
    const std::uint32_t unit = out.span() >> 15;
    out.keep(bounds_[symbol] * unit, symbol + 1 == size_ ? out.span() : bounds_[symbol + 1] * unit);
    ++counts_[symbol];
    if (++written_ == period_) rebuild();
  }

  [[nodiscard]] unsigned size() const { return size_; }

 private:
  [[nodiscard]] std::uint32_t total() const { return std::reduce(counts_.begin(), counts_.end()); }

  void rebuild() {
    if (total() > 1U << 15) {
      for (std::uint32_t& count : counts_) count = (count + 1) / 2;
    }
    set_bounds();
    period_ = std::min(5 * period_ / 4, 8 * (size_ + 6));
    written_ = 0;
  }

  void set_bounds() {
    bounds_.resize(size_);
    std::exclusive_scan(counts_.begin(), counts_.end(), bounds_.begin(), 0U);
    const std::uint32_t factor = 0x80000000 / total();
    for (std::uint32_t& bound : bounds_) bound = bound * factor >> 16;
  }

  unsigned size_, period_, written_ = 0;
  std::vector<std::uint32_t> counts_, bounds_;
};

/// A separate alphabet for each key.
class Keyed {
 public:
  explicit Keyed(unsigned size) : size_(size) {}

  Alphabet& operator[](std::size_t key) {
    if (key >= alphabets_.size()) alphabets_.resize(key + 1, Alphabet(size_));
    return alphabets_[key];
  }

 private:
  unsigned size_;
  std::vector<Alphabet> alphabets_;
};

class Corrections {
 public:
  explicit Corrections(unsigned width = 32) : sizes_(width + 1) {
    for (unsigned size = 1; size < 32; ++size) values_.emplace_back(1U << std::min(size, 8U));
  }

  /// Returns the correction's size.
  unsigned write(Stream& out, unsigned context, std::uint32_t wrapped) {
    const std::int64_t correction = static_cast<std::int32_t>(wrapped);
    const auto reach = static_cast<std::uint64_t>(correction > 0 ? correction - 1 : -correction);
    const auto size = static_cast<unsigned>(std::bit_width(reach));
    sizes_[context].write(out, size);
    if (size == 0) bits_.write(out, correction == 1);
    if (size == 0 || size == 32) return size;
    const std::uint32_t value = wrapped - 1 + (correction > 0 ? 0 : 1U << size);
    const unsigned raw_bits = size > 8 ? size - 8 : 0;
    values_[size - 1].write(out, value >> raw_bits);
    if (raw_bits > 0) out.raw(raw_bits, value % (1U << raw_bits));
    return size;
  }

 private:
  Keyed sizes_;
  Bits bits_;
  std::vector<Alphabet> values_;
};

}  // namespace naw::test::laz_coding
