// A closed surface is convex if it is convex at each edge, every facet faces away from one point,
// and a ray from there crosses it once (Mehlhorn and others, "Checking geometric programs", 1999).
#include <algorithm>
#include <array>

#include "predicates/predicates.hpp"
#include "verify/audit.hpp"

namespace naw::detail {
namespace {

/// Up to four of `rows` that span as many dimensions as all of them do.
std::vector<Point3> basis_of(Points3 points, std::span<const std::uint32_t> rows) {
  std::vector<Point3> basis;
  for (std::size_t i = 0; i < rows.size() && basis.size() < 4; ++i) {
    if (extends_span(basis, points[rows[i]])) basis.push_back(points[rows[i]]);
  }
  return basis;
}

class SolidAudit {
 public:
  SolidAudit(const Job& job, Points3 points, const Census<3>& census,
             std::span<const Triangle> triangles)
      : job_(job),
        points_(points),
        triangles_(triangles),
        edges_(job, triangles, census.representatives) {
    std::vector<std::uint32_t> others;
    for (const std::uint32_t row : census.sorted)
      (edges_.uses(row) ? corners_ : others).push_back(row);
    check_edges();
    centre_ = basis_of(points, corners_);
    require(centre_.size() == 4, "the triangles enclose no volume");
    check_covers_once();
    check_corners();
    check_contains(others);
  }

  [[nodiscard]] const std::vector<std::uint32_t>& corners() const { return corners_; }

  void check_rest(const Hull& hull) const {
    edges_.check_neighbors(job_, hull.neighbors());
    for (const std::uint32_t row : corners_) {
      require(!edges_.leaving(row).empty(), "row ", row,
              " is not the copy of its point that is used");
    }
    if (hull.polygon_count() != 0) check_polygons(hull);
  }

 private:
  /// Positive if `p` is below the triangle.
  [[nodiscard]] int side(std::size_t t, const Point3& p) const {
    const auto [a, b, c] = triangles_[t];
    return orient(points_[a], points_[b], points_[c], p);
  }

  [[nodiscard]] int bend(std::size_t e) const {
    return side(e / 3, points_[edges_.apex(edges_.twin(e))]);
  }

  /// The sign at centre_[0] + e * centre_[1] + e^2 * centre_[2] + ..., for an infinitesimal e: a
  /// point inside the hull that is on no plane through three of the points.
  template <class Sign>
  [[nodiscard]] int at_centre(const Sign& sign) const {
    for (const Point3& p : centre_) {
      if (const int found = sign(p)) return found;
    }
    return 0;
  }

  /// Positive if, seen from the centre, `p` is on the inner side of half-edge e.
  [[nodiscard]] int wedge_side(std::size_t e, const Point3& p) const {
    const Point3 a = points_[edges_.tail(e)];
    const Point3 b = points_[edges_.head(e)];
    return at_centre([&](const Point3& o) { return orient(a, b, p, o); });
  }

  void check_edges() const {
    check_each(job_, edges_.size(), [&](std::size_t e) {
      const std::uint32_t a = edges_.tail(e);
      const std::uint32_t b = edges_.head(e);
      require(e % 3 != 0 || !collinear(points_[a], points_[b], points_[edges_.apex(e)]),
              "triangle ", e / 3, " has no area");
      require(edges_.twin(e) != none, "the surface is open from row ", a, " to row ", b);
      require(edges_.twin(e) < e || bend(e) >= 0, "the edge from row ", a, " to row ", b,
              " is concave, or its triangles face inward");
    });
  }

  void check_covers_once() const {
    const auto toward_first_triangle = [&](std::size_t e) {
      for (const std::uint32_t row : triangles_[0]) {
        if (const int sign = wedge_side(e, points_[row])) return sign > 0;
      }
      return false;
    };
    check_each(job_, triangles_.size(), [&](std::size_t t) {
      require(at_centre([&](const Point3& o) { return side(t, o); }) > 0, "triangle ", t,
              " faces inward");
      require(t == 0 || !toward_first_triangle(3 * t) || !toward_first_triangle(3 * t + 1) ||
                  !toward_first_triangle(3 * t + 2),
              "the surface wraps more than once: triangles 0 and ", t, " overlap");
    });
  }

  void check_corners() const {
    check_each(job_, points_.size(), [&](std::size_t row) {
      const auto leaving = edges_.leaving(static_cast<std::uint32_t>(row));
      require(leaving.empty() ||
                  std::ranges::count_if(leaving, [&](auto e) { return bend(e) > 0; }) >= 3,
              "row ", row, " is a vertex, but no true corner");
    });
  }

  // Walks to the triangle that lies between the centre and each point, from that of the point
  // before. On a convex surface such a walk cannot go round in circles.
  void check_contains(std::vector<std::uint32_t>& rows) const {
    const auto sort_along = [&](Axis axis, std::size_t begin, std::size_t end) {
      std::sort(rows.data() + begin, rows.data() + end,
                [&](auto a, auto b) { return points_[a][axis] < points_[b][axis]; });
    };
    std::vector<std::size_t> latest(Job::chunk_count(rows.size()));
    job_.for_chunks(rows.size(), [&](std::size_t begin, std::size_t end) {
      constexpr std::size_t run = 256;  // of near neighbours, so that the walks are short
      sort_along(1, begin, end);
      for (std::size_t i = begin; i < end; i += run) sort_along(2, i, std::min(end, i + run));
    });
    check_each(job_, rows.size(), [&](std::size_t i) {
      const Point3 p = points_[rows[i]];
      std::size_t t = latest[i / Job::chunk];
      for (std::size_t k = 0; k < 3;) {
        const std::size_t e = 3 * t + k++;
        if (wedge_side(e, p) < 0) t = edges_.twin(e) / 3, k = 0;
      }
      require(side(t, p) >= 0, "row ", rows[i], " is outside the hull, beyond triangle ", t);
      latest[i / Job::chunk] = t;
    });
  }

  // Each polygon's sides must be the edges around its triangles, and those the edges that bend.
  void check_polygons(const Hull& hull) const {
    const auto polygon_of = hull.triangle_polygons();
    require(polygon_of.size() == triangles_.size(), "there is not one polygon for each triangle");
    std::vector<Triangle> expected;
    std::vector<Triangle> listed;
    for (std::size_t e = 0; e < edges_.size(); ++e) {
      const bool merged = polygon_of[e / 3] == polygon_of[edges_.twin(e) / 3];
      require(merged == (bend(e) == 0), "triangle ", e / 3, " is in the wrong polygon");
      if (!merged) expected.push_back({polygon_of[e / 3], edges_.tail(e), edges_.head(e)});
    }
    for (std::uint32_t p = 0; p < hull.polygon_count(); ++p) {
      const auto loop = hull.polygon(p);
      for (std::size_t i = 0; i < loop.size(); ++i) {
        listed.push_back({p, loop[i], loop[(i + 1) % loop.size()]});
      }
    }
    std::ranges::sort(expected);
    std::ranges::sort(listed);
    require(listed == expected, "the polygons' corners are wrong");
  }

  const Job& job_;
  Points3 points_;
  std::span<const Triangle> triangles_;
  EdgeIndex edges_;
  std::vector<std::uint32_t> corners_;
  std::vector<Point3> centre_;
};

/// Checks that `loop` is the hull of the distinct `rows`, whose places in a plane are at(row).
template <class At>
void check_polygon(const Job& job, std::span<const std::uint32_t> loop,
                   std::span<const std::uint32_t> rows, const At& at) {
  const std::size_t size = loop.size();
  require(size >= 3, "the boundary has too few corners");
  check_each(job, size, [&](std::size_t i) {
    const Point2 here = at(loop[i]);
    const Point2 after = at(loop[(i + 1) % size]);
    require(orient(at(loop[(i + size - 1) % size]), here, after) > 0 &&
                (i == 0 || i + 1 == size || orient(at(loop[0]), here, after) > 0) &&
                (i == 0 || precedes(at(loop[0]), here)),
            "the boundary is not strictly convex at row ", loop[i]);
  });
  check_each(job, rows.size(), [&](std::size_t i) {
    const Point2 p = at(rows[i]);
    const auto is_past = [&](std::uint32_t row) { return orient(at(loop[0]), at(row), p) > 0; };
    const auto ahead = std::partition_point(loop.begin() + 2, loop.end() - 1, is_past);
    require(orient(at(loop[0]), at(loop[1]), p) >= 0 && !is_past(loop.back()) &&
                orient(at(ahead[-1]), at(ahead[0]), p) >= 0,
            "row ", rows[i], " is outside the boundary");
  });
}

/// Checks all of a hull but its triangles and the shape of its polygon.
template <std::size_t Dim>
void check_lists(const Hull& hull, const Census<Dim>& census, int dimension,
                 std::span<const std::uint32_t> corners) {
  require(hull.dimension() == dimension, "the dimension is ", dimension, ", not ",
          hull.dimension());
  require(dimension == 3 ? hull.boundary().empty() : hull.triangles().empty(),
          "the hull has parts of another dimension");
  std::vector<std::uint32_t> sorted(corners.begin(), corners.end());
  std::ranges::sort(sorted);
  require(std::ranges::equal(hull.vertices(), sorted), "the list of vertices is wrong");
  auto expected = census.representatives;
  for (const std::uint32_t row : sorted) {
    require(row < expected.size() && expected[row] == row, "row ", row, " cannot be a vertex");
  }
  for (std::uint32_t& row : expected) {
    if (!std::ranges::binary_search(sorted, row)) row = none;
  }
  require(std::ranges::equal(hull.representatives(), expected), "the duplicate map is wrong");
  require(hull.skipped_count() == census.skipped, "the count of skipped rows is wrong");
  if (dimension == 0 || dimension == 1) {
    require(corners.size() == static_cast<std::size_t>(dimension) + 1 &&
                corners.front() == census.sorted.front() && corners.back() == census.sorted.back(),
            "the boundary is wrong");
  }
}

}  // namespace
}  // namespace naw::detail

naw::Verdict naw::verify(Points3 points, std::span<const Triangle> triangles,
                         const Options& options) {
  using namespace detail;
  return audit(points, options, [&](const Job& job) {
    const Census<3> census(job, points, options.skip_invalid);
    if (triangles.empty()) {
      return require(basis_of(points, census.sorted).size() < 4,
                     "there are no triangles, but the points are not flat");
    }
    const SolidAudit checked(job, points, census, triangles);
  });
}

naw::Verdict naw::verify(Points3 points, const Hull& hull, const Options& options) {
  using namespace detail;
  return audit(points, options, [&](const Job& job) {
    const Census<3> census(job, points, options.skip_invalid);
    const auto basis = basis_of(points, census.sorted);
    if (basis.size() == 4) {
      const SolidAudit solid(job, points, census, hull.triangles());
      solid.check_rest(hull);
      return check_lists(hull, census, 3, solid.corners());
    }
    check_lists(hull, census, static_cast<int>(basis.size()) - 1, hull.boundary());
    if (basis.size() < 3) return;
    for (const Axis k : {2, 0, 1}) {
      if (orient(seen_along(k, basis[0]), seen_along(k, basis[1]), seen_along(k, basis[2])) != 0) {
        return check_polygon(job, hull.boundary(), census.sorted,
                             [&](std::uint32_t row) { return seen_along(k, points[row]); });
      }
    }
  });
}

naw::Verdict naw::verify(Points2 points, const Hull& hull, const Options& options) {
  using namespace detail;
  return audit(points, options, [&](const Job& job) {
    const Census<2> census(job, points, options.skip_invalid);
    const auto& rows = census.sorted;
    const bool spans_plane = std::ranges::any_of(rows, [&](std::uint32_t row) {
      return orient(points[rows.front()], points[rows.back()], points[row]) != 0;
    });
    const int dimension =
        spans_plane ? 2 : static_cast<int>(std::min<std::size_t>(rows.size(), 2)) - 1;
    check_lists(hull, census, dimension, hull.boundary());
    if (spans_plane)
      check_polygon(job, hull.boundary(), rows, [&](auto row) { return points[row]; });
  });
}
