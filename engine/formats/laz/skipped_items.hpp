// The items after the core of a pointwise record. Only the values of the extra bytes are of use
// here, but all share the core's stream: every read must be made, and whatever chooses a later read
// must be tracked.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "formats/laz/corrector.hpp"
#include "formats/laz/scheme.hpp"

namespace naw::io::laz {

/// Times follow one of four tracks, each by multiples of its own step.
class TimeSkipper {
 public:
  void skip(RangeDecoder& in) {
    for (int tries = 0; tries < 2; ++tries) {
      Track& track = tracks_[current_];
      const unsigned jump = track.step == 0 ? skip_stepless(in, track) : skip_stepped(in, track);
      if (jump == 0) return;
      current_ = (current_ + jump) % tracks_.size();
    }
    damaged("a point's time switches tracks twice");
  }

 private:
  struct Track {
    std::uint32_t step = 0;
    unsigned misses = 0;
  };

  /// The symbols of a track without a step. Those after `opens` switch tracks.
  struct Stepless {
    static constexpr unsigned first_step = 1, opens = 2, count = 6;
  };

  /// The symbols of a track with a step. Up to `most` they are the multiple of it, and from there
  /// to `least` the multiples -1 to -10. Those after `opens` switch tracks.
  struct Stepped {
    static constexpr unsigned many = 10, most = 500, least = 510, opens = 512, count = 516;
  };

  enum Context : unsigned {
    first_step,
    one_step,
    few_steps,
    many_steps,
    most_steps,
    steps_back,
    most_steps_back,
    no_steps,
    new_track,
    contexts
  };

  /// This and the next return how many tracks further on the time is; 0 if they have read it.
  unsigned skip_stepless(RangeDecoder& in, Track& track) {
    const unsigned symbol = in.symbol(stepless_);
    if (symbol > Stepless::opens) return symbol - Stepless::opens;
    if (symbol == Stepless::opens) open_track(in);
    if (symbol == Stepless::first_step) track = {corrector_.read(in, first_step).value};
    return 0;
  }

  unsigned skip_stepped(RangeDecoder& in, Track& track) {
    const unsigned symbol = in.symbol(stepped_);
    if (symbol > Stepped::opens) return symbol - Stepped::opens;
    if (symbol == Stepped::opens) open_track(in);
    if (symbol > Stepped::least) return 0;
    const Context context = context_of(symbol);
    const std::uint32_t correction = corrector_.read(in, context).value;
    if (context == one_step) track.misses = 0;
    if (context == no_steps || context == most_steps || context == most_steps_back) {
      const std::uint32_t multiple = symbol <= Stepped::most ? symbol : Stepped::most - symbol;
      miss(track, multiple * track.step + correction);
    }
    return 0;
  }

  static Context context_of(unsigned symbol) {
    if (symbol == 0) return no_steps;
    if (symbol == 1) return one_step;
    if (symbol < Stepped::many) return few_steps;
    if (symbol < Stepped::most) return many_steps;
    if (symbol == Stepped::most) return most_steps;
    return symbol < Stepped::least ? steps_back : most_steps_back;
  }

  static void miss(Track& track, std::uint32_t difference) {
    constexpr unsigned misses_to_new_step = 4;
    if (++track.misses == misses_to_new_step) track = {difference};
  }

  void open_track(RangeDecoder& in) {
    corrector_.read(in, new_track);
    in.raw(32);
    current_ = newest_ = (newest_ + 1) % tracks_.size();
    tracks_[current_] = {};
  }

  std::array<Track, 4> tracks_;
  std::size_t current_ = 0, newest_ = 0;
  Symbols<Stepless::count> stepless_;
  Symbols<Stepped::count> stepped_;
  Corrector<32, contexts> corrector_;
};

/// A mask says which of the six bytes changed. A grey point has only those of red.
class ColourSkipper {
 public:
  void skip(RangeDecoder& in) {
    constexpr unsigned coloured_bit = 1U << 6, red_bits = 3;
    unsigned changed = in.symbol(changes_);
    if ((changed & coloured_bit) == 0) changed &= red_bits;
    for (const unsigned byte : {0, 1, 2, 4, 3, 5}) {
      if ((changed >> byte & 1) != 0) in.symbol(bytes_[byte]);
    }
  }

 private:
  Symbols<128> changes_;
  std::array<Symbols<256>, 6> bytes_;
};

class WavePacketSkipper {
 public:
  void skip(RangeDecoder& in) {
    constexpr unsigned corrected_offset = 2, raw_offset = 3;
    in.symbol(descriptor_);
    mode_ = in.symbol(modes_[mode_]);
    if (mode_ == corrected_offset) offset_.read(in);
    if (mode_ == raw_offset) {
      in.raw(32);
      in.raw(32);
    }
    size_.read(in);
    return_point_.read(in);
    for (unsigned axis = 0; axis < 3; ++axis) direction_.read(in, axis);
  }

 private:
  unsigned mode_ = 0;
  Symbols<256> descriptor_;
  std::array<Symbols<4>, 4> modes_;
  Corrector<32, 1> offset_, size_, return_point_;
  Corrector<32, 3> direction_;
};

class SkippedItems {
 public:
  SkippedItems(const Scheme& scheme, std::string_view first_record)
      : extra_bytes_(scheme.extra_bytes) {
    const std::string_view first = first_record.substr(scheme.record_size - scheme.extra_bytes);
    for (std::size_t k = 0; k < first.size(); ++k) {
      extra_bytes_[k].sum = load<std::uint8_t>(&first[k]);
    }
    if (scheme.has_time) time_.emplace();
    if (scheme.has_colour) colour_.emplace();
    if (scheme.has_wave_packet) wave_packet_.emplace();
  }

  void skip(RangeDecoder& in) {
    if (time_) time_->skip(in);
    if (colour_) colour_->skip(in);
    if (wave_packet_) wave_packet_->skip(in);
    for (ExtraByte& byte : extra_bytes_) byte.sum += in.symbol(byte.steps);
  }

  [[nodiscard]] unsigned extra_byte(std::size_t k) const { return extra_bytes_[k].sum % 256; }

 private:
  /// An extra byte is coded as its step from that of the point before, modulo 256.
  struct ExtraByte {
    Symbols<256> steps;
    unsigned sum = 0;
  };

  std::optional<TimeSkipper> time_;
  std::optional<ColourSkipper> colour_;
  std::optional<WavePacketSkipper> wave_packet_;
  std::vector<ExtraByte> extra_bytes_;
};

}  // namespace naw::io::laz
