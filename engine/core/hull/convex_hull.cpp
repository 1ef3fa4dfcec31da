#include "hull/convex_hull.hpp"

#include <algorithm>
#include <memory>
#include <vector>

#include "hull/cull.hpp"
#include "hull/faces.hpp"
#include "hull/polygon.hpp"
#include "hull/result.hpp"
#include "hull/slices.hpp"
#include "hull/solid.hpp"
#include "hull/surface.hpp"
#include "predicates/predicates.hpp"
#include "runtime/compact.hpp"

namespace naw::detail {
namespace {

/// The first of z, x and y along which the span of `basis` can be seen without collapsing.
Axis viewing_axis(const std::vector<Point3>& basis) {
  for (const Axis k : {2, 0}) {
    const auto at = [&](std::size_t i) { return seen_along(k, basis[i]); };
    if (basis.size() < 2 ||
        (basis.size() == 2 ? at(0) != at(1) : orient(at(0), at(1), at(2)) != 0)) {
      return k;
    }
  }
  return 1;
}

class HullBuilder {
 public:
  HullBuilder(const Job& job, const Options& options, const HullTuning& tuning)
      : job_(job), options_(options), tuning_(tuning), result_(std::make_shared<HullData>()) {
    result_->pool = job.pool();
  }

  Hull build(Points2 points) {
    job_.control().begin(Phase::cull, 0);
    SiteBuffer<2> survivors;
    const auto source = is_paper() ? Source<2>{points} : cull(job_, points, tuning_, survivors);
    const Tiling<2> tiling = first_tiling(source, points.size());
    set_polygon(tiling,
                [&](std::uint32_t row) { return Point3{points[row][0], points[row][1], 0}; });
    return finish(source, result_->boundary);
  }

  Hull build(Points3 points) {
    job_.control().begin(Phase::cull, 0);
    SiteBuffer<3> survivors;
    FacetStore polytope;
    const auto source =
        is_paper() ? Source<3>{points} : cull(job_, points, tuning_, survivors, &polytope);
    Tiling<3> tiling = first_tiling(source, points.size());
    if (polytope.slots() != 0) {
      return finish(source, set_solid(tiling, on_sites(std::move(polytope), tiling)).span());
    }
    if (!is_paper()) job_.control().stats().culled_points += thin_slices(job_, tiling);
    const auto basis = Span3(tiling).basis;
    if (basis.size() == 4) return finish(source, set_solid(tiling, swept(tiling)).span());

    set_polygon(flattened(tiling, viewing_axis(basis)), [&](auto row) { return points[row]; });
    if (basis.size() == 2 && precedes(points[result_->boundary[1]], points[result_->boundary[0]])) {
      std::swap(result_->boundary[0], result_->boundary[1]);
    }
    return finish(source, result_->boundary);
  }

 private:
  [[nodiscard]] bool is_paper() const { return options_.algorithm == Algorithm::paper; }

  template <std::size_t Dim>
  Tiling<Dim> order(const Source<Dim>& source, std::uint32_t* representatives = nullptr) const {
    if (!is_paper()) {
      return make_tiling(job_, source, tuning_.tiles, options_.skip_invalid, representatives);
    }
    const auto less = [](const Point<Dim>& a, const Point<Dim>& b) {
      return precedes(a, b, Dim - 1);
    };
    return make_one_tile(job_, source, +less, options_.skip_invalid, representatives);
  }

  template <std::size_t Dim>
  Tiling<Dim> first_tiling(const Source<Dim>& source, std::size_t rows) {
    job_.control().stats().culled_points = rows - source.points.size();
    job_.control().begin(Phase::order, source.points.size());
    const auto& map = result_->representatives = job_.buffer<std::uint32_t>(rows);
    if (source.rows) {
      // A shorter map is filled sooner than another thread wakes.
      constexpr std::size_t least_shared = 1 << 18;
      (rows < least_shared ? job_.serial() : job_).for_indices(rows, [&](std::size_t row) {
        map[row] = none;
      });
    }
    job_.for_indices(source.points.size(),
                     [&](std::size_t i) { map[source.row(i)] = source.row(i); });
    Tiling<Dim> tiling = order(source, map.data());
    result_->skipped_count = tiling.skipped;
    return tiling;
  }

  [[nodiscard]] Tiling<2> flattened(const Tiling<3>& tiling, Axis axis) const {
    const Sites<3> sites = tiling.storage.sites();
    const SiteBuffer<2> flat(job_, tiling.distinct);
    job_.for_each(tiling.tiles.size(), [&](std::size_t t) {
      const Tile<3>& tile = tiling.tiles[t];
      for (std::size_t i = 0; i < tile.size; ++i) {
        flat.sites().set(tile.rank + i, seen_along(axis, sites.points[tile.begin + i]),
                         sites.rows[tile.begin + i]);
      }
    });
    return order(flat.sites().source());
  }

  template <class PointAt>
  void set_polygon(const Tiling<2>& tiling, const PointAt& point_at) {
    begin_sweep(job_, tiling);
    const auto& rows = result_->boundary = convex_polygon(job_, tiling);
    job_.control().begin(Phase::result, 0);
    result_->dimension = static_cast<int>(std::min<std::size_t>(rows.size(), 3)) - 1;
    std::vector<Point3> corners(rows.size());
    std::transform(rows.begin(), rows.end(), corners.begin(), point_at);
    measure_polygon(corners, *result_);
  }

  [[nodiscard]] FacetStore swept(const Tiling<3>& tiling) const {
    begin_sweep(job_, tiling);
    return is_paper() ? sweep_whole(job_, tiling, tuning_.tiles.sweep_budget)
                      : wrap_tiles(job_, tiling, tuning_);
  }

  /// Takes the place of the sweep if the cull has finished the hull: turns its rows into sites.
  [[nodiscard]] FacetStore on_sites(FacetStore polytope, const Tiling<3>& tiling) const {
    begin_sweep(job_, tiling);
    const auto& map = result_->representatives;
    const std::uint32_t* const rows = tiling.storage.sites().rows;
    const auto for_each_site = [&](const auto& visit) {
      for (const Tile<3>& tile : tiling.tiles) {
        for (std::uint32_t i = 0; i < tile.size; ++i) visit(tile.begin + i);
      }
    };
    // A corner may be any copy of its point, and only the first is a site.
    rename_corners(polytope, [&](std::uint32_t row) { return map[row]; });
    // The duplicate map lends those rows' entries to hold their sites, and then has them back. That
    // saves a table as large.
    for_each_site([&](std::uint32_t site) { map[rows[site]] = site; });
    rename_corners(polytope, [&](std::uint32_t row) { return map[row]; });
    for_each_site([&](std::uint32_t site) { map[rows[site]] = rows[site]; });
    job_.control().advance(tiling.distinct);
    return polytope;
  }

  /// Returns the rows of the corners.
  Buffer<std::uint32_t> set_solid(const Tiling<3>& tiling, FacetStore surface) {
    const Sites<3> sites = tiling.storage.sites();
    job_.control().begin(Phase::result, 0);
    result_->dimension = 3;
    result_->store = true_surface(job_, std::move(surface), tiling,
                                  options_.merge_coplanar ? &result_->polygons : nullptr);
    for (std::uint32_t& corner : result_->polygons.corners) corner = sites.rows[corner];
    auto corners = vertices_of(job_, result_->store, sites.size);
    measure_solid(job_, sites.points, *result_);
    result_->store.publish(job_, result_->store.slots(), sites.rows);
    job_.for_indices(corners.size(), [&](std::size_t i) { corners[i] = sites.rows[corners[i]]; });
    return corners;
  }

  /// Lists the corners in ascending order, and leaves only their copies in the duplicate map.
  template <std::size_t Dim>
  Hull finish(const Source<Dim>& source, std::span<const std::uint32_t> corners) {
    const auto& map = result_->representatives;
    const std::size_t size = source.points.size();
    const auto is_vertex = job_.buffer<bool>(map.size());
    job_.for_indices(size, [&](std::size_t i) { is_vertex[source.row(i)] = false; });
    job_.for_indices(corners.size(), [&](std::size_t i) { is_vertex[corners[i]] = true; });
    job_.for_indices(size, [&](std::size_t i) {
      std::uint32_t& first = map[source.row(i)];
      if (first != none && !is_vertex[first]) first = none;
    });
    result_->vertices = indices_where(job_, size, [&](auto i) { return is_vertex[source.row(i)]; });
    if (source.rows) {
      for (std::uint32_t& vertex : result_->vertices) vertex = source.rows[vertex];
    }
    result_->stats = job_.control().finish();
    return Hull(std::move(result_));
  }

  const Job& job_;
  const Options& options_;
  const HullTuning& tuning_;
  std::shared_ptr<HullData> result_;
};

}  // namespace

Hull build_hull(const Job& job, Points3 points, const Options& options, const HullTuning& tuning) {
  return HullBuilder(job, options, tuning).build(points);
}

Hull build_hull(const Job& job, Points2 points, const Options& options, const HullTuning& tuning) {
  return HullBuilder(job, options, tuning).build(points);
}

}  // namespace naw::detail
