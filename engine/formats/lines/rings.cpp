#include "formats/lines/rings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "predicates/predicates.hpp"
#include "runtime/stable_order.hpp"

namespace naw::io {
namespace {

/// A ring that can say quickly where a point is. It need not end at its start.
class IndexedRing {
 public:
  explicit IndexedRing(std::span<const Row> points)
      : points_(points),
        run_size_(static_cast<std::size_t>(std::sqrt(static_cast<double>(points.size()))) + 1) {
    for (std::size_t e = 0; e < points.size(); ++e) {
      if (e % run_size_ == 0) runs_.emplace_back();
      const Row &from = points[e], &to = end_of(e), &first = points[0];
      runs_.back().add(from[1]);
      runs_.back().add(to[1]);
      x_.add(from[0]);
      y_.add(from[1]);
      area_ +=
          (from[0] - first[0]) * (to[1] - first[1]) - (to[0] - first[0]) * (from[1] - first[1]);
    }
    if (!std::isfinite(area_)) area_ = 0;
  }

  [[nodiscard]] double size() const { return std::abs(area_); }
  [[nodiscard]] double west() const { return x_.low; }
  [[nodiscard]] double east() const { return x_.high; }

  [[nodiscard]] bool has_box_around(const IndexedRing& other) const {
    return x_.holds(other.x_.low) && x_.holds(other.x_.high) && y_.holds(other.y_.low) &&
           y_.holds(other.y_.high);
  }

  /// A ring that turns the other way is meant as a hole, even if it strays outside.
  [[nodiscard]] bool encloses(const IndexedRing& other) const {
    if (other.y_.low > y_.high || other.y_.high < y_.low) return false;
    const bool turns_alike = (area_ > 0) == (other.area_ > 0);
    if (turns_alike && !has_box_around(other)) return false;
    for (const Row& point : other.points_) {
      const Side side = side_of(point);
      if (turns_alike && side == Side::outside) return false;
      if (!turns_alike && side == Side::inside) return true;
    }
    const auto is_on = [&](const Row& point) { return side_of(point) == Side::on; };
    if (!turns_alike) return std::ranges::all_of(other.points_, is_on);
    // With all its vertices inside, it may still bridge a bay.
    for (std::size_t e = 0; e < other.points_.size(); ++e) {
      if (is_crossed_by(other.points_[e], other.end_of(e))) return false;
    }
    return true;
  }

 private:
  enum class Side { outside, on, inside };

  struct Range {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;

    void add(double value) {
      low = std::min(low, value);
      high = std::max(high, value);
    }
    [[nodiscard]] bool holds(double value) const { return low <= value && value <= high; }
  };

  [[nodiscard]] const Row& end_of(std::size_t edge) const {
    return points_[edge + 1 == points_.size() ? 0 : edge + 1];
  }

  static int turn_of(const Row& a, const Row& b, const Row& c) {
    return detail::orient(detail::Point2{a[0], a[1]}, detail::Point2{b[0], b[1]},
                          detail::Point2{c[0], c[1]});
  }

  [[nodiscard]] bool is_crossed_by(const Row& a, const Row& b) const {
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      if (std::max(a[1], b[1]) < runs_[run].low || std::min(a[1], b[1]) > runs_[run].high) continue;
      const std::size_t end = std::min((run + 1) * run_size_, points_.size());
      for (std::size_t e = run * run_size_; e < end; ++e) {
        const Row &from = points_[e], &to = end_of(e);
        if (turn_of(a, b, from) * turn_of(a, b, to) < 0 &&
            turn_of(from, to, a) * turn_of(from, to, b) < 0)
          return true;
      }
    }
    return false;
  }

  /// By the edges that a ray to the east crosses.
  [[nodiscard]] Side side_of(const Row& point) const {
    const double x = point[0], y = point[1];
    if (!x_.holds(x)) return Side::outside;
    bool is_inside = false;
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      if (!runs_[run].holds(y)) continue;
      const std::size_t end = std::min((run + 1) * run_size_, points_.size());
      for (std::size_t e = run * run_size_; e < end; ++e) {
        const auto [low, high] =
            std::ranges::minmax(points_[e], end_of(e), {}, [](const Row& row) { return row[1]; });
        if (y < low[1] || y > high[1] || x > std::max(low[0], high[0])) continue;
        const int turn = turn_of(low, high, point);
        if (turn == 0 && x >= std::min(low[0], high[0])) return Side::on;
        if (turn > 0 && y < high[1]) is_inside = !is_inside;
      }
    }
    return is_inside ? Side::inside : Side::outside;
  }

  std::span<const Row> points_;
  /// The range of y for each run of so many edges.
  std::size_t run_size_;
  std::vector<Range> runs_;
  Range x_, y_;
  /// Twice the area, and negative if the ring turns clockwise.
  double area_ = 0;
};

/// For each ring, the smallest of the larger ones that enclose it, or itself. One that it only
/// strays into counts for less than any whose box is around it.
std::vector<std::size_t> parents_of(const std::vector<IndexedRing>& rings,
                                    const FeatureCollector& features) {
  std::vector<std::size_t> parents(rings.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto try_parent = [&](std::size_t child, std::size_t parent) {
    const auto looseness = [&](std::size_t r) {
      return std::pair(!rings[r].has_box_around(rings[child]), rings[r].size());
    };
    if (rings[parent].size() <= rings[child].size()) return;
    if (parents[child] != child && looseness(parents[child]) <= looseness(parent)) return;
    if (rings[parent].encloses(rings[child])) parents[child] = parent;
  };
  // A sweep from the west meets each pair of rings that share an x.
  std::vector<std::size_t> open;
  for (const std::size_t r :
       detail::indices_sorted_by(rings.size(), [&](std::size_t i) { return rings[i].west(); })) {
    features.check_room(0);
    std::erase_if(open, [&](std::size_t other) { return rings[other].east() < rings[r].west(); });
    for (const std::size_t other : open) {
      try_parent(r, other);
      try_parent(other, r);
    }
    open.push_back(r);
  }
  return parents;
}

/// For each ring, the outer ring of its polygon. A ring in a hole is an outer one again.
std::vector<std::size_t> outer_rings_of(const std::vector<std::vector<Row>>& paths,
                                        const FeatureCollector& features) {
  const auto is_placed = [](const Row& row) { return is_finite({row[0], row[1], 0}); };
  const auto is_sound = [&](const auto& path) { return std::ranges::all_of(path, is_placed); };
  if (paths.size() < 2 || !std::ranges::all_of(paths, is_sound))
    return std::vector<std::size_t>(paths.size());
  const std::vector<IndexedRing> rings(paths.begin(), paths.end());
  std::vector<std::size_t> outer = parents_of(rings, features);
  for (const std::size_t r :
       detail::indices_sorted_by(rings.size(), [&](std::size_t i) { return -rings[i].size(); })) {
    const std::size_t parent = outer[r];
    if (outer[parent] != parent) outer[r] = r;
  }
  return outer;
}

}  // namespace

void add_polygons(std::vector<std::vector<Row>> rings, FeatureCollector& features) {
  const std::vector<std::size_t> outer = outer_rings_of(rings, features);
  // The rings keep their order, as far as each polygon's can stay together.
  std::vector<std::size_t> first_of_polygon(rings.size());
  for (std::size_t r = rings.size(); r-- > 0;) first_of_polygon[outer[r]] = r;
  const auto polygon_of = [&](std::size_t r) { return first_of_polygon[outer[r]]; };
  for (const std::size_t r : detail::indices_sorted_by(rings.size(), polygon_of)) {
    if (polygon_of(r) == r) features.end_polygon();
    features.add_ring(std::move(rings[r]));
  }
  features.end_polygon();
}

}  // namespace naw::io
