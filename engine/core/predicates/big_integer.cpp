#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstdint>

// Long multiplication only. For fixed-width integers, Boost 1.74's Karatsuba step allocates, and
// the determinants come out wrong.
#define BOOST_MP_KARATSUBA_CUTOFF 1000
#include <boost/multiprecision/cpp_int.hpp>

#include "predicates/determinants.hpp"
#include "predicates/stages.hpp"

// The entry points are never inlined, or a unity or link-time build would flatten them into loops.
namespace naw::detail::big_integer {
namespace {

namespace mp = boost::multiprecision;

// An offset is below 2^1025, in units of at least 2^-1126 (the last bit of a subnormal's normalised
// mantissa). A determinant sums twelve products of at most four. The limbs live on the stack, and
// only those in use cost time.
constexpr unsigned most_bits = 8704;
static_assert(most_bits >= 4 * (1025 + 1126) + 4);
using Integer =
    mp::number<mp::cpp_int_backend<most_bits, most_bits, mp::signed_magnitude, mp::unchecked, void>,
               mp::et_off>;

/// value = mantissa * 2^exponent
struct Binary {
  std::int64_t mantissa;
  int exponent = 0;

  explicit Binary(double value) {
    mantissa = static_cast<std::int64_t>(std::frexp(value, &exponent) * 0x1p53);
    exponent -= 53;
  }
};

/// The exponent of a power of two that divides every coordinate.
template <std::size_t Dim, std::size_t Count>
int common_unit(const std::array<Point<Dim>, Count>& points) {
  int unit = DBL_MAX_EXP;
  for (const Point<Dim>& p : points) {
    for (const double v : p) {
      if (v != 0) unit = std::min(unit, Binary(v).exponent);
    }
  }
  return unit;
}

/// The offsets of the other points from the last, in their common unit.
template <std::size_t Dim, std::size_t Count>
auto offsets(const std::array<Point<Dim>, Count>& points) {
  const int unit = common_unit(points);
  const auto units = [unit](double v) {
    if (v == 0) return Integer(0);
    const Binary binary(v);
    Integer size = std::abs(binary.mantissa);
    size <<= binary.exponent - unit;
    return v < 0 ? -size : size;
  };
  std::array<std::array<Integer, Dim>, Count - 1> result;
  for (Axis k = 0; k < Dim; ++k) {
    const Integer origin = units(points.back()[k]);
    for (std::size_t i = 0; i + 1 < Count; ++i) result[i][k] = units(points[i][k]) - origin;
  }
  return result;
}

/// The bits by which `size` is too long for a machine word.
int excess_bits(const Integer& size) {
  return size == 0 ? 0 : std::max(0, static_cast<int>(msb(size)) - 62);
}

double without_bits(const Integer& value, int bits) {
  return value.sign() * static_cast<double>(static_cast<std::uint64_t>(abs(value) >> bits));
}

/// top / bottom * 2^exponent, which is zero only if `top` is.
double quotient(const Integer& top, const Integer& bottom, int exponent) {
  const int above = excess_bits(abs(top));
  const int below = excess_bits(abs(bottom));
  const double ratio = without_bits(top, above) / without_bits(bottom, below);
  const double value = std::ldexp(ratio, exponent + above - below);
  return value == 0 && ratio != 0 ? std::copysign(DBL_TRUE_MIN, ratio) : value + 0.0;
}

/// top / bottom * 2^exponent, rounded once to the nearest double, and a tie to the even one.
double nearest_quotient(const Integer& top, const Integer& bottom, int exponent) {
  if (top == 0) return 0;
  Integer above = abs(top);
  Integer below = abs(bottom);
  const auto scale = [&](int bits) { (bits > 0 ? below : above) <<= std::abs(bits); };
  const int power = static_cast<int>(msb(above)) - static_cast<int>(msb(below));
  scale(power);
  const int leading = exponent + power - (above < below ? 1 : 0);
  const int last = std::max(leading - (DBL_MANT_DIG - 1), DBL_MIN_EXP - DBL_MANT_DIG);
  scale(last - exponent - power);
  Integer whole;
  Integer rest;
  divide_qr(above, below, whole, rest);
  auto mantissa = static_cast<std::uint64_t>(whole);
  rest <<= 1;
  if (rest > below || (rest == below && mantissa % 2 == 1)) ++mantissa;
  return top.sign() * bottom.sign() * std::ldexp(static_cast<double>(mantissa), last) + 0.0;
}

}  // namespace

[[gnu::noinline]] int orient(const Point2& a, const Point2& b, const Point2& c) {
  const auto [u, v] = offsets<2, 3>({a, b, c});
  return cross(u, v).sign();
}

[[gnu::noinline]] int incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d) {
  const auto [u, v, w] = offsets<2, 4>({a, b, c, d});
  return determinant(lifted(u), lifted(v), lifted(w)).sign();
}

[[gnu::noinline]] int orient(const Point3& a, const Point3& b, const Point3& c, const Point3& d) {
  const auto [u, v, w] = offsets<3, 4>({a, b, c, d});
  return determinant(u, v, w).sign();
}

[[gnu::noinline]] int compare_distances(const Point2& a, const Point2& b, const Point2& from) {
  const auto [u, v] = offsets<2, 3>({a, b, from});
  return (lifted(u)[2] - lifted(v)[2]).sign();
}

[[gnu::noinline]] int compare_heights(const Point2& a, const Point2& b, const Point2& p,
                                      const Point2& q) {
  const auto [u, v, w] = offsets<2, 4>({a, b, p, q});
  return (cross(v, w) - cross(u, w)).sign();
}

[[gnu::noinline]] Point2 crossing_point(const Point2& a, const Point2& b, const Point2& c,
                                        const Point2& d) {
  const auto [u, v, w, z] = offsets<2, 5>({a, b, c, d, Point2{}});
  // The ends of a-b, each weighted by how far the other is from c-d.
  const Integer weight_a = cross(w, z) + cross(z, v) + cross(v, w);
  const Integer weight_b = -(cross(w, z) + cross(z, u) + cross(u, w));
  const int unit = common_unit<2, 4>({a, b, c, d});
  return {nearest_quotient(weight_a * u[0] + weight_b * v[0], weight_a + weight_b, unit),
          nearest_quotient(weight_a * u[1] + weight_b * v[1], weight_a + weight_b, unit)};
}

[[gnu::noinline]] ScaledVector normal(const Point3& a, const Point3& b, const Point3& c) {
  const auto [u, v] = offsets<3, 3>({a, b, c});
  const auto [x, y, z] = cross_product(u, v);
  const int excess = excess_bits(abs(x) + abs(y) + abs(z));
  return {{without_bits(x, excess), without_bits(y, excess), without_bits(z, excess)},
          2 * common_unit<3, 3>({a, b, c}) + excess};
}

[[gnu::noinline]] double volume(const Point3& a, const Point3& b, const Point3& c,
                                const Point3& d) {
  const auto [u, v, w] = offsets<3, 4>({a, b, c, d});
  const Integer sixfold = determinant(u, v, w);
  const int excess = excess_bits(abs(sixfold));
  return std::ldexp(without_bits(sixfold, excess) / 6,
                    3 * common_unit<3, 4>({a, b, c, d}) + excess);
}

[[gnu::noinline]] double vertical_distance(const Point3& a, const Point3& b, const Point3& c,
                                           const Point3& p) {
  const auto [u, v, w] = offsets<3, 4>({b, c, p, a});
  return std::abs(quotient(determinant(u, v, w), cross(u, v), common_unit<3, 4>({a, b, c, p})));
}

[[gnu::noinline]] bool is_vertically_within(const Point3& a, const Point3& b, const Point3& c,
                                            const Point3& p, double limit) {
  const auto [u, v, w, top, bottom] =
      offsets<3, 6>({b, c, p, Point3{0, 0, limit}, Point3{0, 0, 0}, a});
  return abs(determinant(u, v, w)) <= (top[2] - bottom[2]) * abs(cross(u, v));
}

[[gnu::noinline]] Point2 circumcentre(const Point2& a, const Point2& b, const Point2& c,
                                      const Point2& origin) {
  const auto [u, v, w] = offsets<2, 4>({a, b, c, origin});
  const auto from_first = [first = lifted(u)](std::array<Integer, 3> p) {
    for (Axis k = 0; k < 3; ++k) p[k] -= first[k];
    return p;
  };
  // The plane through the lifted corners has twice the centre for its slope.
  const auto [x, y, z] = cross_product(from_first(lifted(v)), from_first(lifted(w)));
  const int unit = common_unit<2, 4>({a, b, c, origin});
  return {quotient(x, -z, unit - 1), quotient(y, -z, unit - 1)};
}

[[gnu::noinline]] double bisector_crossing(const Point2& a, const Point2& b, Axis axis, double at) {
  Point2 origin{};
  origin[axis] = at;
  const auto [u, v] = offsets<2, 3>({a, b, origin});
  return quotient(lifted(v)[2] - lifted(u)[2], v[1 - axis] - u[1 - axis],
                  common_unit<2, 3>({a, b, origin}) - 1);
}

}  // namespace naw::detail::big_integer
