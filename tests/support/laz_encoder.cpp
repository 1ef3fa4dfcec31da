#include "support/laz_encoder.hpp"

#include <array>
#include <optional>
#include <random>

#include "support/laz_range_encoder.hpp"

namespace naw::test {
namespace laz_coding {
namespace {

/// A little-endian number of `size` bytes.
std::uint64_t number_at(std::string_view bytes, std::size_t at, std::size_t size) {
  std::uint64_t value = 0;
  while (size-- > 0) value = value << 8 | static_cast<std::uint8_t>(bytes[at + size]);
  return value;
}

std::string bytes_of(std::uint64_t value, std::size_t size) {
  std::string bytes;
  for (; bytes.size() < size; value >>= 8) bytes += static_cast<char>(value);
  return bytes;
}

void set_number(std::string& bytes, std::size_t at, std::size_t size, std::uint64_t value) {
  bytes.replace(at, size, bytes_of(value, size));
}

/// The fields of a LAS record that steer the coding.
struct Record {
  Record(std::string_view bytes, bool layered) : whole(bytes) {
    const auto byte = [&](std::size_t at) { return static_cast<std::uint8_t>(bytes[at]); };
    for (int axis = 0; axis < 3; ++axis) {
      xyz[axis] = static_cast<std::uint32_t>(number_at(bytes, 4 * axis, 4));
    }
    returns = byte(14);
    r = layered ? returns % 16 : returns % 8;
    n = layered ? returns / 16 : returns / 8 % 8;
    kind = byte(layered ? 16 : 15);
    user = byte(17);
    flags = byte(15) % 16 + byte(15) / 64 * 16;
    channel = byte(15) / 16 % 4;
    time = layered ? number_at(bytes, 22, 8) : 0;
  }

  std::string_view whole;
  std::array<std::uint32_t, 3> xyz{};
  unsigned returns, r, n, kind, user, flags, channel;
  std::uint64_t time;
};

/// Choices for the fields that are not kept: all 0, unless it is on.
class Noise {
 public:
  explicit Noise(bool on) : on_(on) {}

  unsigned below(unsigned end) { return on_ ? static_cast<unsigned>(random_() % end) : 0; }
  std::uint32_t bits(unsigned count) { return below(0xffffffff) >> (32 - count) >> below(count); }

  unsigned write(Stream& out, Alphabet& alphabet) {
    const unsigned symbol = below(alphabet.size());
    alphabet.write(out, symbol);
    return symbol;
  }

 private:
  bool on_;
  std::mt19937 random_;
};

class Median {
 public:
  [[nodiscard]] std::int32_t middle() const { return five_[2]; }

  void feed(std::int32_t value) {
    const bool flips = top_ ? value >= middle() : value <= middle();
    five_[top_ ? 4 : 0] = value;
    std::ranges::sort(five_);
    top_ = top_ != flips;
  }

 private:
  std::array<std::int32_t, 5> five_{};
  bool top_ = true;
};

class Positions {
 public:
  explicit Positions(std::uint32_t height) { heights_.fill(height); }

  void write(Stream& xy, Stream& z, unsigned slot, const Record& from, const Record& to) {
    const unsigned single = to.n == 1;
    const auto step = [&](int axis, unsigned context) {
      Median& median = medians_[axis][slot];
      const std::uint32_t difference = to.xyz[axis] - from.xyz[axis];
      const unsigned size = axes_[axis].write(xy, context, difference - median.middle());
      median.feed(static_cast<std::int32_t>(difference));
      return size;
    };
    const unsigned kx = step(0, single);
    const unsigned ky = step(1, single + std::min(kx / 2 * 2, 20U));
    std::uint32_t& height = heights_[std::min(std::max(to.n, to.r) - std::min(to.n, to.r), 7U)];
    axes_[2].write(z, single + std::min((kx + ky) / 4 * 2, 18U), to.xyz[2] - height);
    height = to.xyz[2];
  }

 private:
  std::array<Corrections, 3> axes_{Corrections(), Corrections(), Corrections()};
  std::array<std::array<Median, 16>, 2> medians_;
  std::array<std::uint32_t, 8> heights_{};
};

/// A table with a row for each number of returns, and a hexadecimal digit for each return number.
unsigned look_up(std::string_view table, unsigned row_size, const Record& record) {
  const char digit = table[record.n * (row_size + 1) + record.r];
  return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

class PointwiseCore {
 public:
  void write(Stream& out, const Record& from, const Record& to, Noise& noise) {
    constexpr std::string_view slots =
        "fedcba98 e0136aa9 d1247bba c3458ccb b6789ddc aabcdeed 9abcdefe 89abcdef";
    const unsigned slot = look_up(slots, 8, to);
    const unsigned mask = (noise.below(64) & 0b010101) | (to.returns != from.returns) << 5 |
                          (to.kind != from.kind) << 3 | (to.user != from.user) << 1;
    mask_.write(out, mask);
    if (mask & 32) returns_[from.returns].write(out, to.returns);
    if (mask & 16) intensity_.write(out, std::min(slot, 3U), noise.bits(15));
    if (mask & 8) kind_[from.kind].write(out, to.kind);
    if (mask & 4) noise.write(out, angle_[to.returns / 64 % 2]);
    if (mask & 2) user_[from.user].write(out, to.user);
    if (mask & 1) source_.write(out, 0, noise.bits(15));
    positions_.write(out, out, slot, from, to);
  }

 private:
  Alphabet mask_{64};
  Keyed returns_{256}, kind_{256}, angle_{256}, user_{256};
  Corrections intensity_{16}, source_{16};
  Positions positions_{0};
};

class Times {
 public:
  void write(Stream& out, Noise& noise) {
    if (noise.below(8) == 7) {
      const unsigned jump = 1 + noise.below(3);
      write_symbol(out, 2 + jump, 512 + jump);
      current_ = (current_ + jump) % 4;
    }
    if (noise.below(32) == 31) {
      write_symbol(out, 2, 512);
      corrections_.write(out, 8, noise.bits(32));
      out.raw(32, noise.bits(32));
      current_ = newest_ = (newest_ + 1) % 4;
      steps_[current_] = misses_[current_] = 0;
    } else if (steps_[current_] != 0) {
      write_multiple(out, noise);
    } else {
      const unsigned moves = noise.below(2);
      without_step_.write(out, moves);
      if (moves == 0) return;
      steps_[current_] = noise.bits(3);
      corrections_.write(out, 0, steps_[current_]);
    }
  }

 private:
  void write_symbol(Stream& out, unsigned without_step, unsigned with_step) {
    if (steps_[current_] == 0) return without_step_.write(out, without_step);
    with_step_.write(out, with_step);
  }

  /// Only a step of 0 changes what is read next, so half of the corrections aim for one.
  void write_multiple(Stream& out, Noise& noise) {
    struct Choice {
      unsigned symbol, context;
      std::optional<int> missed_multiple{};
    };
    constexpr std::array<Choice, 11> choices = {{{0, 7, 0},
                                                 {1, 1},
                                                 {2, 2},
                                                 {9, 2},
                                                 {10, 3},
                                                 {499, 3},
                                                 {500, 4, 500},
                                                 {501, 5},
                                                 {509, 5},
                                                 {510, 6, -10},
                                                 {511, 0}}};
    const auto [symbol, context, multiple] = choices[noise.below(choices.size())];
    with_step_.write(out, symbol);
    if (symbol == 511) return;
    const std::uint32_t difference = noise.below(2) * noise.bits(32);
    corrections_.write(out, context, difference - multiple.value_or(0) * steps_[current_]);
    if (symbol == 1) misses_[current_] = 0;
    if (multiple && ++misses_[current_] == 4) {
      misses_[current_] = 0;
      steps_[current_] = difference;
    }
  }

  std::array<std::uint32_t, 4> steps_{}, misses_{};
  unsigned current_ = 0, newest_ = 0;
  Alphabet without_step_{6}, with_step_{516};
  Corrections corrections_;
};

class Colours {
 public:
  void write(Stream& out, Noise& noise) {
    const unsigned mask = noise.write(out, mask_);
    for (const unsigned bit : {0, 1, 2, 4, 3, 5}) {
      if ((mask >> bit & 1) && (bit < 2 || mask >= 64)) noise.write(out, bytes_[bit]);
    }
  }

 private:
  Alphabet mask_{128};
  Keyed bytes_{256};
};

class Waves {
 public:
  void write(Stream& out, Noise& noise) {
    noise.write(out, index_);
    mode_ = noise.write(out, modes_[mode_]);
    if (mode_ == 2) offset_.write(out, 0, noise.bits(32));
    for (int half = 0; mode_ == 3 && half < 2; ++half) out.raw(32, noise.bits(32));
    size_.write(out, 0, noise.bits(32));
    place_.write(out, 0, noise.bits(32));
    for (unsigned axis = 0; axis < 3; ++axis) line_.write(out, axis, noise.bits(32));
  }

 private:
  unsigned mode_ = 0;
  Alphabet index_{256};
  Keyed modes_{4};
  Corrections offset_, size_, place_, line_;
};

using Layers = std::array<Stream, 4>;

class ScannerChannel {
 public:
  explicit ScannerChannel(const Record& start) : last_(start), positions_(start.xyz[2]) {}

  [[nodiscard]] const Record& last() const { return last_; }

  /// The mask compares a point with the last of its own channel.
  [[nodiscard]] unsigned mask_for(const Record& to) const {
    const unsigned step = (to.r - last_.r) % 16;
    const unsigned step_code = step <= 1 ? step : step == 15 ? 2 : 3;
    return step_code | (to.n != last_.n) << 2 | (to.time != last_.time) << 4;
  }

  /// But it is written by the channel of the point before.
  void write_mask(Stream& out, unsigned mask, unsigned channels_on) {
    const unsigned key = (last_.r == 1) + 2 * (last_.r >= last_.n) + 4 * moved_;
    masks_[key].write(out, mask | (channels_on != 0) << 6);
    if (channels_on != 0) channels_on_.write(out, channels_on - 1);
  }

  void write(Layers& out, unsigned mask, const Record& to) {
    constexpr std::string_view groups =
        "0123453445555555 1013333333333333 2124444444433333 3345444444444444 "
        "4344544444444444 5344454444444444 3344445444444444 4344444544444444 "
        "4344444454444444 5344444445444444 5344444444544444 5334444444455444 "
        "5334444444455544 5334444444445554 5334444444444555 5334444444444455";
    moved_ = mask >> 4 & 1;
    if (mask & 4) counts_[last_.n].write(out[0], to.n);
    if (mask % 4 == 3 && moved_) numbers_[last_.r].write(out[0], to.r);
    if (mask % 4 == 3 && !moved_) steps_.write(out[0], (to.r - last_.r - 2) % 16);
    positions_.write(out[0], out[1], 2 * look_up(groups, 16, to) + moved_, last_, to);
    kinds_[last_.kind % 32 * 2 + (to.r == 1 && to.n <= 1)].write(out[2], to.kind);
    flags_[last_.flags].write(out[3], to.flags);
    last_ = to;
  }

 private:
  Record last_;
  unsigned moved_ = 0;
  Positions positions_;
  Keyed masks_{128}, counts_{16}, numbers_{16}, kinds_{256}, flags_{64};
  Alphabet channels_on_{3}, steps_{13};
};

struct Item {
  unsigned type;
  std::size_t size, layers;
};

class Compressor {
 public:
  Compressor(std::string_view las, const LazOptions& options)
      : las_(las),
        options_(options),
        noise_(options.noise),
        format_(number_at(las, 104, 1)),
        record_size_(number_at(las, 105, 2)),
        points_start_(number_at(las, 96, 4)),
        is_extended_(number_at(las, 25, 1) >= 4),
        count_(std::max(number_at(las, 107, 4), is_extended_ ? number_at(las, 247, 8) : 0)) {
    list_items();
  }

  std::string file() {
    std::string laz = header_and_records();
    const std::size_t start = laz.size();
    laz += bytes_of(start, 8);
    const std::string table = append_chunks(laz);
    const std::size_t table_start = laz.size();
    if (options_.table != ChunkTable::missing) {
      set_number(laz, start, 8, options_.table == ChunkTable::usual ? table_start : ~0ULL);
      laz += table;
    }
    if (is_extended_ && number_at(las_, 243, 4) > 0) {
      set_number(laz, 235, 8, laz.size());
      laz += las_.substr(number_at(las_, 235, 8));
    }
    if (options_.table == ChunkTable::offset_at_end) laz += bytes_of(table_start, 8);
    return laz;
  }

 private:
  [[nodiscard]] bool layered() const { return format_ >= 6; }
  [[nodiscard]] bool variable() const { return !options_.variable_chunks.empty(); }

  void list_items() {
    const auto add = [&](Item item, std::initializer_list<std::uint64_t> formats) {
      if (std::ranges::count(formats, format_) > 0) items_.push_back(item);
    };
    add({6, 20, 0}, {0, 1, 2, 3, 4, 5});
    add({7, 8, 0}, {1, 3, 4, 5});
    add({8, 6, 0}, {2, 3, 5});
    add({9, 29, 0}, {4, 5});
    add({10, 30, 9}, {6, 7, 8, 9, 10});
    add({11, 6, 1}, {7});
    add({12, 8, 2}, {8, 10});
    add({13, 29, 1}, {9, 10});
    std::size_t extra = record_size_;
    for (const Item& item : items_) extra -= item.size;
    if (extra > 0) items_.push_back({layered() ? 14U : 0U, extra, extra});
  }

  [[nodiscard]] std::string laszip_record() const {
    const unsigned compressor = layered() ? 3 : 2;
    const unsigned version = options_.item_version != 0 ? options_.item_version : compressor;
    std::string payload = bytes_of(compressor, 4) + bytes_of(0x0403, 8) +
                          bytes_of(variable() ? ~0U : options_.chunk_size, 4) +
                          std::string(16, '\xff') + bytes_of(items_.size(), 2);
    for (const Item& item : items_) {
      payload += bytes_of(item.type, 2) + bytes_of(item.size, 2);
      payload += bytes_of(item.type == 9 ? options_.wave_version : version, 2);
    }
    return bytes_of(0, 2) + "laszip encoded" + bytes_of(0, 2) + bytes_of(22204, 2) +
           bytes_of(payload.size(), 2) + std::string(32, '\0') + payload;
  }

  /// The LASzip record goes first, since padding may follow the others.
  [[nodiscard]] std::string header_and_records() const {
    std::string start(las_.substr(0, points_start_));
    start.insert(number_at(las_, 94, 2), laszip_record());
    set_number(start, 96, 4, start.size());
    set_number(start, 100, 4, number_at(las_, 100, 4) + 1);
    set_number(start, 104, 1, format_ | 0x80);
    return start;
  }

  /// Returns their table.
  std::string append_chunks(std::string& laz) {
    const auto sizes = variable() ? options_.variable_chunks : std::vector{options_.chunk_size};
    Stream table;
    Corrections corrections;
    std::array<std::uint64_t, 2> previous{};
    std::size_t chunks = 0;
    for (std::uint64_t row = 0; row < count_; row += previous[0], ++chunks) {
      const auto rows = std::min<std::uint64_t>(sizes[chunks % sizes.size()], count_ - row);
      const std::string bytes = chunk(row, rows);
      const std::array<std::uint64_t, 2> entry = {rows, bytes.size()};
      for (unsigned k = variable() ? 0 : 1; k < 2; ++k) {
        corrections.write(table, k, static_cast<std::uint32_t>(entry[k] - previous[k]));
      }
      previous = entry;
      laz += bytes;
    }
    return bytes_of(0, 4) + bytes_of(chunks, 4) + (chunks > 0 ? table.finish() : "");
  }

  std::string chunk(std::uint64_t first_row, std::uint64_t rows) {
    if (rows == 0) return {};
    const std::string_view bytes = las_.substr(points_start_ + first_row * record_size_);
    std::vector<Record> records;
    records.reserve(rows);
    for (std::size_t k = 0; k < rows; ++k) {
      records.emplace_back(bytes.substr(k * record_size_), layered());
    }
    const std::string first(bytes.substr(0, record_size_));
    return first + (layered() ? layered_body(records) : pointwise_body(records));
  }

  std::string pointwise_body(const std::vector<Record>& records) {
    Stream out;
    PointwiseCore core;
    Times times;
    Colours colours;
    Waves waves;
    Keyed extra(256);
    for (std::size_t k = 1; k < records.size(); ++k) {
      for (const Item& item : items_) {
        if (item.type == 6) core.write(out, records[k - 1], records[k], noise_);
        if (item.type == 7) times.write(out, noise_);
        if (item.type == 8) colours.write(out, noise_);
        if (item.type == 9) waves.write(out, noise_);
        for (std::size_t at = 0; item.type == 0 && at < item.size; ++at) {
          const std::size_t byte = record_size_ - item.size + at;
          const int step = records[k].whole[byte] - records[k - 1].whole[byte];
          extra[at].write(out, static_cast<std::uint8_t>(step));
        }
      }
    }
    return out.finish();
  }

  static Layers core_layers(const std::vector<Record>& records) {
    Layers out;
    std::array<std::optional<ScannerChannel>, 4> channels;
    channels[records[0].channel].emplace(records[0]);
    for (std::size_t k = 1; k < records.size(); ++k) {
      const unsigned from = records[k - 1].channel, to = records[k].channel;
      if (!channels[to]) channels[to].emplace(channels[from]->last());
      const unsigned mask = channels[to]->mask_for(records[k]);
      channels[from]->write_mask(out[0], mask, (to - from) % 4);
      channels[to]->write(out, mask, records[k]);
    }
    return out;
  }

  std::string layered_body(const std::vector<Record>& records) {
    Layers core = core_layers(records);
    const auto unless_constant = [&](Stream& layer, const auto& field) {
      const auto differs = [&](const Record& other) { return field(other) != field(records[0]); };
      return std::ranges::any_of(records, differs) ? layer.finish() : "";
    };
    std::vector<std::string> layers = {
        core[0].finish(), unless_constant(core[1], [](const Record& r) { return r.xyz[2]; }),
        unless_constant(core[2], [](const Record& r) { return r.kind; }),
        unless_constant(core[3], [](const Record& r) { return r.flags; })};
    std::size_t layer_count = 0;
    for (const Item& item : items_) layer_count += item.layers;
    while (layers.size() < layer_count) layers.emplace_back(noise_.below(9), '\xff');

    std::string body = bytes_of(records.size(), 4);
    for (const std::string& layer : layers) body += bytes_of(layer.size(), 4);
    for (const std::string& layer : layers) body += layer;
    return body;
  }

  std::string_view las_;
  const LazOptions& options_;
  Noise noise_;
  std::uint64_t format_, record_size_, points_start_;
  bool is_extended_;
  std::uint64_t count_;
  std::vector<Item> items_;
};

}  // namespace
}  // namespace laz_coding

std::string compress_las(std::string_view las, const LazOptions& options) {
  return laz_coding::Compressor(las, options).file();
}

}  // namespace naw::test
