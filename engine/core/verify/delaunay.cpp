// Counter-clockwise triangles whose unpaired edges form one convex loop cover its inside exactly
// once. If they use every point and each inner edge is locally Delaunay, the whole is Delaunay.
// If only constrained edges are not, it is constrained Delaunay.
#include <algorithm>

#include "predicates/predicates.hpp"
#include "verify/audit.hpp"
#include "verify/paths.hpp"

namespace naw::detail {
namespace {

class DelaunayAudit {
 public:
  DelaunayAudit(const Job& job, Points2 points, std::span<const Triangle> triangles,
                const Options& options, std::span<const std::uint8_t> constrained = {})
      : job_(job),
        points_(points),
        census_(job, points, options.skip_invalid),
        edges_(job, triangles, census_.representatives) {
    if (triangles.empty()) {
      check_collinear();
      boundary_ = census_.sorted;
      return;
    }
    check_triangles(triangles, constrained);
    for (const std::uint32_t row : census_.sorted) {
      require(edges_.uses(row), "row ", row, " is in no triangle");
    }
    trace_boundary();
    check_convex();
  }

  void check_rest(const Triangulation& mesh) const {
    edges_.check_neighbors(job_, mesh.neighbors());
    require(std::ranges::equal(mesh.boundary(), boundary_), "the boundary is wrong");
    require(std::ranges::equal(mesh.representatives(), census_.representatives),
            "the duplicate map is wrong");
    for (const std::uint32_t row : census_.sorted) {
      require(edges_.size() == 0 || !edges_.leaving(row).empty(), "row ", row,
              " is not the copy of its point that is used");
    }
    require(mesh.vertex_count() == census_.sorted.size(), "the vertex count is wrong");
    require(mesh.skipped_count() == census_.skipped, "the count of skipped rows is wrong");
  }

 private:
  void check_collinear() const {
    const auto& rows = census_.sorted;
    check_each(job_, rows.size(), [&](std::size_t i) {
      require(orient(points_[rows.front()], points_[rows.back()], points_[rows[i]]) == 0,
              "there are no triangles, but rows ", rows.front(), ", ", rows[i], " and ",
              rows.back(), " are not collinear");
    });
  }

  void check_triangles(std::span<const Triangle> triangles,
                       std::span<const std::uint8_t> constrained) const {
    check_each(job_, triangles.size(), [&](std::size_t t) {
      const auto [a, b, c] = triangles[t];
      const int turn = orient(points_[a], points_[b], points_[c]);
      require(turn > 0, "triangle ", t, turn == 0 ? " has no area" : " is clockwise");
    });
    check_each(job_, edges_.size(), [&](std::size_t e) {
      if (edges_.twin(e) == none || edges_.twin(e) < e) return;
      if (!constrained.empty() && (constrained[e / 3] >> e % 3 & 1) != 0) return;
      const auto [a, b, c] = triangles[e / 3];
      const std::uint32_t d = edges_.apex(edges_.twin(e));
      require(incircle(points_[a], points_[b], points_[c], points_[d]) <= 0, "triangle ", e / 3,
              " is not Delaunay: row ", d, " is inside its circle");
    });
  }

  void trace_boundary() {
    std::vector<std::uint32_t> after(points_.size(), none);
    std::size_t length = 0;
    std::uint32_t least = none;
    for (std::size_t e = 0; e < edges_.size(); ++e) {
      if (edges_.twin(e) != none) continue;
      const std::uint32_t row = edges_.tail(e);
      require(after[row] == none, "the boundary touches itself at row ", row);
      after[row] = edges_.head(e);
      if (length++ == 0 || precedes(points_[row], points_[least])) least = row;
    }
    // As many boundary edges reach each vertex as leave it, so the walk comes back.
    for (std::uint32_t row = least; boundary_.empty() || row != least; row = after[row]) {
      boundary_.push_back(row);
    }
    require(boundary_.size() == length, "the triangles leave a hole, or are in separate parts");
  }

  // A loop that never turns right, and goes out and back once, is convex.
  void check_convex() const {
    const std::size_t length = boundary_.size();
    std::size_t reversals = 0;
    for (std::size_t i = 0; i < length; ++i) {
      const Point2 a = points_[boundary_[(i + length - 1) % length]];
      const Point2 b = points_[boundary_[i]];
      const Point2 c = points_[boundary_[(i + 1) % length]];
      const int turn = orient(a, b, c);
      const bool reverses = precedes(a, b) != precedes(b, c);
      require(turn > 0 || (turn == 0 && !reverses), "the boundary is not convex at row ",
              boundary_[i]);
      reversals += reverses;
    }
    require(reversals == 2, "the boundary winds more than once");
  }

  const Job& job_;
  Points2 points_;
  Census<2> census_;
  EdgeIndex edges_;
  std::vector<std::uint32_t> boundary_;
};

}  // namespace
}  // namespace naw::detail

naw::Verdict naw::verify(Points2 points, std::span<const Triangle> triangles,
                         const Options& options) {
  return detail::audit(points, options, [&](const detail::Job& job) {
    const detail::DelaunayAudit checked(job, points, triangles, options);
  });
}

naw::Verdict naw::verify(Points2 points, const Triangulation& mesh, const Options& options) {
  return detail::audit(points, options, [&](const detail::Job& job) {
    detail::DelaunayAudit(job, points, mesh.triangles(), options).check_rest(mesh);
  });
}

naw::Verdict naw::verify(Points2 points, std::span<const Segment> segments,
                         const ConstrainedTriangulation& mesh, const Options& options) {
  return detail::audit(points, options, [&](const detail::Job& job) {
    detail::require(points.size() + mesh.added_points().size() == mesh.representatives().size(),
                    "the mesh was made from another number of rows");
    detail::require(mesh.constrained_edges().size() == mesh.triangles().size(),
                    "there is not one set of marks a triangle");
    const auto all = mesh.all_points(points);
    detail::DelaunayAudit(job, all, mesh.triangles(), options, mesh.constrained_edges())
        .check_rest(mesh);
    detail::check_paths(job, all, segments, mesh);
  });
}
