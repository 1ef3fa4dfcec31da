// Qhull's layouts, down to the spaces at the ends of lines.
#include "qhull/print.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "formats/fault.hpp"
#include "formats/output.hpp"
#include "predicates/normal.hpp"

namespace naw::cli::qhull {
namespace {

using io::Chunk;

void put_reals(Chunk& chunk, std::span<const double> values) {
  for (const double value : values) chunk.print("{:6} ", value);
  chunk.append("\n");
}

/// x^2 + y^2, mapped so that it runs from 0 to the largest absolute coordinate.
class Paraboloid {
 public:
  explicit Paraboloid(const io::Cloud& cloud) {
    for (const auto& p : cloud.points) top_ = std::max({top_, std::abs(p[0]), std::abs(p[1])});
    exponent_ = std::ilogb(top_);
    for (const auto& p : cloud.points) {
      low_ = std::min(low_, lift(p));
      high_ = std::max(high_, lift(p));
    }
  }

  [[nodiscard]] double height(const detail::Point3& p) const {
    return high_ > low_ ? (lift(p) - low_) / (high_ - low_) * top_ : 0;
  }

 private:
  /// Scaled first, so that the squares stay in range.
  [[nodiscard]] double lift(const detail::Point3& p) const {
    const double x = std::scalbn(p[0], -exponent_);
    const double y = std::scalbn(p[1], -exponent_);
    return x * x + y * y;
  }

  double top_ = 0;
  int exponent_ = 0;
  double low_ = detail::infinite;
  double high_ = 0;
};

class Printer {
 public:
  Printer(io::Output& out, const Request& request, const io::Cloud& cloud, const Solution& solution)
      : out_(out),
        cloud_(cloud),
        solution_(solution),
        facets_(solution.facets),
        lifted_(request.program == Program::qdelaunay),
        dimension_(lifted_ || cloud.has_z ? 3 : 2) {}

  void print(Format format) {
    switch (format) {
      case Format::incidences:
        return list(facets_.size(), [&](Chunk& chunk, std::size_t f) { put_wound(chunk, f); });
      case Format::vertices:
        return list(facets_.size(),
                    [&](Chunk& chunk, std::size_t f) { chunk.counted(facets_.corners(f), "\n"); });
      case Format::neighbors:
        return list(facets_.size(), [&](Chunk& chunk, std::size_t f) { put_neighbors(chunk, f); });
      case Format::extremes:
        return list(solution_.extremes.size(), [&](Chunk& chunk, std::size_t i) {
          chunk.join(solution_.extremes.subspan(i, 1), "\n");
        });
      case Format::normals:
        out_.print("{}\n", dimension_ + 1);
        return list(facets_.size(), [&](Chunk& chunk, std::size_t f) { put_plane(chunk, f); });
      case Format::size:
        out_.append("0\n2 ");
        return put_reals(out_, std::array{solution_.area, solution_.volume});
      case Format::points:
        return print_points();
      case Format::off:
        return print_off();
    }
  }

 private:
  template <class Put>
  void list(std::size_t count, const Put& put) {
    out_.print("{}\n", count);
    out_.each(count, put);
  }

  /// Qhull winds the facets of a solid clockwise as seen from outside.
  void put_wound(Chunk& chunk, std::size_t f) const {
    const io::Polygon corners = facets_.corners(f);
    if (!cloud_.has_z) return chunk.join(corners, " \n");
    for (std::size_t k = corners.size(); k-- > 0;) chunk.join(corners.subspan(k, 1), " ");
    chunk.append("\n");
  }

  void put_neighbors(Chunk& chunk, std::size_t f) const {
    chunk.print("{}", facets_.neighbors(f).size());
    for (const std::uint32_t other : facets_.neighbors(f)) {
      other == none ? chunk.append(" -1") : chunk.print(" {}", other);
    }
    chunk.append("\n");
  }

  void put_plane(Chunk& chunk, std::size_t f) const {
    if (cloud_.has_z) return put_reals(chunk, solution_.hull.planes()[facets_.triangle(f)]);
    // An edge's normal is that of the wall that stands on it.
    const detail::Point3& a = cloud_.points[facets_.corners(f)[0]];
    const auto wall = detail::normal(a, cloud_.points[facets_.corners(f)[1]], {a[0], a[1], 1});
    const double x = wall.vector[0] / wall.vector_length();
    const double y = wall.vector[1] / wall.vector_length();
    put_reals(chunk, std::array{x, y, -(x * a[0] + y * a[1])});
  }

  void put_point(Chunk& chunk, std::size_t row) const {
    put_reals(chunk, std::span(cloud_.points[row]).first(dimension_));
  }

  void print_all_points() {
    const std::size_t count = cloud_.points.size();
    if (!lifted_)
      return out_.each(count, [&](Chunk& chunk, std::size_t i) { put_point(chunk, i); });
    const Paraboloid paraboloid(cloud_);
    out_.each(count, [&](Chunk& chunk, std::size_t row) {
      const detail::Point3& p = cloud_.points[row];
      put_reals(chunk, std::array{p[0], p[1], paraboloid.height(p)});
    });
  }

  void print_points() {
    out_.print("{}\n", dimension_);
    if (lifted_) {
      out_.print("{}\n", cloud_.points.size());
      return print_all_points();
    }
    const io::Polygon rows = solution_.hull.vertices();
    list(rows.size(), [&](Chunk& chunk, std::size_t i) { put_point(chunk, rows[i]); });
  }

  void print_off() {
    out_.print("{}\n{} {} {}\n", dimension_, cloud_.points.size(), facets_.size(),
               facets_.corner_count() / 2);
    print_all_points();
    out_.each(facets_.size(), [&](Chunk& chunk, std::size_t f) {
      chunk.print("{} ", facets_.corners(f).size());
      put_wound(chunk, f);
    });
  }

  io::Output& out_;
  const io::Cloud& cloud_;
  const Solution& solution_;
  const Facets& facets_;
  bool lifted_;
  std::size_t dimension_;
};

void put_counts(Chunk& text, bool delaunay, const io::Cloud& cloud, const Solution& solution) {
  const Facets& facets = solution.facets;
  if (delaunay) {
    text.print("\nDelaunay triangulation by the convex hull of {} points in 3-d:\n\n",
               cloud.points.size());
    text.print("  Number of input sites: {}\n", solution.mesh.vertex_count());
  } else {
    text.print("\nConvex hull of {} points in {}-d:\n\n", cloud.points.size(), cloud.has_z ? 3 : 2);
    text.print("  Number of vertices: {}\n", solution.extremes.size());
  }
  const std::string_view noun = delaunay ? "Delaunay regions" : "facets";
  text.print("  Number of {}: {}\n", noun, facets.size());
  std::size_t polygons = 0;
  for (std::size_t f = 0; f < facets.size(); ++f) polygons += facets.corners(f).size() > 3 ? 1 : 0;
  if (polygons > 0) text.print("  Number of non-simplicial {}: {}\n", noun, polygons);
}

std::string summary(const Request& request, const io::Cloud& cloud, const Solution& solution) {
  const bool delaunay = request.program == Program::qdelaunay;
  Chunk text;
  put_counts(text, delaunay, cloud, solution);
  text.print("\nStatistics for: {}\n\n", request.command);
  text.print("  CPU seconds to compute hull (after input): {:2.4g}\n", solution.cpu_seconds);
  if (request.measure) {
    // Qhull's word once it has merged facets. The figures are as accurate either way.
    const std::string_view kind = solution.has_ties ? "Approximate" : "Total";
    text.print("  {} facet area:   {:2.8g}\n", kind, solution.area);
    if (!delaunay) text.print("  {} volume:       {:2.8g}\n", kind, solution.volume);
  }
  if (request.verify) text.append("  Verified in exact arithmetic\n");
  text.append("\n");
  return std::string(text.bytes());
}

}  // namespace

void print(const Request& request, const io::Cloud& cloud, const Solution& solution) {
  io::Warnings never;
  io::Destination{request.output, {}, never}.write([&](io::Output& out) {
    if (request.has_summary()) {
      const std::string text = summary(request, cloud, solution);
      request.summary_to_stderr ? void(std::fputs(text.c_str(), stderr)) : out.append(text);
    }
    Printer printer(out, request, cloud, solution);
    for (const Format format : request.formats) printer.print(format);
  });
}

}  // namespace naw::cli::qhull
