// Point sets, and oracles in plain integers that share no code with the engine.
#pragma once

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <random>
#include <set>
#include <span>
#include <vector>

#include <naw/naw.hpp>

namespace naw::test {

template <std::size_t Dim>
using Rows = std::vector<std::array<double, Dim>>;
using Rows2 = Rows<2>;
using Rows3 = Rows<3>;
using Ids = std::vector<std::uint32_t>;
using Random = std::mt19937_64;

/// Points of a lattice with the given sides, repeats and all.
template <std::size_t Dim>
Rows<Dim> lattice_sample(Random& random, std::size_t count, std::array<std::uint64_t, Dim> sides) {
  Rows<Dim> points(count);
  for (auto& p : points) {
    for (std::size_t k = 0; k < Dim; ++k) p[k] = static_cast<double>(random() % sides[k]);
  }
  return points;
}

/// Four points of a small lattice, at any scale and offset, some moved by a few last bits.
template <std::size_t Dim>
std::array<std::array<double, Dim>, 4> nearly_degenerate(Random& random) {
  const int exponent = random() % 2 ? 0 : static_cast<int>(random() % 2060) - 1070;
  const double step = std::ldexp(random() % 2 ? 1 : 0.01, exponent);
  const double offset = std::array{0.0, -2 * step, step * 3e7, step * 1e-30}[random() % 4];
  std::array<std::array<double, Dim>, 4> quad;
  for (auto& p : quad) {
    for (double& v : p) {
      v = offset + step * static_cast<double>(random() % 4);
      if (random() % 12 == 0) v = std::nextafter(v, random() % 2 ? DBL_MAX : -DBL_MAX);
    }
  }
  return quad;
}

/// Triangles by their coordinates, each from its least corner, so that meshes can be compared
/// whatever the order of their rows.
template <std::size_t Dim>
using Faces = std::multiset<std::array<std::array<double, Dim>, 3>>;

template <std::size_t Dim>
Faces<Dim> faces_of(const Points<Dim>& points, std::span<const Triangle> triangles) {
  Faces<Dim> faces;
  for (const auto& [a, b, c] : triangles) {
    std::array face = {points[a], points[b], points[c]};
    std::rotate(face.begin(), std::min_element(face.begin(), face.end()), face.end());
    faces.insert(face);
  }
  return faces;
}

template <std::size_t Dim>
Rows<Dim> sorted_distinct(Rows<Dim> points) {
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

inline std::int64_t twice_area(std::array<double, 2> a, std::array<double, 2> b,
                               std::array<double, 2> c) {
  return static_cast<std::int64_t>((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
}

/// Tries every triple of points with small whole coordinates. A point is under a triangle's plane
/// if the cofactors, weighted by the lifted heights, say so; ties go to the last point's cofactor.
/// forbids(triangle, point, is_under) says whether any point rules a triangle out.
template <class Forbids>
Faces<2> brute_force_delaunay(const Rows2& rows, const Forbids& forbids) {
  const Rows2 p = sorted_distinct(rows);
  const auto conflicts = [&](std::array<std::size_t, 4> ids) {
    const auto [a, b, c, d] = ids;
    const std::array cofactors = {twice_area(p[b], p[c], p[d]), twice_area(p[c], p[a], p[d]),
                                  twice_area(p[a], p[b], p[d]), -twice_area(p[a], p[b], p[c])};
    std::int64_t sum = 0;
    for (std::size_t k = 0; k < 4; ++k) {
      const auto [x, y] = p[ids[k]];
      sum += cofactors[k] * static_cast<std::int64_t>(x * x + y * y);
    }
    return (sum != 0 ? sum : cofactors[std::max_element(ids.begin(), ids.end()) - ids.begin()]) > 0;
  };
  Faces<2> faces;
  for (std::size_t a = 0; a < p.size(); ++a) {
    for (std::size_t b = a + 1; b < p.size(); ++b) {
      for (std::size_t c = a + 1; c < p.size(); ++c) {
        bool empty = twice_area(p[a], p[b], p[c]) > 0;
        for (std::size_t d = 0; empty && d < p.size(); ++d) {
          const bool is_under = d != a && d != b && d != c && conflicts({a, b, c, d});
          empty = !forbids(std::array{p[a], p[b], p[c]}, p[d], is_under);
        }
        if (empty) faces.insert({p[a], p[b], p[c]});
      }
    }
  }
  return faces;
}

inline Faces<2> brute_force_delaunay(const Rows2& rows) {
  return brute_force_delaunay(rows, [](auto, auto, bool is_under) { return is_under; });
}

template <class Mesh>
bool same_mesh_bytes(const Mesh& a, const Mesh& b) {
  return std::ranges::equal(a.triangles(), b.triangles()) &&
         std::ranges::equal(a.neighbors(), b.neighbors()) &&
         std::ranges::equal(a.boundary(), b.boundary());
}

template <class T>
std::vector<T> to_vector(std::span<const T> items) {
  return {items.begin(), items.end()};
}

/// The error that `call` throws, or one with code 0 if it returns.
template <class Call>
Error error_from(const Call& call) {
  try {
    (void)call();
  } catch (const Error& error) {
    return error;
  }
  return {ErrorCode{}, "nothing was thrown"};
}

}  // namespace naw::test
