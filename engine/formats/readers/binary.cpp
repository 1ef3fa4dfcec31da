#include "formats/readers/binary.hpp"

#include "formats/bytes.hpp"
#include "formats/fault.hpp"
#include "formats/row.hpp"

namespace naw::io {
namespace {

template <class Signed>
double integer_at(const char* bytes, const Scalar& type) {
  if (type.kind == 'i') return static_cast<double>(load<Signed>(bytes, type.order));
  return static_cast<double>(load<std::make_unsigned_t<Signed>>(bytes, type.order));
}

}  // namespace

bool Scalar::is_readable() const {
  if (kind == 'f') return size == sizeof(float) || size == sizeof(double);
  return (kind == 'i' || kind == 'u') && std::has_single_bit(size) && size <= sizeof(std::int64_t);
}

double Scalar::at(const char* bytes) const {
  if (kind == 'f') {
    return size == sizeof(float) ? load<float>(bytes, order) : load<double>(bytes, order);
  }
  switch (size) {
    case 1:
      return integer_at<std::int8_t>(bytes, *this);
    case 2:
      return integer_at<std::int16_t>(bytes, *this);
    case 4:
      return integer_at<std::int32_t>(bytes, *this);
    default:
      return integer_at<std::int64_t>(bytes, *this);
  }
}

void add_point(Intake& intake, const Row& point, bool skip_invalid) {
  if (is_finite(point)) return intake.add(point);
  if (skip_invalid) return intake.add(skipped_row);
  throw Fault{ErrorCode::non_finite,
              fmt::format("row {}: ({}, {}, {}) is not finite; `skip_invalid` leaves such rows out",
                          intake.rows(), point[0], point[1], point[2]),
              intake.rows()};
}

void gather(std::string_view data, std::size_t count, std::span<const Strided> axes,
            bool skip_invalid, Intake& intake) {
  for (const Strided& axis : axes) {
    if (axis.type.is_readable()) continue;
    refuse("{} has the type {} of {} bytes; integers, float32 and float64 are read",
           "xyz"[&axis - axes.data()], excerpt({&axis.type.kind, 1}), axis.type.size);
  }
  intake.begin(axes.size() == 3);
  intake.expect(count);
  for (std::size_t row = 0; row < count; ++row) {
    Row point{};
    for (std::size_t k = 0; k < axes.size(); ++k) {
      point[k] = axes[k].type.at(&data[axes[k].offset + row * axes[k].stride]);
    }
    add_point(intake, point, skip_invalid);
  }
}

std::string_view take_records(std::string_view& rest, std::uint64_t count, std::uint64_t size,
                              std::string_view what) {
  if (capped_product(count, size) > rest.size()) refuse_truncated(count, what, rest.size() / size);
  const std::string_view records = rest.substr(0, count * size);
  rest.remove_prefix(records.size());
  return records;
}

}  // namespace naw::io
