#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

#include "predicates/point.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// Whether p is in the box, once that has grown by `reach` along each axis.
inline bool is_near_box(const Box<2>& box, const Point2& reach, const Point2& p) {
  return std::max(box.low[0] - p[0], p[0] - box.high[0]) <= reach[0] &&
         std::max(box.low[1] - p[1], p[1] - box.high[1]) <= reach[1];
}

/// Nested boxes over items whose order follows their places.
class BoxTree {
 public:
  /// box_of(i) is the box of item i.
  template <class BoxOf>
  BoxTree(const Job& job, std::size_t items, const BoxOf& box_of)
      : items_(items),
        leaves_(std::bit_ceil((items + per_leaf - 1) / per_leaf)),
        boxes_(2 * leaves_, Box<2>::empty()) {
    static_assert(Job::chunk % per_leaf == 0, "no leaf is shared between tasks");
    job.for_indices(items, [&](std::size_t i) {
      Box<2>& leaf = boxes_[leaves_ + i / per_leaf];
      leaf = leaf.joined(box_of(i));
    });
    for (std::size_t node = leaves_ - 1; node >= root; --node) {
      boxes_[node] = boxes_[2 * node].joined(boxes_[2 * node + 1]);
    }
  }

  [[nodiscard]] const Box<2>& whole() const { return boxes_[root]; }

  /// Calls visit(i), in ascending order, for the items that are under wanted boxes only.
  template <class Wanted, class Visit>
  void search(const Wanted& is_wanted, const Visit& visit, std::size_t node = root) const {
    if (!is_wanted(boxes_[node])) return;
    if (node < leaves_) {
      search(is_wanted, visit, 2 * node);
      search(is_wanted, visit, 2 * node + 1);
      return;
    }
    const std::size_t begin = (node - leaves_) * per_leaf;
    for (std::size_t i = begin; i < std::min(begin + per_leaf, items_); ++i) visit(i);
  }

 private:
  static constexpr std::size_t root = 1;
  /// The tree then takes less memory than the items' rows.
  static constexpr std::size_t per_leaf = 16;

  std::size_t items_;
  std::size_t leaves_;
  std::vector<Box<2>> boxes_;  // node n has the children 2n and 2n + 1
};

}  // namespace naw::detail
