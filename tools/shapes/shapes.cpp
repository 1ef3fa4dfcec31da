#include "shapes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <string>
#include <utility>

#include "random.hpp"

namespace naw::shapes {
namespace {

using Point = Cloud::value_type;

// A UTM position: far enough from the origin to use up a third of a double's digits.
constexpr double map_east = 500'000;
constexpr double map_north = 5'000'000;

double real(std::size_t value) { return static_cast<double>(value); }

/// The side of the smallest square lattice with `count` points.
std::size_t square_side(std::size_t count) {
  return static_cast<std::size_t>(std::ceil(std::sqrt(real(count))));
}

double to_centimetres(double metres) { return std::round(metres * 100) / 100; }

/// Rows made in turn by `make(random, row)`.
template <class Make>
Cloud ordered(std::size_t count, Random& random, Make make) {
  Cloud cloud(count);
  for (std::size_t row = 0; row < count; ++row) cloud[row] = make(random, row);
  return cloud;
}

void shuffle(Cloud& cloud, Random& random) {
  for (std::size_t left = cloud.size(); left > 1; --left) {
    std::swap(cloud[left - 1], cloud[random.below(left)]);
  }
}

/// Independent draws, so their order is random already.
template <Point (*Draw)(Random&)>
Cloud drawn(std::size_t count, std::uint64_t seed) {
  Random random(seed);
  return ordered(count, random, [](Random& r, std::size_t) { return Draw(r); });
}

Point in_square(Random& r) { return {r.between(-250, 250), r.between(-250, 250), 0}; }
Point gaussian(Random& r) { return {r.normal(), r.normal(), 0}; }
Point in_cube(Random& r) { return {r.between(-1, 1), r.between(-1, 1), r.between(-1, 1)}; }

Point around_axis(double angle, double radius, double z) {
  return {radius * std::cos(angle), radius * std::sin(angle), z};
}

Point on_circle(Random& r) { return around_axis(r.angle(), 1, 0); }

Point on_parabola(Random& r) {
  const double x = r.between(-1, 1);
  return {x, x * x, 0};
}

Point on_cross(Random& r) {
  const double t = r.between(-1, 1);
  return {t, r.below(2) == 0 ? t : -t, 0};
}

Point in_ball(Random& r) {
  while (true) {
    const Point p = in_cube(r);
    if (p[0] * p[0] + p[1] * p[1] + p[2] * p[2] <= 1) return p;
  }
}

Point on_sphere(Random& r) {
  const double z = r.between(-1, 1);
  return around_axis(r.angle(), std::sqrt(1 - z * z), z);
}

Point on_rings(Random& r) {
  const double z = real(r.below(2));
  return around_axis(r.angle(), 1, z);
}

Point on_helix(Random& r) {
  constexpr double turns = 5;
  const double z = r.between(-1, 1);
  return around_axis(turns * std::numbers::pi * z, 1, z);
}

/// The arcs bulge away from each other in perpendicular planes, so every point is a corner.
Point on_arcs(Random& r) {
  const double t = r.between(-1, 1);
  const double height = 1 - t * t / 4;
  return r.below(2) == 0 ? Point{t, 0, -height} : Point{0, t, height};
}

Point on_moment_curve(Random& r) {
  const double t = r.between(-1, 1);
  return {t, t * t, t * t * t};
}

Cloud clusters(std::size_t count, std::uint64_t seed) {
  constexpr std::size_t cluster_count = 100;
  constexpr double widest = 3e-2;
  constexpr double narrowest = 3e-5;
  Random random(seed);
  const Cloud centres = ordered(cluster_count, random, [](Random& r, std::size_t index) {
    const double width = widest * std::pow(narrowest / widest, real(index) / (cluster_count - 1));
    return Point{r.unit(), r.unit(), width};
  });
  return ordered(count, random, [&](Random& r, std::size_t) {
    const auto [x, y, width] = centres[r.below(cluster_count)];
    return Point{x + width * r.normal(), y + width * r.normal(), 0};
  });
}

Cloud grid(std::size_t count, std::uint64_t seed) {
  constexpr double spacing = 0.5;  // A power of two, so every coordinate is exact.
  const std::size_t side = square_side(count);
  Random random(seed);
  const double east = map_east + real(random.below(1000));
  return ordered(count, random, [&](Random&, std::size_t row) {
    return Point{east + spacing * real(row % side), map_north + spacing * real(row / side), 0};
  });
}

/// An oscillating scanner flown askew to the axes: dense along a line, sparse between lines.
Cloud scanlines(std::size_t count, std::uint64_t seed) {
  constexpr double step = 0.25;
  constexpr double line_gap = 1;
  constexpr double jitter = 0.05;
  constexpr double heading_cos = 0.96;
  constexpr double heading_sin = 0.28;
  const std::size_t per_line = 2 * square_side(count);
  Random random(seed);
  return ordered(count, random, [&](Random& r, std::size_t row) {
    const std::size_t line = row / per_line;
    const std::size_t place = line % 2 == 0 ? row % per_line : per_line - 1 - row % per_line;
    const double along = step * real(place) + r.between(-jitter, jitter);
    const double across = line_gap * real(line) + r.between(-jitter, jitter);
    return Point{to_centimetres(map_east + heading_cos * along - heading_sin * across),
                 to_centimetres(map_north + heading_sin * along + heading_cos * across), 0};
  });
}

Cloud outlier(std::size_t count, std::uint64_t seed) {
  constexpr double far = 3e9;
  Random random(seed);
  Cloud cloud =
      ordered(count, random, [](Random& r, std::size_t) { return Point{r.unit(), r.unit(), 0}; });
  if (count > 0) cloud[random.below(count)] = {far, far, 0};
  return cloud;
}

/// Smooth gradient noise with features one unit wide, for x, y >= 0.
double noise(double x, double y, std::uint64_t seed) {
  const auto column = static_cast<std::uint64_t>(x);
  const auto row = static_cast<std::uint64_t>(y);
  const auto slope_from = [&](std::uint64_t i, std::uint64_t j) {
    Random corner(seed ^ (i << 32) ^ j);
    const double slope_x = corner.between(-1, 1);
    return slope_x * (x - real(i)) + corner.between(-1, 1) * (y - real(j));
  };
  const auto blend = [](double from, double to, double t) {
    return from + (to - from) * t * t * t * (10 + t * (6 * t - 15));
  };
  const double u = x - real(column);
  return blend(blend(slope_from(column, row), slope_from(column + 1, row), u),
               blend(slope_from(column, row + 1), slope_from(column + 1, row + 1), u),
               y - real(row));
}

/// Octaves of noise over the unit square. Detail fades in the valleys, as erosion leaves it.
double relief(double x, double y, std::uint64_t seed) {
  constexpr int octaves = 7;
  constexpr double frequency_ratio = 2.03;  // Not whole, so the octaves' lattices never align.
  Random seeds(seed);
  double height = 0;
  double amplitude = 1;
  double frequency = 2.7;
  for (int octave = 0; octave < octaves; ++octave) {
    const double roughness = octave < 2 ? 1 : std::clamp(0.8 + 1.5 * height, 0.25, 1.3);
    height += amplitude * roughness * noise(x * frequency, y * frequency, seeds.bits());
    amplitude *= 0.47;
    frequency *= frequency_ratio;
  }
  return height;
}

Cloud terrain(std::size_t count, std::uint64_t seed) {
  constexpr double side = 1000;
  constexpr double mean_height = 400;
  constexpr double hill_height = 150;
  Random random(seed);
  const std::uint64_t landscape = random.bits();
  return ordered(count, random, [&](Random& r, std::size_t) {
    const double x = r.unit();
    const double y = r.unit();
    return Point{to_centimetres(map_east + side * x), to_centimetres(map_north + side * y),
                 to_centimetres(mean_height + hill_height * relief(x, y, landscape))};
  });
}

/// Gentle hills as a laser scanner sees them: with a normal error in each height.
Cloud hills(std::size_t count, std::uint64_t seed) {
  constexpr double side = 1000;
  constexpr double mean_height = 400;
  constexpr double hill_height = 30;
  constexpr double ranging_error = 0.05;
  Random random(seed);
  const std::uint64_t landscape = random.bits();
  return ordered(count, random, [&](Random& r, std::size_t) {
    const double x = r.unit();
    const double y = r.unit();
    const double ground = mean_height + hill_height * relief(x, y, landscape);
    return Point{map_east + side * x, map_north + side * y, ground + ranging_error * r.normal()};
  });
}

Cloud spike(std::size_t count, std::uint64_t seed) {
  Cloud cloud = drawn<in_square>(count, seed);
  if (!cloud.empty()) cloud[count / 2] = {0, 0, 100};
  return cloud;
}

/// A sample of the smallest cube whose skin has enough lattice points: 6 n^2 + 2 for edge n.
Cloud skin(std::size_t count, std::uint64_t seed) {
  std::size_t edge = 1;
  while (6 * edge * edge + 2 < count) ++edge;
  Cloud cloud;
  for (std::size_t x = 0; x <= edge; ++x) {
    for (std::size_t y = 0; y <= edge; ++y) {
      const bool on_wall = x % edge == 0 || y % edge == 0;
      for (std::size_t z = 0; z <= edge; z += on_wall ? 1 : edge) {
        cloud.push_back({real(x), real(y), real(z)});
      }
    }
  }
  Random random(seed);
  shuffle(cloud, random);
  cloud.resize(count);
  return cloud;
}

constexpr auto catalogue = std::to_array<Shape>({
    {"uniform", "uniform in the square [-250, 250]^2", 2, drawn<in_square>},
    {"gaussian", "standard normal in x and y", 2, drawn<gaussian>},
    {"clusters", "100 Gaussian clusters of widths from 3e-2 to 3e-5", 2, clusters},
    {"grid", "an exact grid at map coordinates, row by row", 2, grid},
    {"scanlines", "jittered scan lines in centimetres at map coordinates", 2, scanlines},
    {"outlier", "a unit square, and one point at 3e9", 2, outlier},
    {"circle", "on the unit circle", 2, drawn<on_circle>},
    {"parabola", "on the parabola y = x^2", 2, drawn<on_parabola>},
    {"cross", "on the two lines y = x and y = -x", 2, drawn<on_cross>},
    {"terrain", "a square kilometre of fractal hills at map coordinates", 3, terrain},
    {"hills", "gentler hills, with a noise of 5 cm in their heights", 3, hills},
    {"spike", "the uniform square, with one point far above its middle", 3, spike},
    {"cube", "uniform in the cube [-1, 1]^3", 3, drawn<in_cube>},
    {"ball", "uniform in the unit ball", 3, drawn<in_ball>},
    {"sphere", "on the unit sphere", 3, drawn<on_sphere>},
    {"rings", "on two stacked circles", 3, drawn<on_rings>},
    {"helix", "on five turns of a helix", 3, drawn<on_helix>},
    {"arcs", "on two skew arcs", 3, drawn<on_arcs>},
    {"moment", "on the moment curve (t, t^2, t^3)", 3, drawn<on_moment_curve>},
    {"skin", "the surface points of a cubic lattice", 3, skin},
});

}  // namespace

std::span<const Shape> all() { return catalogue; }

const Shape& find(std::string_view name) {
  std::string names;
  for (const Shape& shape : catalogue) {
    if (shape.name == name) return shape;
    names.append(names.empty() ? "" : ", ").append(shape.name);
  }
  throw std::invalid_argument("no shape is called '" + std::string(name) + "'; choose from " +
                              names);
}

}  // namespace naw::shapes
