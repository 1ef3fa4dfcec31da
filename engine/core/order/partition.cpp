#include "order/partition.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "order/sample.hpp"

namespace naw::detail {
namespace {

// Enough that few cells are off their share by half.
constexpr std::size_t samples_per_cell = 16;
// A sampled point costs as much as moving several, so small cells make do with fewer.
constexpr std::size_t points_per_sample = 40;

/// Orders `sample` about the most even cut along `axis` that parts no equal coordinates, and
/// returns the first point beyond it. The coordinates must not all be equal.
template <std::size_t Dim>
auto split_at_median(std::span<Point<Dim>> sample, Axis axis) {
  const auto less = [axis](const Point<Dim>& a, const Point<Dim>& b) { return a[axis] < b[axis]; };
  const auto middle = sample.begin() + static_cast<std::ptrdiff_t>(sample.size() / 2);
  std::nth_element(sample.begin(), middle, sample.end(), less);
  const Point<Dim> median = *middle;
  const auto first_tie =
      std::partition(sample.begin(), middle, [&](const auto& p) { return less(p, median); });
  if (first_tie == middle) return middle;
  const auto past_ties =
      std::partition(middle, sample.end(), [&](const auto& p) { return !less(median, p); });
  if (first_tie - sample.begin() >= sample.end() - past_ties) return first_tie;
  std::iter_swap(past_ties, std::min_element(past_ties, sample.end(), less));
  return past_ties;
}

template <std::size_t Dim>
bool copy_if_finite(const Source<Dim> source, const Sites<Dim> target) {
  bool finite = true;
  for_batches(source.points, 0, target.size,
              [&](const Point<Dim>* p, std::size_t first, std::size_t count) {
                for (std::size_t i = 0; i < count; ++i) {
                  target.set(first + i, p[i], source.row(first + i));
                  finite &= is_finite(p[i]);
                }
              });
  return finite;
}

}  // namespace

template <std::size_t Dim>
CutTree<Dim>::CutTree(const Job& job, const Points<Dim>& points, unsigned levels)
    : levels_(levels) {
  if (levels == 0) return;
  cuts_.assign(cells(), infinite);
  axes_.assign(cells(), 0);
  const std::size_t wanted =
      std::clamp(points.size() / points_per_sample, 4 * cells(), samples_per_cell * cells());
  const auto sample = job.buffer<Point<Dim>>(std::min(points.size(), wanted));
  build(job, 1, sample.span().first(draw_sample(points, sample.span())));
}

template <std::size_t Dim>
void CutTree<Dim>::build(const Job& job, std::size_t node, std::span<Point<Dim>> sample) {
  if (node >= cells() || sample.empty()) return;
  const auto box = Box<Dim>::around(sample.data(), sample.size());
  const Axis axis = box.longest_axis();
  if (box.low[axis] == box.high[axis]) return;
  const auto beyond = split_at_median(sample, axis);
  cuts_[node] = std::nextafter((*beyond)[axis], -infinite);
  axes_[node] = axis;
  job.fork_join(
      sample.size() * levels_, [&] { build(job, 2 * node, {sample.begin(), beyond}); },
      [&] { build(job, 2 * node + 1, {beyond, sample.end()}); });
}

// Several points descend together and without branches, so that their loads overlap.
template <std::size_t Dim>
void CutTree<Dim>::classify(const Point<Dim>* points, std::size_t count, std::uint16_t* cell,
                            std::uint32_t* counts) const {
  const double* const cuts = cuts_.data();
  const std::size_t* const axes = axes_.data();
  const std::size_t first_leaf = cells();
  const auto descend = [&]<std::size_t Group>(std::size_t first) {
    const Point<Dim>* const p = points + first;
    std::array<std::size_t, Group> node;
    node.fill(1);
    for (unsigned level = levels_; level > 0; --level) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < Group; ++i) {
        node[i] = 2 * node[i] + (p[i][axes[node[i]]] > cuts[node[i]]);
      }
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Group; ++i) {
      const std::size_t found = is_finite(p[i]) ? node[i] - first_leaf : first_leaf;
      cell[first + i] = static_cast<std::uint16_t>(found);
      ++counts[found];
    }
  };
  std::size_t done = 0;
  for (; done + 8 <= count; done += 8) descend.template operator()<8>(done);
  for (; done < count; ++done) descend.template operator()<1>(done);
}

template <std::size_t Dim>
std::vector<std::uint32_t> CutTree<Dim>::scatter(const Job& job, const Source<Dim>& source,
                                                 const Sites<Dim>& target) const {
  const std::size_t size = source.points.size();
  if (levels_ == 0 && copy_if_finite(source, target)) {
    return {0, static_cast<std::uint32_t>(size), static_cast<std::uint32_t>(size)};
  }
  const std::size_t bins = cells() + 1;
  // A task fills several cache lines of each cell, so that neighbouring tasks seldom share one.
  const std::size_t stretch = std::max(Job::chunk, 64 * cells());
  const std::size_t tasks = (size + stretch - 1) / stretch;
  const auto for_stretch = [&](std::size_t task, const auto& body) {
    for_batches(source.points, task * stretch, std::min(size, (task + 1) * stretch), body);
  };
  // Nothing later has a use for a large block of this size, so in the pool it would add to the
  // peak.
  const Buffer<std::uint16_t> cell(size < huge_page / 4 ? job.pool().get() : nullptr, size);
  job.touch(cell.span());
  const auto table = job.buffer<std::uint32_t>(tasks * bins);

  job.for_each(tasks, [&](std::size_t task) {
    std::uint32_t* const counts = &table[task * bins];
    std::fill_n(counts, bins, 0);
    for_stretch(task, [&](const Point<Dim>* p, std::size_t first, std::size_t count) {
      classify(p, count, &cell[first], counts);
    });
  });

  // Each count becomes the task's place within its cell.
  std::vector<std::uint32_t> offsets(bins + 1);
  for (std::size_t task = 0; task < tasks; ++task) {
    for (std::size_t c = 0; c < bins; ++c) {
      offsets[c + 1] += std::exchange(table[task * bins + c], offsets[c + 1]);
    }
  }
  for (std::size_t c = 0; c < bins; ++c) offsets[c + 1] += offsets[c];

  job.for_each(tasks, [&](std::size_t task) {
    std::uint32_t* const next = &table[task * bins];
    for (std::size_t c = 0; c < bins; ++c) next[c] += offsets[c];
    for_stretch(task,
                [&, source, target](const Point<Dim>* p, std::size_t first, std::size_t count) {
                  for (std::size_t i = 0; i < count; ++i) {
                    const std::size_t place = next[cell[first + i]]++;
                    target.set(place, p[i], source.row(first + i));
                    // The hardware cannot follow this many streams.
                    const std::size_t ahead = std::min(place + 12, size);
                    __builtin_prefetch(target.points + ahead, 1);
                    __builtin_prefetch(target.rows + ahead, 1);
                  }
                });
  });
  return offsets;
}

template class CutTree<2>;
template class CutTree<3>;

}  // namespace naw::detail
