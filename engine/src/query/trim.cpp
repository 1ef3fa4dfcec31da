#include <algorithm>
#include <cmath>
#include <utility>

#include "predicates/stages.hpp"
#include "query/barycentric.hpp"
#include "runtime/compact.hpp"

namespace naw {

struct detail::SubmeshData {
  std::shared_ptr<Pool> pool;  // outlives the buffers
  Buffer<Triangle> triangles;
  Buffer<Triangle> neighbors;
  Buffer<std::uint32_t> sources;
};

namespace {

using detail::Point2;

bool is_within(const TrimOptions& limits, Triangle rows, const Points2& points) {
  std::array corners = detail::corners_of(rows, points);
  if (!std::isinf(limits.max_radius)) detail::start_at_least(rows, corners);
  const auto& [a, b, c] = corners;
  const auto length = [](const Point2& p, const Point2& q) {
    const double square = (p[0] - q[0]) * (p[0] - q[0]) + (p[1] - q[1]) * (p[1] - q[1]);
    return std::isnormal(square) ? std::sqrt(square) : std::hypot(p[0] - q[0], p[1] - q[1]);
  };
  const std::array sides = {length(a, b), length(b, c), length(c, a)};
  if (std::ranges::max(sides) > limits.max_edge) return false;
  if (std::isinf(limits.max_radius)) return true;

  // radius = abc / (4 area), with the exponents kept apart so that no scale overflows.
  const detail::ScaledVector area = detail::twice_area(a, b, c);
  double radius = 0.5 / area.vector[2];
  int exponent = -area.exponent;
  for (const double side : sides) {
    int more = 0;
    radius *= std::frexp(side, &more);
    exponent += more;
  }
  radius = std::ldexp(radius, exponent);
  // Close to the limit, round less, so that a radius that is exactly the limit is kept.
  if (std::abs(radius - limits.max_radius) <= 0x1p-40 * limits.max_radius) {
    radius = length(detail::big_integer::circumcentre(a, b, c, a), {});
  }
  return radius <= limits.max_radius;
}

}  // namespace

Submesh::Submesh(Triangulation whole, std::shared_ptr<const detail::SubmeshData> part) noexcept
    : whole_(std::move(whole)), part_(std::move(part)) {}

std::span<const Triangle> Submesh::triangles() const noexcept {
  return part_ ? part_->triangles.span() : whole_.triangles();
}

std::span<const Triangle> Submesh::neighbors() const noexcept {
  return part_ ? part_->neighbors.span() : whole_.neighbors();
}

std::uint32_t Submesh::source(std::uint32_t triangle) const noexcept {
  return part_ ? part_->sources[triangle] : triangle;
}

Submesh trim(const Triangulation& mesh, Points2 points, const TrimOptions& limits,
             const Options& options) {
  detail::require_points_of(mesh, points);
  detail::require_argument(limits.max_edge >= 0 && limits.max_radius >= 0,
                           "a limit for trimming is negative or NaN");
  const bool keeps_all = std::isinf(limits.max_edge) && std::isinf(limits.max_radius);
  return detail::run_query(
      options, keeps_all ? 0 : points.size(), mesh.triangles().size(), [&](const detail::Job& job) {
        if (keeps_all) return Submesh(mesh);
        const auto triangles = mesh.triangles();
        const auto place = job.buffer<std::uint32_t>(triangles.size());
        job.advance_over(triangles.size(), [&](std::size_t t) {
          place[t] = is_within(limits, triangles[t], points) ? 0 : none;
        });

        auto part = std::make_shared<detail::SubmeshData>();
        part->pool = job.pool();
        const auto& kept = part->sources =
            indices_where(job, triangles.size(), [&](std::size_t t) { return place[t] != none; });
        job.for_indices(kept.size(),
                        [&](std::size_t t) { place[kept[t]] = static_cast<std::uint32_t>(t); });
        part->triangles = job.buffer<Triangle>(kept.size());
        part->neighbors = job.buffer<Triangle>(kept.size());
        job.for_indices(kept.size(), [&, neighbors = mesh.neighbors()](std::size_t t) {
          part->triangles[t] = triangles[kept[t]];
          std::ranges::transform(
              neighbors[kept[t]], part->neighbors[t].begin(),
              [&](std::uint32_t other) { return other == none ? none : place[other]; });
        });
        return Submesh(mesh, std::move(part));
      });
}

}  // namespace naw
