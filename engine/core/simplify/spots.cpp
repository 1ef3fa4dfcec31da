// A radix sort by the cells of a square grid. Each crowded cell is sorted again by a grid over its
// own points' box, so that clusters and strays cost only a pass or two more.
#include "simplify/spots.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>
#include <vector>

#include "order/validate.hpp"
#include "query/heights.hpp"
#include "runtime/compact.hpp"

namespace naw::detail {
namespace {

/// A cell with this many spots or fewer is sorted by comparison.
constexpr std::size_t few_spots = 24;
/// A crowded cell is sorted by comparison too, once this many grids have failed to thin it out.
constexpr unsigned most_grids = 8;

/// Numbers the cells of a square grid along a Z curve.
class ZGrid {
 public:
  /// It has about a cell for each of `count` points in the box, and 1024 at most.
  ZGrid(const Box<2>& box, std::size_t count) : half_low_{box.low[0] / 2, box.low[1] / 2} {
    constexpr std::size_t most_bits = 5;
    side_ = 1U << std::min<std::size_t>(std::bit_width(count) / 2, most_bits);
    // Coordinates are halved, so that no difference overflows.
    scale_ = side_ / std::max(box.high[0] / 2 - half_low_[0], box.high[1] / 2 - half_low_[1]);
    if (tells_points_apart()) return;
    side_ = 1;
    scale_ = 0;
  }

  [[nodiscard]] bool tells_points_apart() const { return std::isnormal(scale_); }
  [[nodiscard]] std::size_t cells() const { return std::size_t{side_} * side_; }
  [[nodiscard]] std::size_t cell_of(const Point2& p) const {
    const auto along = [&](Axis k) {
      return spread[std::min(static_cast<unsigned>((p[k] / 2 - half_low_[k]) * scale_), side_ - 1)];
    };
    return along(0) + 2 * along(1);
  }

 private:
  /// Bit k of the index is bit 2k of the entry.
  static constexpr std::array<std::size_t, 32> spread = [] {
    std::array<std::size_t, 32> table{};
    for (std::size_t i = 1; i < table.size(); ++i) table[i] = 4 * table[i / 2] + i % 2;
    return table;
  }();

  Point2 half_low_;
  unsigned side_;
  double scale_;
};

/// The box around those of `count` spots that are finite.
template <class SpotAt>
Box<2> box_of_spots(const Job& job, std::size_t count, const SpotAt& spot_at) {
  std::vector<Box<2>> boxes(Job::chunk_count(count));
  job.for_chunks(count, [&](std::size_t begin, std::size_t end) {
    Box<2> box = Box<2>::empty();
    for (std::size_t i = begin; i < end; ++i) {
      const Spot spot = spot_at(i);
      if (is_finite(spot.xyz())) box = box.joined({spot.xy, spot.xy});
    }
    boxes[begin / Job::chunk] = box;
  });
  Box<2> all = Box<2>::empty();
  for (const Box<2>& box : boxes) all = all.joined(box);
  return all;
}

/// Moves spots to `target` by their bins, and keeps their order within each. Returns where each bin
/// begins, and then the end.
template <class SpotAt, class BinOf>
std::vector<std::uint32_t> scatter_spots(const Job& job, std::span<Spot> target, std::size_t bins,
                                         const SpotAt& spot_at, const BinOf& bin_of) {
  const std::size_t chunks = Job::chunk_count(target.size());
  std::vector<std::uint32_t> cursors(chunks * bins);
  job.for_chunks(target.size(), [&](std::size_t begin, std::size_t end) {
    std::uint32_t* const counts = &cursors[begin / Job::chunk * bins];
    for (std::size_t i = begin; i < end; ++i) ++counts[bin_of(spot_at(i))];
  });
  std::vector<std::uint32_t> starts(bins + 1);
  std::uint32_t total = 0;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    for (std::size_t chunk = 0; chunk < chunks; ++chunk)
      total += std::exchange(cursors[chunk * bins + bin], total);
    starts[bin + 1] = total;
  }
  job.for_chunks(target.size(), [&](std::size_t begin, std::size_t end) {
    std::uint32_t* const places = &cursors[begin / Job::chunk * bins];
    for (std::size_t i = begin; i < end; ++i) {
      const Spot spot = spot_at(i);
      target[places[bin_of(spot)]++] = spot;
    }
  });
  return starts;
}

void sort_by_comparison(std::span<Spot> spots) {
  std::sort(spots.begin(), spots.end(), [](const Spot& a, const Spot& b) {
    return std::tie(a.xy[0], a.xy[1], a.row) < std::tie(b.xy[0], b.xy[1], b.row);
  });
}

void sort_along_curve(const Job& job, std::span<Spot> spots, unsigned grids);

/// Sorts each cell of spots that `grids` grids have scattered.
void sort_cells(const Job& job, std::span<Spot> spots, std::span<const std::uint32_t> starts,
                unsigned grids) {
  const auto sort_cell = [&](std::size_t cell) {
    const std::span some = spots.subspan(starts[cell], starts[cell + 1] - starts[cell]);
    if (some.size() > few_spots && grids < most_grids) {
      sort_along_curve(job, some, grids);
    } else if (some.size() > 1) {
      sort_by_comparison(some);
    }
  };
  if (spots.size() > Job::chunk) return job.for_each(starts.size() - 1, sort_cell);
  for (std::size_t cell = 0; cell + 1 < starts.size(); ++cell) sort_cell(cell);
}

void sort_along_curve(const Job& job, std::span<Spot> spots, unsigned grids) {
  const ZGrid grid(box_of_spots(job, spots.size(), [&](std::size_t i) { return spots[i]; }),
                   spots.size());
  if (!grid.tells_points_apart()) return sort_by_comparison(spots);
  std::vector<std::uint32_t> starts;
  {
    const Buffer<Spot> copy = job.buffer<Spot>(spots.size());
    job.for_indices(spots.size(), [&](std::size_t i) { copy[i] = spots[i]; });
    starts = scatter_spots(
        job, spots, grid.cells(), [&](std::size_t i) { return copy[i]; },
        [&](const Spot& spot) { return grid.cell_of(spot.xy); });
  }
  sort_cells(job, spots, starts, grids + 1);
}

/// Leaves the first of the sorted spots at each place, with the height that wins there.
Buffer<Spot> merge_duplicates(const Job& job, std::span<const Spot> spots, HeightRule rule,
                              std::span<std::uint32_t> representatives) {
  const Buffer<std::uint32_t> firsts = indices_where(
      job, spots.size(), [&](std::size_t i) { return i == 0 || spots[i].xy != spots[i - 1].xy; });
  Buffer<Spot> distinct = job.buffer<Spot>(firsts.size());
  job.for_indices(firsts.size(), [&](std::size_t d) {
    Spot spot = spots[firsts[d]];
    for (std::size_t i = firsts[d] + 1; i < spots.size() && spots[i].xy == spot.xy; ++i) {
      representatives[spots[i].row] = spot.row;
      if (later_height_wins(rule, spots[i].z, spot.z)) spot.z = spots[i].z;
    }
    distinct[d] = spot;
  });
  return distinct;
}

bool has_duplicates(const Job& job, std::span<const Spot> spots) {
  const auto is_copy = [&](std::size_t i) { return i > 0 && spots[i].xy == spots[i - 1].xy; };
  std::atomic<bool> found = false;
  job.for_indices(spots.size(), [&](std::size_t i) {
    if (is_copy(i)) found.store(true, std::memory_order_relaxed);
  });
  return found;
}

}  // namespace

SortedSpots sort_spots(const Job& job, Points3 points, HeightRule rule, bool skip_invalid) {
  const auto spot_at = [points](std::size_t row) {
    const auto [x, y, z] = points[row];
    return Spot{{x, y}, z, static_cast<std::uint32_t>(row), none};
  };
  const ZGrid grid(box_of_spots(job, points.size(), spot_at), points.size());
  const std::size_t invalid_bin = grid.cells();
  SortedSpots sorted{job.buffer<Spot>(points.size()), job.buffer<std::uint32_t>(points.size())};
  job.touch(sorted.spots.span());
  const std::vector<std::uint32_t> starts =
      scatter_spots(job, sorted.spots.span(), invalid_bin + 1, spot_at, [&](const Spot& spot) {
        return is_finite(spot.xyz()) ? grid.cell_of(spot.xy) : invalid_bin;
      });

  const std::span<Spot> valid = sorted.spots.span().first(starts[invalid_bin]);
  const std::span<Spot> invalid = sorted.spots.span().subspan(valid.size());
  if (!invalid.empty() && !skip_invalid) throw_non_finite(invalid[0].row);
  job.advance_over(points.size(), [&](std::size_t row) {
    sorted.representatives[row] = static_cast<std::uint32_t>(row);
  });
  for (const Spot& spot : invalid) sorted.representatives[spot.row] = none;
  sorted.skipped = invalid.size();

  sort_cells(job, valid, std::span(starts).first(invalid_bin + 1), 1);
  if (!invalid.empty() || has_duplicates(job, valid))
    sorted.spots = merge_duplicates(job, valid, rule, sorted.representatives.span());
  return sorted;
}

}  // namespace naw::detail
