// The queries behind SciPy's names, on any threads and instruction set. Their meanings are tested
// against SciPy itself, in tests/python.
#include <stop_token>
#include <tuple>

#include <gtest/gtest.h>

#include "scipy/dual.hpp"
#include "scipy/sampler.hpp"
#include "scipy/tolerant_locator.hpp"
#include "support/tuned.hpp"

namespace naw::test {
namespace {

/// Many copies, many ties, and several chunks of triangles.
Rows2 points_on_lattice(Random& random, double side) {
  Rows2 rows(30'000);
  for (auto& row : rows) {
    for (double& x : row) x = static_cast<double>(random() % 200) * side / 200;
  }
  return rows;
}

class ScipyQueries : public testing::Test {
 protected:
  Random random_{1};
  Rows2 rows_ = points_on_lattice(random_, 20);
  Rows2 places_ = points_on_lattice(random_, 21);
  Triangulation mesh_ = delaunay(rows_);
  std::span<const double> coordinates_{rows_[0].data(), 2 * rows_.size()};
  std::array<double, 2> outside_{-1, -2};
};

TEST_F(ScipyQueries, GiveTheSameBytesEverywhere) {
  const auto ask = [&] {
    const detail::Dual dual = detail::dual_of(mesh_, rows_, {});
    return std::tuple(
        detail::Sampler::of(mesh_, rows_, {}, {}).sample(places_, coordinates_, outside_, {}),
        detail::TolerantLocator::of(mesh_, rows_, {}).locate(places_, 0.5, {}), dual.vertices,
        dual.ridge_rows, dual.ridge_ends, dual.regions.starts, dual.regions.items);
  };
  const auto expected = ask();
  for (const unsigned threads : {1U, 3U}) {
    Engine({.threads = threads}).execute([&] { EXPECT_TRUE(ask() == expected); });
  }
  for (const detail::Isa isa : every_isa()) {
    const detail::Resources resources{.isa = isa};
    const detail::Loan loan(resources);
    EXPECT_TRUE(ask() == expected);
  }
}

TEST_F(ScipyQueries, MergeTheSameVerticesOnAnyThreads) {
  for (auto& [x, y] : rows_) std::tie(x, y) = std::pair(0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y);
  const Triangulation turned = delaunay(rows_);
  const auto ask = [&] {
    const detail::Dual dual = detail::dual_of(turned, rows_, {});
    return std::tuple(dual.vertices, dual.ridge_rows, dual.ridge_ends, dual.regions.starts,
                      dual.regions.items);
  };
  const auto expected = ask();
  for (const unsigned threads : {1U, 3U}) {
    Engine({.threads = threads}).execute([&] { EXPECT_TRUE(ask() == expected); });
  }
}

TEST_F(ScipyQueries, CanBeCancelled) {
  std::stop_source stop;
  stop.request_stop();
  const Options stopped{.stop_token = stop.get_token()};
  const auto sampler = detail::Sampler::of(mesh_, rows_, {}, {});
  const auto locator = detail::TolerantLocator::of(mesh_, rows_, {});
  EXPECT_THROW(std::ignore = sampler.sample(places_, coordinates_, outside_, stopped), Error);
  EXPECT_THROW(std::ignore = locator.locate(places_, 0.5, stopped), Error);
  EXPECT_THROW(detail::dual_of(mesh_, rows_, stopped), Error);
}

}  // namespace
}  // namespace naw::test
