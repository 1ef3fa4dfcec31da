#include "hull/fence.hpp"

#include <algorithm>
#include <array>

#include "order/sites.hpp"
#include "predicates/determinants.hpp"

namespace naw::detail {
namespace {

// A quarter turn of the directions in which posts are sought. Sixteen leave 3% of a disc outside.
constexpr std::array<Point2, 4> quarter_turn = {{{1, 0}, {0.92, 0.38}, {0.71, 0.71}, {0.38, 0.92}}};

}  // namespace

Fence::Fence(std::span<const Point2> sample) : box_(Box<2>::around(sample.data(), sample.size())) {
  if (sample.empty()) return;
  const Point2 size = box_.size();
  std::array directions = quarter_turn;
  for (int quarter = 0; quarter < 4; ++quarter) {
    for (Point2& direction : directions) {
      // As if the box were square.
      const Point2 weights = {direction[0] / size[0], direction[1] / size[1]};
      const Point2 post = std::ranges::max(sample, {}, [&](const Point2& p) {
        return weights[0] * (p[0] - box_.low[0]) + weights[1] * (p[1] - box_.low[1]);
      });
      if (posts_.empty() || post != posts_.back()) posts_.push_back(post);
      direction = {-direction[1], direction[0]};
    }
  }
  if (posts_.size() == 1 || posts_.back() != posts_.front()) posts_.push_back(posts_.front());
}

std::vector<std::uint32_t> Fence::outside(Isa isa, const Points2& points) const {
  // The bound of PlaneFilter. It holds in the box, and is infinite if a product there may overflow.
  const double error = cross_error(2 * box_.size()[0] * box_.size()[1]);
  std::vector<std::uint32_t> places;
  const auto add_batch = [&](const Point2* batch, std::size_t first, std::size_t count) {
    std::array<double, batch_points> x;
    std::array<double, batch_points> y;
    std::array<double, batch_points> least;  // of the cross products, or 0 outside the box
    for (std::size_t i = 0; i < count; ++i) {
      x[i] = batch[i][0];
      y[i] = batch[i][1];
      const int sides = int{x[i] > box_.low[0]} + int{x[i] < box_.high[0]} +
                        int{y[i] > box_.low[1]} + int{y[i] < box_.high[1]};
      least[i] = sides == 4 ? infinite : 0;
    }
    for (std::size_t k = 1; k < posts_.size(); ++k) {
      const Point2 from = posts_[k - 1];
      const Point2 side = posts_[k] - from;
      for (std::size_t i = 0; i < count; ++i) {
        least[i] = std::min(least[i], cross(side, Point2{x[i] - from[0], y[i] - from[1]}));
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (!(least[i] > error)) places.push_back(static_cast<std::uint32_t>(first + i));
    }
  };
  run_with(isa, [&] { for_batches(points, 0, points.size(), add_batch); });
  return places;
}

}  // namespace naw::detail
