// Random numbers that do not depend on the standard library's choice of algorithms.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace naw::shapes {

/// SplitMix64 (Steele, Lea and Flood, 2014). Only angle()'s users and normal() involve the C
/// library, whose sin, cos and log may differ in the last bit between systems.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  /// In [0, bound), with a bias of at most bound / 2^64.
  std::uint64_t below(std::uint64_t bound) { return bits() % bound; }
  /// In [0, 1).
  double unit() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double between(double low, double high) { return low + (high - low) * unit(); }
  double angle() { return 2 * std::numbers::pi * unit(); }

  /// Standard normal, by the Box-Muller transform.
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - unit()));
    return radius * std::cos(angle());
  }

 private:
  std::uint64_t state_;
};

}  // namespace naw::shapes
