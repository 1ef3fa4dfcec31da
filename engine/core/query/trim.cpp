#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "predicates/stages.hpp"
#include "query/barycentric.hpp"
#include "query/submesh.hpp"

namespace naw {

struct detail::SubmeshData {
  std::shared_ptr<Pool> pool;  // outlives the buffers
  Buffer<Triangle> triangles;
  Buffer<Triangle> neighbors;
  Buffer<std::uint32_t> sources;
};

namespace {

using detail::Point2;

double squared_length(const Point2& p, const Point2& q) {
  return (p[0] - q[0]) * (p[0] - q[0]) + (p[1] - q[1]) * (p[1] - q[1]);
}

double length(const Point2& p, const Point2& q) {
  const double square = squared_length(p, q);
  return std::isnormal(square) ? std::sqrt(square) : std::hypot(p[0] - q[0], p[1] - q[1]);
}

/// At any scale, and for any sliver.
[[gnu::noinline]] bool is_carefully_within(const TrimOptions& limits,
                                           std::array<Point2, 3> corners) {
  std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
  const auto& [a, b, c] = corners;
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

// The same answer, sooner. Where no square is extreme, the longest side is the root of the
// greatest. The radius is within the limit if abc <= 2 limit |cross|. Each of the cross's two terms
// is at most the greatest square, so the cross is off by under 10 u of that; `doubt` is 2^20 u of
// it. As the cross is no larger than that square, what is left of `doubt` is a relative 2^-34 or
// more, which covers the 10 u of abc here and the 1e-13 of the careful radius. A product with the
// limit that overflows or underflows is far from abc, which is within 2^450 of 1.
[[gnu::always_inline]] inline bool is_within(const TrimOptions& limits,
                                             const std::array<Point2, 3>& corners) {
  const auto& [a, b, c] = corners;
  const std::array squares = {squared_length(a, b), squared_length(b, c), squared_length(c, a)};
  const double greatest = std::max(std::max(squares[0], squares[1]), squares[2]);
  if (std::min(std::min(squares[0], squares[1]), squares[2]) > 0x1p-300 && greatest < 0x1p300) {
    const bool is_short = std::sqrt(greatest) <= limits.max_edge;
    if (std::isinf(limits.max_radius) || !is_short) return is_short;
    const double product = std::sqrt(squares[0] * squares[1] * squares[2]);
    const double cross = (a[0] - c[0]) * (b[1] - c[1]) - (a[1] - c[1]) * (b[0] - c[0]);
    const double doubt = 0x1p-33 * greatest;
    if (product < 2 * (cross - doubt) * limits.max_radius) return true;
    if (product > 2 * (cross + doubt) * limits.max_radius) return false;
  }
  return is_carefully_within(limits, corners);
}

/// The new numbers of the triangles that are kept, in two bytes each.
class Renumbering {
 public:
  /// choose(begin, end, keep) calls keep(t, whether) for each triangle of a chunk, in order.
  template <class Choose>
  Renumbering(const detail::Job& job, std::size_t triangles, const Choose& choose)
      : ranks_(job.buffer<std::uint16_t>(triangles)),
        starts_(detail::Job::chunk_count(triangles) + 1) {
    job.for_chunks(triangles, [&](std::size_t begin, std::size_t end) {
      std::uint16_t count = 0;
      choose(begin, end, [&](std::size_t t, bool keeps) { ranks_[t] = keeps ? count++ : dropped; });
      starts_[begin / detail::Job::chunk + 1] = count;
      job.control().advance(end - begin);
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  [[nodiscard]] std::size_t size() const { return starts_.back(); }
  /// none for a triangle that is dropped, or is none.
  std::uint32_t operator()(std::size_t t) const {
    if (t == none || ranks_[t] == dropped) return none;
    return starts_[t / detail::Job::chunk] + ranks_[t];
  }

 private:
  static constexpr std::uint16_t dropped = 0xffff;
  static_assert(detail::Job::chunk < dropped);

  detail::Buffer<std::uint16_t> ranks_;  // among the kept of their chunk
  std::vector<std::uint32_t> starts_;    // the kept in all earlier chunks
};

std::shared_ptr<detail::SubmeshData> copy_kept(const detail::Job& job, const Triangulation& mesh,
                                               const Renumbering& number) {
  auto part = std::make_shared<detail::SubmeshData>();
  part->pool = job.pool();
  part->triangles = job.buffer<Triangle>(number.size());
  part->neighbors = job.buffer<Triangle>(number.size());
  part->sources = job.buffer<std::uint32_t>(number.size());
  const auto triangles = mesh.triangles();
  job.for_indices(triangles.size(), [&, neighbors = mesh.neighbors()](std::size_t t) {
    const std::uint32_t to = number(t);
    if (to == none) return;
    part->triangles[to] = triangles[t];
    for (std::size_t k = 0; k < 3; ++k) part->neighbors[to][k] = number(neighbors[t][k]);
    part->sources[to] = static_cast<std::uint32_t>(t);
  });
  return part;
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
  const auto triangles = mesh.triangles();
  const auto choose = [&, limits](std::size_t begin, std::size_t end, const auto& keep) {
    detail::for_each_with_corners(
        triangles, begin, end, points,
        [&](std::size_t t, const auto& corners) { keep(t, is_within(limits, corners)); });
  };
  return detail::run_query(
      options, keeps_all ? 0 : points.size(), triangles.size(), [&](const detail::Job& job) {
        if (keeps_all) return Submesh(mesh);
        return Submesh(mesh, copy_kept(job, mesh, Renumbering(job, triangles.size(), choose)));
      });
}

Submesh detail::submesh_of(const Job& job, const Triangulation& mesh,
                           std::span<const std::uint8_t> keep) {
  const auto choose = [&](std::size_t begin, std::size_t end, const auto& note) {
    for (std::size_t t = begin; t < end; ++t) note(t, keep[t] != 0);
  };
  return {mesh, copy_kept(job, mesh, Renumbering(job, keep.size(), choose))};
}

}  // namespace naw
