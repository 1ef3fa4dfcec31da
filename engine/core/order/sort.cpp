#include "order/sort.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>
#include <utility>

namespace naw::detail {
namespace {

// At three buckets a point, about one point in twelve is left out of order.
constexpr std::size_t buckets_per_point = 3;
// So few points are sorted in less time than buckets take to set up.
constexpr std::size_t most_without_buckets = 12;

/// Divides one side of a box evenly. It is monotonic, and halving keeps it from overflowing.
class Ruler {
 public:
  Ruler(double low, double high, std::size_t marks) : half_low_(low / 2) {
    const double scale = (static_cast<double>(marks) - 0x1p-10) / (high / 2 - half_low_);
    scale_ = std::isfinite(scale) ? scale : 0;
  }

  std::uint32_t operator()(double v) const {
    return static_cast<std::uint32_t>(static_cast<std::int32_t>((v / 2 - half_low_) * scale_));
  }

 private:
  double half_low_;
  double scale_;
};

/// How far a point typically is from the one before it, on each axis.
Point2 typical_step(const Sites<2>& block) {
  constexpr std::size_t samples = 15;
  Point2 typical;
  for (Axis k = 0; k < 2; ++k) {
    std::array<double, samples> steps;
    for (std::size_t i = 0; i < samples; ++i) {
      const Point2* const p = block.points + i * (block.size - 1) / samples;
      steps[i] = std::abs(p[1][k] - p[0][k]);
    }
    std::nth_element(steps.begin(), steps.begin() + samples / 2, steps.end());
    typical[k] = steps[samples / 2];
  }
  return typical;
}

/// Strips run `along` the longest side of the box and lie side by side `across` the next longest.
struct StripLayout {
  Axis along;
  Axis across;
  std::size_t strips;
  std::size_t buckets;  // in each strip

  template <std::size_t Dim>
  StripLayout(const Sites<Dim>& block, const Box<Dim>& box, double strip_width)
      : along(box.longest_axis()) {
    Point<Dim> sides = box.size();
    const double length = std::exchange(sides[along], -1);
    across = static_cast<Axis>(std::max_element(sides.begin(), sides.end()) - sides.begin());
    const double spacings = std::sqrt(static_cast<double>(block.size) * (sides[across] / length));
    strips = spacings > strip_width ? static_cast<std::size_t>(spacings / strip_width) + 1 : 1;
    if constexpr (Dim == 2) {
      if (strips >= least_for_lines)
        cross_lines(typical_step(block), box, sides[across] / spacings);
    }
    buckets = buckets_per_point * block.size / strips + 1;
  }

  /// Whether the points lie along one curve that runs from corner to corner of the box. Strips
  /// would only cut it into short pieces. `mates` is how crowded they are in this layout.
  [[nodiscard]] bool cuts_a_curve(const Sites<2>& block, const Box<2>& box, double mates) const {
    // A curve fills only one strip's worth of the buckets.
    const double mates_on_a_curve = static_cast<double>(strips) / buckets_per_point;
    if (strips < least_for_curves || mates < mates_on_a_curve / 2) return false;
    // So does a band or a patch. But a short slice of a curve is short both ways, and the slices
    // of one that does not turn back are in order of height.
    constexpr double points_a_slice = 24;
    constexpr double steepest = 3;
    const double length = box.size()[along];
    const double width = length * points_a_slice / static_cast<double>(block.size);
    std::array<double, 3> heights;
    for (std::size_t k = 0; k < heights.size(); ++k) {
      const double from = box.low[along] + length * static_cast<double>(2 * k + 1) / 6;
      Box<2> slice = Box<2>::empty();
      for (const Point2& p : std::span(block.points, block.size)) {
        if (std::abs(p[along] - from) < width / 2) slice = slice.joined({p, p});
      }
      if (!(slice.size()[along] > 0 && slice.size()[across] < steepest * width)) return false;
      heights[k] = slice.low[across];
    }
    return (heights[0] < heights[1]) == (heights[1] < heights[2]);
  }

  [[nodiscard]] StripLayout as_one_strip() const {
    StripLayout one = *this;
    one.buckets *= std::exchange(one.strips, 1);
    return one;
  }

 private:
  /// With fewer strips, chance alone could crowd the buckets as a curve does.
  static constexpr std::size_t least_for_curves = 5;
  /// With fewer strips, looking for lines would cost more than it could save.
  static constexpr std::size_t least_for_lines = 8;

  // Contours and scans come as dense lines, far apart. A strip along one makes slivers that its
  // seams all remove, so strips go across, and take a few points of each.
  void cross_lines(const Point2& step, const Box<2>& box, double spacing) {
    constexpr double points_a_line = 5;
    constexpr double longest_step = 0.6;  // in spacings
    const Axis way = step[1] > step[0] ? 1 : 0;
    if (step[way] == 0 || step[way] >= longest_step * spacing) return;
    across = way;
    along = 1 - way;
    strips =
        static_cast<std::size_t>(box.size()[way] / std::max(points_a_line * step[way], spacing)) +
        1;
  }
};

/// p[axis], in a form that a loop can do in vector lanes.
template <std::size_t Dim>
double coordinate(const Point<Dim> p, Axis axis) {
  double value = p[0];
  for (Axis k = 1; k < Dim; ++k) value = axis == k ? p[k] : value;
  return value;
}

/// Numbers the buckets strip after strip.
template <std::size_t Dim>
void find_buckets(Isa isa, const StripLayout layout, const Box<Dim>& box, const Point<Dim>* points,
                  std::span<std::uint32_t> keys) {
  const Ruler strip_of(box.low[layout.across], box.high[layout.across], layout.strips);
  const Ruler bucket_of(box.low[layout.along], box.high[layout.along], layout.buckets);
  run_with(isa, [=] {
    const auto stride = static_cast<std::uint32_t>(layout.buckets);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      keys[i] = strip_of(coordinate(points[i], layout.across)) * stride +
                bucket_of(coordinate(points[i], layout.along));
    }
  });
}

/// Narrow counts keep a block's buckets in the first-level cache.
using Count = std::uint16_t;
static_assert(most_block_points <= std::numeric_limits<Count>::max());
using EightCounts = Count __attribute__((vector_size(8 * sizeof(Count))));

/// std::exclusive_scan(), on a multiple of eight counts.
void turn_into_starts(std::span<Count> counts) {
  constexpr EightCounts zeros{};
  EightCounts earlier{};
  for (std::size_t i = 0; i < counts.size(); i += 8) {
    EightCounts own;
    std::memcpy(&own, &counts[i], sizeof own);
    EightCounts sums = own + __builtin_shufflevector(zeros, own, 7, 8, 9, 10, 11, 12, 13, 14);
    sums += __builtin_shufflevector(zeros, sums, 6, 7, 8, 9, 10, 11, 12, 13);
    sums += __builtin_shufflevector(zeros, sums, 4, 5, 6, 7, 8, 9, 10, 11);
    const EightCounts starts = earlier + sums - own;
    std::memcpy(&counts[i], &starts, sizeof starts);
    earlier += __builtin_shufflevector(sums, sums, 7, 7, 7, 7, 7, 7, 7, 7);
  }
}

/// A counting sort of a block, in two steps: count the points in each bucket, and then move them.
template <std::size_t Dim>
class Buckets {
 public:
  Buckets(const Job& job, const Sites<Dim>& block, const Box<Dim>& box, const StripLayout& layout)
      : keys_(job.buffer<std::uint32_t>(block.size)),
        counts_(job.buffer<Count>((layout.strips * layout.buckets + 7) / 8 * 8)) {
    find_buckets(job.isa(), layout, box, block.points, keys_.span());
    std::fill(counts_.begin(), counts_.end(), 0);
    std::size_t pairs = 0;
    for (const std::uint32_t key : keys_) pairs += counts_[key]++;
    mates_ = static_cast<double>(2 * pairs) / static_cast<double>(block.size);
  }

  /// The other points in a point's bucket, on average.
  [[nodiscard]] double mates() const { return mates_; }

  /// Uses up the counts, and returns where each bucket ends.
  std::span<const Count> scatter(Isa isa, const Sites<Dim> block, const Sites<Dim> target) {
    const std::span<Count> next = counts_.span();
    run_with(isa, [next] { turn_into_starts(next); });
    const std::span<const std::uint32_t> keys = keys_.span();
    for (std::size_t i = 0; i < block.size; ++i) {
      target.set(next[keys[i]]++, block.points[i], block.rows[i]);
    }
    return next;
  }

 private:
  Buffer<std::uint32_t> keys_;
  Buffer<Count> counts_;
  double mates_;
};

/// Copies nearly sorted sites to `target` in order, and returns how many were distinct. The two may
/// be the same.
template <std::size_t Dim>
std::uint32_t insertion_sort(const Sites<Dim> source, const Sites<Dim> target, Axis axis,
                             std::uint32_t* representatives) {
  std::uint32_t size = 0;
  double furthest = -infinite;
  for (std::size_t i = 0; i < source.size; ++i) {
    const Point<Dim> p = source.points[i];
    const std::uint32_t row = source.rows[i];
    std::size_t place = size++;
    if (p[axis] > furthest) {
      furthest = p[axis];
      target.set(place, p, row);
      continue;
    }
    for (; place > 0 && precedes(p, target.points[place - 1], axis); --place) {
      target.set(place, target.points[place - 1], target.rows[place - 1]);
    }
    if (place == 0 || p != target.points[place - 1]) {
      target.set(place, p, row);
      continue;
    }
    if (representatives) representatives[row] = target.rows[place - 1];
    for (--size; place < size; ++place) {
      target.set(place, target.points[place + 1], target.rows[place + 1]);
    }
  }
  return size;
}

}  // namespace

template <std::size_t Dim>
bool sort_into_strips(const Job& job, const Sites<Dim>& block, const TileShape& shape,
                      std::uint32_t* representatives, Tiles<Dim>& tiles) {
  const std::size_t size = block.size;
  const auto box = Box<Dim>::around(block.points, size);
  StripLayout layout(block, box, shape.strip_width);
  if (size <= most_without_buckets && layout.strips == 1) {
    const auto distinct = insertion_sort(block, block, layout.along, representatives);
    tiles.push_back({0, distinct, 0, layout.along, {layout.across, 0}, box});
    return true;
  }

  Buckets<Dim> counted(job, block, box, layout);
  if constexpr (Dim == 2) {
    // A tile is one thread's, so a large block stays in strips.
    if (size <= 2 * shape.block_points && layout.cuts_a_curve(block, box, counted.mates())) {
      layout = layout.as_one_strip();
      counted = Buckets<Dim>(job, block, box, layout);
    }
  }
  if (counted.mates() > static_cast<double>(shape.most_bucket_mates)) return false;

  const auto [along, across, strips, buckets] = layout;
  const SiteBuffer<Dim> storage(job, size);
  const Sites<Dim> bucketed = storage.sites();
  const auto ends = counted.scatter(job.isa(), block, bucketed);

  tiles.reserve(tiles.size() + strips);
  std::uint32_t begin = 0;
  for (std::size_t strip = 1; strip <= strips; ++strip) {
    const std::uint32_t end = ends[strip * buckets - 1];
    if (begin == end) continue;
    const auto distinct =
        insertion_sort(bucketed.slice(begin, end), block.slice(begin, end), along, representatives);
    tiles.push_back({begin, distinct, 0, along, {across, 0}, box});
    begin = end;
  }
  return true;
}

template <std::size_t Dim>
Sites<Dim> sort_distinct(const Job& job, const Sites<Dim>& sites, PointOrder<Dim> less,
                         std::uint32_t* representatives) {
  const SiteBuffer<Dim> storage(job, sites);
  const Sites<Dim> copy = storage.sites();
  const auto order = job.buffer<std::uint32_t>(sites.size);
  std::iota(order.begin(), order.end(), 0);
  job.sort(order.span(), [&](std::uint32_t a, std::uint32_t b) {
    return copy.points[a] == copy.points[b] ? a < b : less(copy.points[a], copy.points[b]);
  });

  std::size_t size = 0;
  for (const std::uint32_t i : order) {
    if (size == 0 || copy.points[i] != sites.points[size - 1]) {
      sites.set(size++, copy.points[i], copy.rows[i]);
    } else if (representatives) {
      representatives[copy.rows[i]] = sites.rows[size - 1];
    }
  }
  return sites.slice(0, size);
}

template bool sort_into_strips(const Job&, const Sites<2>&, const TileShape&, std::uint32_t*,
                               Tiles<2>&);
template bool sort_into_strips(const Job&, const Sites<3>&, const TileShape&, std::uint32_t*,
                               Tiles<3>&);
template Sites<2> sort_distinct(const Job&, const Sites<2>&, PointOrder<2>, std::uint32_t*);
template Sites<3> sort_distinct(const Job&, const Sites<3>&, PointOrder<3>, std::uint32_t*);

}  // namespace naw::detail
