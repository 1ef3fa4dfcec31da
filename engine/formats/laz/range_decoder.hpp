// Amir Said's range decoder, as LASzip uses it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#include "formats/bytes.hpp"
#include "formats/laz/damage.hpp"
#include "formats/laz/models.hpp"

namespace naw::io::laz {

/// Between reads, position < span and 2^24 <= span, whatever the bytes. So every symbol is one that
/// its model has, and no unit is 0.
class RangeDecoder {
 public:
  explicit RangeDecoder(std::string_view bytes) : bytes_(bytes), position_(peek()) {
    taken_ = sizeof position_;
    check_not_overrun();
    if (position_ == span_) damaged("a stream begins with four bytes of 0xff");
  }

  unsigned symbol(Model& model) {
    model.prepare();
    const std::uint32_t unit = span_ >> model.precision();
    const std::size_t found = model.find(position_ / unit);
    const auto high = std::min<std::uint64_t>(std::uint64_t{model.bound(found + 1)} * unit, span_);
    narrow(model.bound(found) * unit, static_cast<std::uint32_t>(high));
    model.count(found);
    return static_cast<unsigned>(found);
  }

  /// From 1 to 32 bits that have no model.
  std::uint32_t raw(unsigned bits) {
    constexpr unsigned most_at_once = 19, low_bits = 16;
    if (bits <= most_at_once) [[likely]] {
      return raw_at_once(bits);
    }
    const std::uint32_t low = raw_at_once(low_bits);
    return raw_at_once(bits - low_bits) << low_bits | low;
  }

  /// Must follow the last read, as each read checks only the ones before it.
  void check_not_overrun() const { check_within(bytes_, taken_); }

  /// After the last read, this is the length of the stream.
  [[nodiscard]] std::size_t taken() const {
    check_not_overrun();
    return taken_;
  }

  /// By how much the last four bytes taken, as a number, could be larger with every read the same.
  [[nodiscard]] std::uint32_t slack() const { return span_ - position_ - 1; }

  /// Writers pad a stream so that its last read takes its last byte.
  void finish() const {
    if (taken() < bytes_.size()) {
      damaged("a stream has {} bytes left after its last point", bytes_.size() - taken_);
    }
  }

 private:
  std::uint32_t raw_at_once(unsigned bits) {
    const std::uint32_t unit = span_ >> bits;
    const std::uint32_t value = position_ / unit;
    if (value >> bits != 0) damaged("a number does not fit its {} bits", bits);
    narrow(value * unit, value * unit + unit);
    return value;
  }

  /// Keeps [low, high), then shifts in as many whole bytes as fit, from none to three.
  void narrow(std::uint32_t low, std::uint32_t high) {
    const std::uint32_t span = high - low;
    const unsigned shift = __builtin_clz(span) & ~7U;
    const std::uint64_t window = std::uint64_t{position_ - low} << 32 | peek();
    position_ = static_cast<std::uint32_t>(window << shift >> 32);
    span_ = span << shift;
    taken_ += shift / 8;
  }

  /// The next four bytes, most significant first. Its slow path is static, so that no pointer to
  /// the decoder escapes and its state can stay in registers.
  [[nodiscard]] std::uint32_t peek() const {
    if (taken_ + sizeof(std::uint32_t) > bytes_.size()) [[unlikely]] {
      return peek_near_end(bytes_, taken_);
    }
    return __builtin_bswap32(load<std::uint32_t>(bytes_.data() + taken_));
  }

  /// Pads with zeros. A read that takes any of them has overrun.
  [[gnu::noinline]] static std::uint32_t peek_near_end(std::string_view bytes, std::size_t taken) {
    check_within(bytes, taken);
    std::array<char, sizeof(std::uint32_t)> padded{};
    bytes.copy(padded.data(), padded.size(), taken);
    return load<std::uint32_t>(padded.data(), std::endian::big);
  }

  static void check_within(std::string_view bytes, std::size_t taken) {
    if (taken > bytes.size()) damaged("a stream ends early, after {} bytes", bytes.size());
  }

  std::string_view bytes_;
  std::size_t taken_ = 0;
  std::uint32_t span_ = 0xffffffff;
  std::uint32_t position_;
};

}  // namespace naw::io::laz
