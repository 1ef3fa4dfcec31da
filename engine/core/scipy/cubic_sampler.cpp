#include "scipy/cubic_sampler.hpp"

#include <algorithm>

#include "query/sorted_queries.hpp"
#include "scipy/cubic_patch.hpp"

namespace naw::detail {
namespace {

/// A mesh with a tangent plane for each of its vertices and each column.
struct CubicSurface {
  const Sampler& sampler;
  std::span<const Triangle> triangles;
  std::span<const Triangle> neighbors;
  Points2 points;
  std::span<const double> values;
  std::span<const double> derivatives;
  std::size_t width;

  /// Says that triangle t will soon be wanted: its rows are scattered in memory.
  void expect(std::uint32_t t) const {
    expect_corners(triangles[t], points);
    for (const std::size_t row : triangles[t]) {
      __builtin_prefetch(values.data() + row * width);
      __builtin_prefetch(derivatives.data() + 2 * row * width);
    }
  }

  /// Sets the line for a place that triangle t holds, or none does. Returns whether it is inside.
  [[nodiscard]] bool sample(const Point2& p, std::uint32_t t, std::span<double> line) const {
    const Mix mix = t == none ? sampler.mix_on_rim(p) : mix_in_triangle(p, t);
    if (mix.size == 1) std::copy_n(values.data() + mix.rows[0] * width, width, line.begin());
    if (mix.size == 2) sample_on_edge(mix, line);
    if (mix.size == 3) sample_in_triangle(mix, t, line);
    return mix.size != 0;
  }

  [[nodiscard]] Mix mix_in_triangle(const Point2& p, std::uint32_t t) const {
    const std::array corners = corners_of(triangles[t], points);
    require_finite(corners);
    return Barycentric(corners, p).mix(triangles[t]).value_or(Mix{});
  }

  [[nodiscard]] TangentPlane plane_at(std::size_t row, std::size_t column) const {
    const std::size_t by_x = 2 * row * width + column;
    return {values[row * width + column], {derivatives[by_x], derivatives[by_x + width]}};
  }

  void sample_on_edge(const Mix& mix, std::span<double> line) const {
    const Point2 half_edge = half_way(points[mix.rows[0]], points[mix.rows[1]]);
    for (std::size_t column = 0; column < width; ++column) {
      line[column] = cubic_on_edge(plane_at(mix.rows[0], column), plane_at(mix.rows[1], column),
                                   half_edge, mix.shares[0]);
    }
  }

  void sample_in_triangle(const Mix& mix, std::uint32_t t, std::span<double> line) const {
    const Triangle& rows = triangles[t];
    const std::array corners = corners_of(rows, points);
    const CubicPatch patch(corners, crossings_of(t, corners),
                           {1 - mix.shares[0] - mix.shares[1], mix.shares[0], mix.shares[1]});
    for (std::size_t column = 0; column < width; ++column) {
      line[column] = patch.value_for(
          {plane_at(rows[0], column), plane_at(rows[1], column), plane_at(rows[2], column)});
    }
  }

  /// An edge of the hull has no centroid beyond it, and is crossed at its middle.
  [[nodiscard]] std::array<double, 3> crossings_of(std::uint32_t t,
                                                   const std::array<Point2, 3>& corners) const {
    std::array<double, 3> crossings = {0.5, 0.5, 0.5};
    for (std::size_t a = 0; a < 3; ++a) {
      const std::size_t b = corner_after[a];
      const std::size_t opposite = corner_before[a];
      if (neighbors[t][opposite] == none) continue;
      const Triangle& beyond = triangles[neighbors[t][opposite]];
      // The two rows that the triangles share cancel.
      const std::uint32_t far_row =
          beyond[0] ^ beyond[1] ^ beyond[2] ^ triangles[t][a] ^ triangles[t][b];
      crossings[a] =
          crossing_of_centroids(corners[a], corners[b], corners[opposite], points[far_row]);
    }
    return crossings;
  }
};

std::vector<double> sample_cubic_sorted(const Job& job, const CubicSurface& surface,
                                        const SortedQueries& sorted, std::size_t count,
                                        std::span<const double> outside) {
  const auto sites = sorted.sites();
  const auto found = job.buffer<std::uint32_t>(sites.size);
  std::vector<double> result = filled<double>(job, count * surface.width);
  const auto line_of = [&](std::size_t place) {
    return std::span(result).subspan(place * surface.width, surface.width);
  };

  // A place's source is the place whose line was set for it: itself, an equal one, or none.
  const auto sources =
      sorted.answer_all(none, [&](std::span<const PointLocator::Run> runs, std::uint32_t* answers) {
        surface.sampler.locator().locate(
            job.isa(), {sites.points, found.data(), PointLocator::Holder::any}, runs);
        for (const PointLocator::Run& run : runs) {
          job.control().checkpoint();  // wide lines make a task long
          for (std::size_t i = run.begin; i < run.end; ++i) {
            __builtin_prefetch(answers + sites.rows[i], 1);
            __builtin_prefetch(line_of(sites.rows[i]).data(), 1);
            if (found[i] != none) surface.expect(found[i]);
          }
          for (std::size_t i = run.begin; i < run.end; ++i) {
            const std::uint32_t place = sites.rows[i];
            if (surface.sample(sites.points[i], found[i], line_of(place))) answers[place] = place;
          }
        }
      });

  job.for_indices(count, [&](std::size_t place) {
    if (sources[place] == none) {
      std::ranges::copy(outside, line_of(place).begin());
    } else if (sources[place] != place) {
      std::ranges::copy(line_of(sources[place]), line_of(place).begin());
    }
  });
  return result;
}

}  // namespace

std::vector<double> sample_cubic(const Sampler& sampler, Points2 places,
                                 std::span<const double> values,
                                 std::span<const double> derivatives,
                                 std::span<const double> outside, const Options& options) {
  const Triangulation& mesh = sampler.locator().mesh();
  const Points2 points = sampler.locator().points();
  require_argument(values.size() == points.size() * outside.size(),
                   "the values must have one line for each point");
  require_argument(derivatives.size() == 2 * values.size(), "each value must have one gradient");
  const CubicSurface surface{sampler, mesh.triangles(), mesh.neighbors(), points,
                             values,  derivatives,      outside.size()};
  return with_sorted(places, options, [&](const Job& job, const SortedQueries& sorted) {
    return sample_cubic_sorted(job, surface, sorted, places.size(), outside);
  });
}

}  // namespace naw::detail
