#include "scipy/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "query/natural.hpp"
#include "query/sorted_queries.hpp"

namespace naw::detail {
namespace {

/// How far rounding may have put a place from the hull. Each axis has its own, since their units
/// may differ. The part of the extent covers SciPy's 100 eps of any triangle, which reach 200 eps
/// beyond a corner. The part of the largest coordinate is at least four units in its last place.
Point2 rounding_around(const Box<2>& box, const Point2& shift) {
  constexpr double of_extent = 0x1p-44;
  constexpr double of_largest = 0x1p-50;
  Point2 rounding;
  for (Axis k = 0; k < 2; ++k) {
    const double largest = std::max(std::abs(box.low[k]), std::abs(box.high[k]));
    rounding[k] = (of_extent * box.high[k] - of_extent * box.low[k]) + of_largest * largest +
                  of_largest * std::abs(shift[k]) + 4 * std::numeric_limits<double>::denorm_min();
  }
  return rounding;
}

/// (a - p) / unit, even if the difference overflows.
Point2 offset_in_units(const Point2& a, const Point2& p, const Point2& unit) {
  const auto along = [&](Axis k) {
    const double gap = a[k] - p[k];
    return std::isfinite(gap) ? gap / unit[k] : (a[k] / 2 - p[k] / 2) / unit[k] * 2;
  };
  return {along(0), along(1)};
}

[[gnu::flatten]] Mix mix_inside(Triangle rows, const Points2& points, const Point2& p) {
  std::array corners = corners_of(rows, points);
  require_finite(corners);
  start_at_least(rows, corners);
  return Barycentric(corners, p).mix(rows).value_or(Mix{});
}

std::vector<double> mix_columns(const Job& job, std::span<const Mix> mixes,
                                std::span<const double> values, std::span<const double> outside) {
  const std::size_t width = outside.size();
  std::vector<double> result = filled<double>(job, mixes.size() * width);
  // Fewer where they are wide, so that a task stays short.
  const std::size_t per_task = Job::chunk / (width + 1) + 1;
  job.for_each((mixes.size() + per_task - 1) / per_task, [&](std::size_t task) {
    for (std::size_t i = task * per_task; i < std::min((task + 1) * per_task, mixes.size()); ++i) {
      constexpr std::size_t ahead = 16;  // rows are scattered in memory
      for (const std::size_t row : mixes[std::min(i + ahead, mixes.size() - 1)].rows) {
        __builtin_prefetch(values.data() + row * width);
      }
      for (std::size_t column = 0; column < width; ++column) {
        const auto at = [&](std::size_t row) { return values[row * width + column]; };
        result[i * width + column] =
            mixes[i].size == 0 ? outside[column] : mix_of_any(mixes[i], at);
      }
    }
  });
  return result;
}

}  // namespace

Sampler Sampler::of(const Triangulation& mesh, Points2 points, const Point2& shift,
                    const Options& options) {
  require_points_of(mesh, points);
  return run_query(options, points.size(), 0,
                   [&](const Job& job) { return Sampler(job, mesh, points, shift); });
}

Sampler::Sampler(const Job& job, const Triangulation& mesh, Points2 points, const Point2& shift)
    : locator_(job, mesh, points),
      rim_(job, mesh.triangles().empty() ? 0 : mesh.boundary().size(),
           [&](std::size_t i) {
             const auto [from, to] = rim_edge(i);
             return Box<2>{points[from], points[from]}.joined({points[to], points[to]});
           }),
      rounding_(rounding_around(rim_.whole(), shift)) {}

std::vector<double> Sampler::sample(Points2 places, std::span<const double> values,
                                    std::span<const double> outside, const Options& options) const {
  require_argument(values.size() == locator_.points().size() * outside.size(),
                   "the values must have one line for each point");
  const auto triangles = locator_.mesh().triangles();
  const Points2 points = locator_.points();
  return with_sorted(places, options, [&](const Job& job, const SortedQueries& sorted) {
    const auto sites = sorted.sites();
    const auto found = job.buffer<std::uint32_t>(sites.size);
    const auto mixes =
        sorted.answer_all(Mix{}, [&](std::span<const PointLocator::Run> runs, Mix* answers) {
          locator_.locate(job.isa(), {sites.points, found.data(), PointLocator::Holder::any}, runs);
          for (const PointLocator::Run& run : runs) {
            for (std::size_t i = run.begin; i < run.end; ++i) {
              __builtin_prefetch(answers + sites.rows[i], 1);
              if (found[i] != none) expect_corners(triangles[found[i]], points);
            }
            for (std::size_t i = run.begin; i < run.end; ++i) {
              const Point2& p = sites.points[i];
              answers[sites.rows[i]] =
                  found[i] == none ? mix_on_rim(p) : mix_inside(triangles[found[i]], points, p);
            }
          }
        });
    return mix_columns(job, mixes, values, outside);
  });
}

std::vector<double> Sampler::sample_natural(Points2 places, std::span<const double> values,
                                            std::span<const double> outside,
                                            const Options& options) const {
  const std::size_t width = outside.size();
  require_argument(values.size() == locator_.points().size() * width,
                   "the values must have one line for each point");
  const NaturalMesh mesh(locator_.mesh(), locator_.points());
  return with_sorted(places, options, [&](const Job& job, const SortedQueries& sorted) {
    const auto sites = sorted.sites();
    const auto found = job.buffer<std::uint32_t>(sites.size);
    std::vector<double> result = filled<double>(job, places.size() * width);
    // The answer for a place is the line of the result that has its values, or none outside.
    const auto fill_lines = [&](std::span<const PointLocator::Run> runs, std::uint32_t* answers) {
      locator_.locate(job.isa(), {sites.points, found.data(), PointLocator::Holder::any}, runs);
      for_each_site(runs, [&](std::size_t i) {
        const std::uint32_t line = sites.rows[i];
        if (found[i] == none) {
          const Mix mix = mix_on_rim(sites.points[i]);
          if (mix.size == 0) return;
          for (std::size_t column = 0; column < width; ++column) {
            const auto at = [&](std::size_t row) { return values[row * width + column]; };
            result[line * width + column] = mix_of_any(mix, at);
          }
        }
        answers[line] = line;
      });
      for (std::size_t column = 0; column < width; ++column) {
        job.control().checkpoint();
        NaturalInterpolator natural(job, mesh, {values.data() + column, width}, result.data());
        for_each_site(runs, [&](std::size_t i) {
          if (found[i] == none) return;
          natural.expect(found[i]);
          natural.add(found[i], corners_of(mesh.triangles()[found[i]], mesh.points()),
                      sites.points[i], sites.rows[i] * width + column);
        });
        natural.flush();
      }
    };
    const std::vector<std::uint32_t> lines = sorted.answer_all(none, fill_lines);
    job.for_indices(lines.size(), [&](std::size_t i) {
      if (lines[i] == i) return;
      const double* source = lines[i] == none ? outside.data() : result.data() + lines[i] * width;
      std::copy_n(source, width, result.data() + i * width);
    });
    return result;
  });
}

// In the order of the rows, each vertex that is still free claims the free ones within rounding of
// it. A chain of short edges therefore does not shrink to one point.
std::vector<Sampler::RowPair> Sampler::near_repeats(const Options& options) const {
  const Points2 points = locator_.points();
  return run_query(options, points.size(), 0, [&](const Job& job) {
    const std::vector<RowPair> edges = edges_within_rounding(job);
    const auto start_of = [](const RowPair& edge) { return edge[0]; };
    std::vector<RowPair> repeats;
    std::vector<bool> is_claimed(points.size());
    std::vector<std::uint32_t> pending;
    for (const RowPair& seed : edges) {
      const std::uint32_t first = seed[0];
      if (is_claimed[first]) continue;
      job.control().checkpoint();
      is_claimed[first] = true;
      pending.push_back(first);
      while (!pending.empty()) {
        const std::uint32_t from = pending.back();
        pending.pop_back();
        const auto end = std::ranges::upper_bound(edges, from, {}, start_of);
        for (auto edge = std::ranges::lower_bound(edges, from, {}, start_of); edge != end; ++edge) {
          const std::uint32_t row = (*edge)[1];
          if (is_claimed[row] || !are_within_rounding(points[first], points[row])) continue;
          is_claimed[row] = true;
          repeats.push_back({row, first});
          pending.push_back(row);
        }
      }
    }
    return repeats;
  });
}

bool Sampler::are_within_rounding(const Point2& a, const Point2& b) const {
  if (std::abs(a[0] - b[0]) > rounding_[0]) [[likely]] {
    return false;
  }
  const Point2 gap = offset_in_units(a, b, rounding_);
  return gap[0] * gap[0] + gap[1] * gap[1] < 1;
}

/// Lists each such edge in both directions, in ascending order. Some are listed twice.
std::vector<Sampler::RowPair> Sampler::edges_within_rounding(const Job& job) const {
  const auto triangles = locator_.mesh().triangles();
  std::vector<std::vector<RowPair>> of_tasks((triangles.size() + Job::chunk - 1) / Job::chunk);
  job.for_each(of_tasks.size(), [&](std::size_t task) {
    const auto collect = [&](std::size_t t, const std::array<Point2, 3>& corners) {
      for (std::size_t k = 0; k < 3; ++k) {
        if (!are_within_rounding(corners[k], corners[corner_after[k]])) continue;
        of_tasks[task].push_back({triangles[t][k], triangles[t][corner_after[k]]});
        of_tasks[task].push_back({triangles[t][corner_after[k]], triangles[t][k]});
      }
    };
    const std::size_t end = std::min((task + 1) * Job::chunk, triangles.size());
    for_each_with_corners(triangles, task * Job::chunk, end, locator_.points(), collect);
  });
  std::vector<RowPair> edges;
  for (const auto& found : of_tasks) edges.insert(edges.end(), found.begin(), found.end());
  std::ranges::sort(edges);
  return edges;
}

std::array<std::uint32_t, 2> Sampler::rim_edge(std::size_t i) const {
  const auto hull = locator_.mesh().boundary();
  return {hull[i], hull[i + 1 == hull.size() ? 0 : i + 1]};
}

// In units of the rounding the hull is under 2^44 wide, so a distance is right to about a 100th.
Mix Sampler::mix_on_rim(const Point2& p) const {
  Mix nearest;
  double least = 1;  // squared
  const auto consider = [&](std::size_t i) {
    const auto [from, to] = rim_edge(i);
    const Point2 a = offset_in_units(locator_.points()[from], p, rounding_);
    const Point2 step = offset_in_units(locator_.points()[to], locator_.points()[from], rounding_);
    const double foot =
        -(a[0] * step[0] + a[1] * step[1]) / (step[0] * step[0] + step[1] * step[1]);
    const double share = foot > 0 ? std::min(foot, 1.0) : 0;
    const Point2 gap = {a[0] + share * step[0], a[1] + share * step[1]};
    const double distance = gap[0] * gap[0] + gap[1] * gap[1];
    if (!(distance < least)) return;
    least = distance;
    nearest =
        share == 0 || share == 1 ? Mix{1, {share == 0 ? from : to}} : Mix{2, {from, to}, {share}};
  };
  rim_.search([&](const Box<2>& box) { return is_near_box(box, rounding_, p); }, consider);
  return nearest;
}

}  // namespace naw::detail
