// Segments for tests, and an oracle in plain integers that shares no code with the engine.
#pragma once

#include <cmath>
#include <numeric>
#include <vector>

#include "support/geometry.hpp"

namespace naw::test {

using Segments = std::vector<Segment>;

struct Drawing {
  Rows2 points;
  Segments segments;

  void add(std::array<double, 2> a, std::array<double, 2> b) {
    const auto row = static_cast<std::uint32_t>(points.size());
    points.insert(points.end(), {a, b});
    segments.push_back({row, row + 1});
  }

  /// The same, with its rows, segments and ends in another order.
  [[nodiscard]] Drawing shuffled(Random& random) const {
    Ids row(points.size());
    std::iota(row.begin(), row.end(), 0);
    std::shuffle(row.begin(), row.end(), random);
    Drawing other{points, segments};
    for (std::size_t i = 0; i < row.size(); ++i) other.points[row[i]] = points[i];
    for (Segment& s : other.segments) {
      s = random() % 2 ? Segment{row[s[0]], row[s[1]]} : Segment{row[s[1]], row[s[0]]};
    }
    std::shuffle(other.segments.begin(), other.segments.end(), random);
    return other;
  }
};

/// For small whole coordinates.
inline bool cross_properly(std::array<double, 2> a, std::array<double, 2> b,
                           std::array<double, 2> c, std::array<double, 2> d) {
  return twice_area(a, b, c) * twice_area(a, b, d) < 0 &&
         twice_area(c, d, a) * twice_area(c, d, b) < 0;
}

/// Up to `tries` random segments between lattice points, of which no two cross.
inline Segments segments_apart(Random& random, const Rows2& p, std::size_t tries) {
  Segments segments;
  for (; tries > 0 && !p.empty(); --tries) {
    const Segment s = {static_cast<std::uint32_t>(random() % p.size()),
                       static_cast<std::uint32_t>(random() % p.size())};
    const auto crosses = [&](const Segment& t) {
      return cross_properly(p[s[0]], p[s[1]], p[t[0]], p[t[1]]);
    };
    if (std::ranges::none_of(segments, crosses)) segments.push_back(s);
  }
  return segments;
}

/// A triangle belongs if no segment crosses it, and every point that spoils its circle is hidden
/// from its inside by one. Coordinates are whole, and below 16.
inline Faces<2> brute_force_constrained(const Drawing& drawing) {
  // Scaled so that a point inside, which is on no line of the lattice, has whole coordinates too.
  static constexpr std::array weights = {1.0, 31.0, 977.0};
  constexpr double scale = weights[0] + weights[1] + weights[2];
  using Place = std::array<double, 2>;
  const auto scaled = [](Place p) { return Place{scale * p[0], scale * p[1]}; };
  const auto is_blocked = [&](Place from, Place to) {
    return std::ranges::any_of(drawing.segments, [&](const Segment& s) {
      return cross_properly(from, scaled(to), scaled(drawing.points[s[0]]),
                            scaled(drawing.points[s[1]]));
    });
  };
  return brute_force_delaunay(
      drawing.points, [&](const std::array<Place, 3>& t, Place d, bool spoils) {
        Place inner{};
        for (std::size_t k = 0; k < 3; ++k) {
          if (is_blocked(scaled(t[k]), t[(k + 1) % 3])) return true;
          inner = {inner[0] + weights[k] * t[k][0], inner[1] + weights[k] * t[k][1]};
        }
        const bool is_in = std::min({twice_area(t[0], t[1], d), twice_area(t[1], t[2], d),
                                     twice_area(t[2], t[0], d)}) >= 0;
        return spoils && (is_in || !is_blocked(inner, d));
      });
}

/// Segments that cross in the ways that rounding makes hard, in turn by `round`: at random, nearly
/// parallel, nearly through one point, as T-junctions rounded to either side, and on a lattice of
/// neighbouring doubles. Each kind comes at map coordinates, about the origin and at any scale.
inline Drawing tangle(Random& random, std::size_t round) {
  using Place = std::array<double, 2>;
  const auto unit = [&] { return static_cast<double>(random() >> 11) * 0x1p-52 - 1; };
  const std::size_t frame = round / 5 % 4;
  const double size = frame < 3 ? 100 : std::ldexp(1, static_cast<int>(random() % 2000) - 1000);
  const Place centre =
      frame < 2 ? Place{5e5 + 1e5 * unit(), 4194304 + 1e6 * unit() * static_cast<double>(frame)}
                : Place{};
  const auto at = [&](double x, double y) {
    return Place{centre[0] + size * x, centre[1] + size * y};
  };
  const double tiny = std::ldexp(1, -static_cast<int>(random() % 25) - 30);
  const Place way = {unit(), random() % 4 == 0 ? tiny * unit() : unit()};

  Drawing drawing;
  for (std::size_t count = 2 + random() % 14; count > 0; --count) {
    const double u = unit();
    const double v = unit();
    if (round % 5 == 1) {
      drawing.add(at(u * way[0] + tiny * unit(), u * way[1] + tiny * unit()),
                  at(v * way[0] + tiny * unit(), v * way[1] + tiny * unit()));
    } else if (round % 5 == 2) {
      const double back = -std::abs(unit());
      drawing.add(at(u, v), at(back * u, back * v));
    } else if (round % 5 == 3 && !drawing.segments.empty()) {
      const auto [a, b] = drawing.segments[random() % drawing.segments.size()];
      const Place p = drawing.points[a];
      const Place q = drawing.points[b];
      const double t = std::abs(unit());
      drawing.add({p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])}, at(u, v));
    } else if (round % 5 == 4) {
      const auto near = [&, p = at(way[0], way[1])] {
        const auto step = [&](double x) {
          return x + static_cast<double>(random() % 24) * (std::nextafter(x, INFINITY) - x);
        };
        return Place{step(p[0]), step(p[1])};
      };
      drawing.add(near(), random() % 3 == 0 ? at(u, v) : near());
    } else {
      drawing.add(at(u, v), at(unit(), unit()));
    }
  }
  for (std::size_t count = random() % 6; count > 0; --count)
    drawing.points.push_back(at(unit(), unit()));
  return drawing;
}

}  // namespace naw::test
