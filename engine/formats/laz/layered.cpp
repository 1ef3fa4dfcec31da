#include "formats/laz/layered.hpp"

#include <array>
#include <memory>
#include <optional>

#include "formats/bytes.hpp"
#include "formats/laz/coordinates.hpp"
#include "runtime/isa.hpp"

namespace naw::io::laz {
namespace {

/// The group of a point, by its number of returns and then its return number.
constexpr std::uint8_t return_groups[16][16] = {{0, 1, 2, 3, 4, 5, 3, 4, 4, 5, 5, 5, 5, 5, 5, 5},
                                                {1, 0, 1, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3},
                                                {2, 1, 2, 4, 4, 4, 4, 4, 4, 4, 4, 3, 3, 3, 3, 3},
                                                {3, 3, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4},
                                                {4, 3, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4},
                                                {5, 3, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4},
                                                {3, 3, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4},
                                                {4, 3, 4, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4},
                                                {4, 3, 4, 4, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4},
                                                {5, 3, 4, 4, 4, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4},
                                                {5, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4},
                                                {5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 4, 4, 4},
                                                {5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 4, 4},
                                                {5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 4},
                                                {5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5},
                                                {5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5}};

/// Bits of the first symbol of each point.
namespace layered_change {
constexpr unsigned return_step = 3, return_count = 4, time = 16, channel = 64;
}

constexpr unsigned scanner_channels = 4;

/// The latest point of one of the scanner's channels, and the models that predict its next.
class Channel {
 public:
  /// `flags` has bits 0 to 3 of the record's flag byte, then its bits 6 and 7.
  Channel(const Point& point, unsigned flags) : point_(point), coordinates_(point.z) {
    set_flags(flags);
  }

  [[nodiscard]] const Point& point() const { return point_; }

  /// A channel that is met for the first time starts from the point before.
  [[nodiscard, gnu::noinline]] std::unique_ptr<Channel> start_another() const {
    return std::make_unique<Channel>(point_, flags_);
  }

  unsigned read_changes(RangeDecoder& in) {
    const unsigned first = point_.return_number == 1;
    const unsigned last = point_.return_number >= point_.return_count;
    return in.symbol(changes_[first + 2 * last + 4 * time_changed_]);
  }

  unsigned read_channel_step(RangeDecoder& in) { return in.symbol(channel_step_) + 1; }

  /// Returns what read_z() needs.
  unsigned read_returns_and_xy(RangeDecoder& in, unsigned changes) {
    time_changed_ = (changes & layered_change::time) != 0;
    if (changes & layered_change::return_count) {
      point_.return_count = in.symbol(next_count_[point_.return_count]) % 16;
    }
    point_.return_number = read_return_number(in, changes & layered_change::return_step) % 16;
    const unsigned group = return_groups[point_.return_count][point_.return_number];
    return coordinates_.read_xy(in, 2 * group + time_changed_, point_);
  }

  void read_z(RangeDecoder& in, unsigned xy_size) { coordinates_.read_z(in, xy_size, point_); }

  void read_class(RangeDecoder& in) {
    const unsigned single = point_.return_number == 1 && point_.return_count <= 1;
    const unsigned key = 2 * (point_.classification % 32) + single;
    point_.classification = static_cast<std::uint8_t>(in.symbol(next_class_[key]));
  }

  void read_flags(RangeDecoder& in) { set_flags(in.symbol(next_flags_[flags_])); }

 private:
  /// Modulo 16, the steps 0, 1 and 2 mean the same return, the next, and the one before.
  unsigned read_return_number(RangeDecoder& in, unsigned step) {
    constexpr unsigned other_step = 3;
    const unsigned previous = point_.return_number;
    if (step != other_step) return previous + (step & 1) - (step >> 1);
    if (time_changed_) return in.symbol(next_number_[previous]);
    return previous + 2 + in.symbol(number_step_);
  }

  void set_flags(unsigned flags) {
    flags_ = flags;
    point_.withheld = flags >> 2 & 1;
  }

  Point point_;
  unsigned flags_ = 0;
  unsigned time_changed_ = 0;  ///< 1 if it did at the latest point
  Coordinates coordinates_;
  std::array<Symbols<128>, 8> changes_;
  Symbols<scanner_channels - 1> channel_step_;
  Symbols<13> number_step_;
  std::array<Symbols<16>, 16> next_count_, next_number_;
  std::array<Symbols<256>, 64> next_class_;
  std::array<Symbols<64>, 64> next_flags_;
};

class Channels {
 public:
  explicit Channels(std::string_view record) {
    constexpr std::size_t returns_at = 14, flags_at = 15, class_at = 16;
    const auto returns = load<std::uint8_t>(&record[returns_at]);
    const auto flags = load<std::uint8_t>(&record[flags_at]);
    const Point first{.x = load<std::int32_t>(&record[0]),
                      .y = load<std::int32_t>(&record[4]),
                      .z = load<std::int32_t>(&record[8]),
                      .classification = load<std::uint8_t>(&record[class_at]),
                      .withheld = 0,
                      .return_number = static_cast<std::uint8_t>(returns % 16),
                      .return_count = static_cast<std::uint8_t>(returns / 16)};
    current_ = (flags >> 4) % scanner_channels;
    channels_[current_] = std::make_unique<Channel>(first, (flags & 0x0f) | (flags & 0xc0) >> 2);
  }

  Channel& current() { return *channels_[current_]; }

  Channel& move_on(unsigned step) {
    const Channel& old = current();
    current_ = (current_ + step) % scanner_channels;
    if (!channels_[current_]) channels_[current_] = old.start_another();
    return current();
  }

 private:
  std::array<std::unique_ptr<Channel>, scanner_channels> channels_;
  unsigned current_;
};

std::optional<RangeDecoder> open_layer(std::string_view layer, bool wanted) {
  if (!wanted || layer.empty()) return {};
  return RangeDecoder(layer);
}

/// The layers advance in step, so that the processor overlaps their chains of divisions.
void decode_further_points(const LayeredChunk& chunk, Wanted wanted, Channels& channels,
                           Batches& out) {
  RangeDecoder xy(chunk.xy);
  auto z = open_layer(chunk.z, wanted.z);
  auto classes = open_layer(chunk.classes, wanted.classification);
  auto flags = open_layer(chunk.flags, wanted.withheld);
  Channel* channel = &channels.current();
  for (std::uint32_t row = 1; row < chunk.rows; ++row) {
    const unsigned changes = channel->read_changes(xy);
    if (changes & layered_change::channel) {
      channel = &channels.move_on(channel->read_channel_step(xy));
    }
    const unsigned xy_size = channel->read_returns_and_xy(xy, changes);
    if (z) channel->read_z(*z, xy_size);
    if (classes) channel->read_class(*classes);
    if (flags) channel->read_flags(*flags);
    out.push(channel->point());
  }
  xy.finish();
  if (z) z->finish();
  if (classes) classes->finish();
  if (flags) flags->finish();
}

}  // namespace

LayeredChunk split_layers(const Scheme& scheme, std::string_view bytes) {
  const std::size_t lengths_at = scheme.record_size + sizeof(std::uint32_t);
  std::size_t end = lengths_at + scheme.layers * sizeof(std::uint32_t);
  if (bytes.size() < end) damaged("it ends before its layers begin");
  std::array<std::string_view, 4> kept;
  for (std::size_t layer = 0; layer < scheme.layers; ++layer) {
    const auto length = load<std::uint32_t>(&bytes[lengths_at + layer * sizeof(std::uint32_t)]);
    if (length > bytes.size() - end) {
      damaged("layer {} needs {} bytes, but {} are left", layer + 1, length, bytes.size() - end);
    }
    if (layer < kept.size()) kept[layer] = bytes.substr(end, length);
    end += length;
  }
  const auto rows = stated_rows(scheme, bytes);
  return {bytes.substr(0, scheme.record_size), rows, end, kept[0], kept[1], kept[2], kept[3]};
}

std::uint32_t stated_rows(const Scheme& scheme, std::string_view bytes) {
  return load<std::uint32_t>(&bytes[scheme.record_size]);
}

void check_fixed_rows(const Scheme& scheme, std::uint32_t rows) {
  const std::uint32_t most = *scheme.chunk_rows;
  if (rows == 0 || rows > most) damaged("it counts {} points, but chunks hold 1 to {}", rows, most);
}

void check_rows(const LayeredChunk& chunk, std::uint32_t due) {
  if (chunk.rows != due) damaged("it counts {} points where {} are due", chunk.rows, due);
}

void decode_layered(const LayeredChunk& chunk, Wanted wanted, Batches& out) {
  Channels channels(chunk.first_record);
  out.push(channels.current().point());
  if (chunk.rows == 1) return;
  detail::run_with(detail::best_isa(),
                   [&] { decode_further_points(chunk, wanted, channels, out); });
}

}  // namespace naw::io::laz
