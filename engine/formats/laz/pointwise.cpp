#include "formats/laz/pointwise.hpp"

#include <algorithm>
#include <array>
#include <memory>

#include "formats/bytes.hpp"
#include "formats/laz/coordinates.hpp"
#include "formats/laz/skipped_items.hpp"
#include "runtime/isa.hpp"

namespace naw::io::laz {
namespace {

/// The slot of a point, by its number of returns and then its return number.
constexpr std::uint8_t pointwise_slots[8][8] = {
    {15, 14, 13, 12, 11, 10, 9, 8},  {14, 0, 1, 3, 6, 10, 10, 9},
    {13, 1, 2, 4, 7, 11, 11, 10},    {12, 3, 4, 5, 8, 12, 12, 11},
    {11, 6, 7, 8, 9, 13, 13, 12},    {10, 10, 11, 12, 13, 14, 14, 13},
    {9, 10, 11, 12, 13, 14, 15, 14}, {8, 9, 10, 11, 12, 13, 14, 15}};

/// The first 20 bytes of a record.
class PointwiseCore {
 public:
  PointwiseCore(const char* record, bool has_class_flags)
      : class_mask_(has_class_flags ? 31 : 255),
        returns_(load<std::uint8_t>(record + returns_at)),
        class_(load<std::uint8_t>(record + class_at)),
        user_(load<std::uint8_t>(record + user_at)) {
    point_.x = load<std::int32_t>(record);
    point_.y = load<std::int32_t>(record + 4);
    point_.z = load<std::int32_t>(record + 8);
    unpack_returns();
    unpack_class();
  }

  [[nodiscard]] const Point& point() const { return point_; }

  void advance(RangeDecoder& in) {
    read_attributes(in);
    const unsigned xy_size = coordinates_.read_xy(in, slot_, point_);
    coordinates_.read_z(in, xy_size, point_);
  }

 private:
  static constexpr std::size_t returns_at = 14, class_at = 15, user_at = 17;

  enum Change : unsigned {
    new_source = 1,
    new_user_byte = 2,
    new_scan_angle = 4,
    new_class = 8,
    new_intensity = 16,
    new_returns = 32
  };

  /// A model for each previous value.
  using ByteModels = std::array<Symbols<256>, 256>;

  void read_attributes(RangeDecoder& in) {
    const unsigned changes = in.symbol(changes_);
    if (changes & new_returns) {
      returns_ = in.symbol(next_returns_[returns_]);
      unpack_returns();
    }
    if (changes & new_intensity) intensity_.read(in, std::min(slot_, 3U));
    if (changes & new_class) {
      class_ = in.symbol(next_class_[class_]);
      unpack_class();
    }
    if (changes & new_scan_angle) in.symbol(scan_angle_[scan_direction()]);
    if (changes & new_user_byte) user_ = in.symbol(next_user_[user_]);
    if (changes & new_source) source_.read(in);
  }

  [[nodiscard]] unsigned scan_direction() const { return returns_ >> 6 & 1; }

  void unpack_returns() {
    point_.return_number = returns_ & 7;
    point_.return_count = returns_ >> 3 & 7;
    slot_ = pointwise_slots[point_.return_count][point_.return_number];
  }

  void unpack_class() {
    point_.classification = static_cast<std::uint8_t>(class_ & class_mask_);
    point_.withheld = (class_ & ~class_mask_) >> 7 & 1;
  }

  Point point_{};
  unsigned class_mask_;
  unsigned returns_, class_, user_;  ///< Whole bytes of the record, flags and all
  unsigned slot_ = 0;
  Coordinates coordinates_{0};  ///< Heights start at 0, not at the first point's.
  Symbols<64> changes_;
  Corrector<16, 4> intensity_;
  Corrector<16, 1> source_;
  std::array<Symbols<256>, 2> scan_angle_;
  ByteModels next_returns_, next_class_, next_user_;
};

std::string_view first_record(const Scheme& scheme, std::string_view bytes) {
  if (bytes.size() < scheme.record_size) damaged("it ends within its first point");
  return bytes.substr(0, scheme.record_size);
}

/// The latest point of a chunk, with all its items.
class PointwiseRecord {
 public:
  PointwiseRecord(const Scheme& scheme, std::string_view first)
      : core_(std::make_unique<PointwiseCore>(first.data(), scheme.has_class_flags)),
        others_(scheme, first),
        compatible_(scheme.compatible) {}

  void advance(RangeDecoder& in) {
    core_->advance(in);
    others_.skip(in);
  }

  [[nodiscard]] Point point() const {
    if (!compatible_) return core_->point();
    return restored(core_->point(), others_.extra_byte(compatible_->classification),
                    others_.extra_byte(compatible_->returns));
  }

 private:
  std::unique_ptr<PointwiseCore> core_;
  SkippedItems others_;
  std::optional<CompatibleBytes> compatible_;
};

}  // namespace

std::size_t decode_pointwise(const Scheme& scheme, std::string_view bytes, std::uint32_t rows,
                             Batches& out) {
  PointwiseRecord record(scheme, first_record(scheme, bytes));
  return detail::run_with(detail::best_isa(), [&] {
    RangeDecoder in(bytes.substr(scheme.record_size));
    out.push(record.point());
    for (std::uint32_t row = 1; row < rows; ++row) {
      record.advance(in);
      out.push(record.point());
    }
    return scheme.record_size + in.taken();
  });
}

void walk_pointwise(const Scheme& scheme, std::string_view bytes,
                    detail::FunctionRef<bool(std::size_t, std::uint32_t)> goes_on) {
  PointwiseRecord record(scheme, first_record(scheme, bytes));
  detail::run_with(detail::best_isa(), [&] {
    RangeDecoder in(bytes.substr(scheme.record_size));
    while (goes_on(scheme.record_size + in.taken(), in.slack())) record.advance(in);
  });
}

}  // namespace naw::io::laz
