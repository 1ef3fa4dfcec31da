// A large set first loses the points in columns inside the hull of a sample. Then each round cuts
// the rows into parts, and sifts each part by a polytope of its own: what is no corner of a part is
// no corner of the whole. In the plane, one fence does it all.
#include "hull/cull.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "hull/columns.hpp"
#include "hull/faces.hpp"
#include "hull/fence.hpp"
#include "hull/polytope.hpp"
#include "hull/slices.hpp"
#include "hull/solid.hpp"
#include "hull/surface.hpp"
#include "order/sample.hpp"

namespace naw::detail {
namespace {

// The sample and the grid's side go as the root of the points, which balances what they cost
// against what they leave.
constexpr double samples_per_root = 5;
constexpr double side_per_root = 0.2;
constexpr std::size_t least_side = 10;
constexpr std::size_t most_side = 512;

// A vertex costs about as much as sweeping two or three points, or as sifting a few dozen again.
constexpr std::uint32_t least_outside_last = 3;
constexpr std::uint32_t least_outside_earlier = 24;
// Later rounds have a larger share of corners, and need larger parts to drop as much.
constexpr std::size_t part_growth = 4;
constexpr std::size_t largest_part = std::size_t{1} << 18;
static_assert(2 * largest_part <= most_sifted);

using Places = std::vector<std::uint32_t>;

std::size_t per_root(double factor, std::size_t points) {
  return static_cast<std::size_t>(factor * std::sqrt(static_cast<double>(points)));
}

template <std::size_t Dim>
std::vector<Point<Dim>> sample_of(const Points<Dim>& points) {
  std::vector<Point<Dim>> sample(
      std::min(points.size(), 4 + per_root(samples_per_root, points.size())));
  sample.resize(draw_sample<Dim>(points, sample));
  return sample;
}

template <std::size_t Dim>
Points<Dim> rows_between(const Points<Dim>& points, std::size_t begin, std::size_t end) {
  const void* const first = static_cast<const char*>(points.data()) + begin * points.stride();
  if (points.is_float()) return {static_cast<const float*>(first), end - begin, points.stride()};
  return {static_cast<const double*>(first), end - begin, points.stride()};
}

/// The parts end to end. `starts` has the place of each, and then their total.
template <std::size_t Dim>
SiteBuffer<Dim> joined(const Job& job, const std::vector<SiteBuffer<Dim>>& parts,
                       const std::vector<std::size_t>& starts) {
  SiteBuffer<Dim> all(job, starts.back());
  (starts.back() < Job::chunk ? job.serial() : job).for_each(parts.size(), [&](std::size_t i) {
    const Sites<Dim> part = parts[i].sites();
    std::copy_n(part.points, part.size, all.sites().points + starts[i]);
    std::copy_n(part.rows, part.size, all.sites().rows + starts[i]);
  });
  return all;
}

/// Cuts `source` into parts, and narrows it to the places in each that choose(part) gives, unless
/// too few go to be worth a copy.
template <std::size_t Dim, class Choose>
void keep_chosen(const Job& job, Source<Dim>& source, SiteBuffer<Dim>& storage, std::size_t parts,
                 const Choose& choose) {
  const std::size_t size = source.points.size();
  const auto begin = [&](std::size_t i) { return i * size / parts; };
  const auto is_worth_it = [size](std::size_t count) { return 32 * count < 31 * size; };
  std::vector<SiteBuffer<Dim>> kept(parts);
  std::vector<std::size_t> starts(parts + 1);
  // Each part is copied from while it is still in the cache.
  job.for_each(parts, [&](std::size_t i) {
    const std::size_t first = begin(i);
    const Places places = choose(rows_between(source.points, first, begin(i + 1)));
    starts[i + 1] = places.size();
    if (!is_worth_it(places.size())) return;
    kept[i] = SiteBuffer<Dim>(job, places.size());
    const Sites<Dim> sites = kept[i].sites();
    const Source<Dim> from = source;
    for (std::size_t j = 0; j < places.size(); ++j) {
      sites.set(j, from.points[first + places[j]], from.row(first + places[j]));
    }
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  if (!is_worth_it(starts.back())) return;
  storage = parts == 1 ? std::move(kept[0]) : joined(job, kept, starts);
  source = storage.sites().source();
}

/// A pass is worth its time if it would drop a quarter of a probe.
bool pays(const Columns& columns, const Points3& points, Isa isa) {
  std::array<Point3, Columns::batch / 2> probe;
  std::array<std::uint32_t, Columns::batch> found;
  const std::size_t size = draw_sample<3>(points, probe);
  return 4 * columns.find_uncovered(isa, {probe[0].data(), size}, 0, size, found.data()) < 3 * size;
}

Places uncovered(const Columns& columns, const Points3& points, Isa isa) {
  std::array<std::uint32_t, Columns::batch> found;
  Places places;
  places.reserve(points.size() / 4);
  for (std::size_t first = 0; first < points.size(); first += Columns::batch) {
    const std::size_t last = std::min(points.size(), first + Columns::batch);
    const std::size_t count = columns.find_uncovered(isa, points, first, last, found.data());
    places.insert(places.end(), found.data(), found.data() + count);
  }
  return places;
}

/// Sifts all of `source` with one polytope, and returns that if it is the hull.
FacetStore sift_whole(const Job& job, Source<3>& source, SiteBuffer<3>& storage) {
  FacetStore hull;
  keep_chosen(job, source, storage, 1, [&](const Points3& all) {
    Places places = sift(job, all, least_outside_last, &hull);
    rename_corners(hull, [&](std::uint32_t place) { return source.row(place); });
    return places;
  });
  return hull;
}

/// Returns the last polytope if it is the hull, with rows for its corners.
FacetStore cull_by_polytopes(const Job& job, const HullTuning& tuning, Source<3>& source,
                             SiteBuffer<3>& storage) {
  for (std::size_t part_size = tuning.first_part; source.points.size() >= tuning.least_culled;
       part_size = std::min(part_size * part_growth, largest_part)) {
    const std::size_t before = source.points.size();
    const std::size_t parts = before / part_size;
    if (parts <= 1) return sift_whole(job, source, storage);
    keep_chosen(job, source, storage, parts,
                [&](const Points3& part) { return sift(job, part, least_outside_earlier); });
    if (8 * source.points.size() > 7 * before) break;
  }
  return {};
}

/// The hull of a sample, whose corners are places in it. It has no facets if the sample is flat.
FacetStore hull_of_sample(const Job& job, const HullTuning& tuning, const Points3& sample) {
  Source<3> outer{sample};
  SiteBuffer<3> storage;
  FacetStore hull = cull_by_polytopes(job, tuning, outer, storage);
  if (hull.slots() != 0) return hull;
  auto tiling = make_tiling(job, outer, tuning.tiles, false, nullptr);
  thin_slices(job, tiling);
  if (Span3(tiling).basis.size() < 4) return {};
  hull = true_surface(job, wrap_tiles(job, tiling, tuning), tiling, nullptr);
  rename_corners(hull, [&](std::uint32_t site) { return tiling.storage.sites().rows[site]; });
  return hull;
}

/// False if nearly all of the sample are corners. The same then goes for the rest.
bool cull_by_columns(const Job& job, const HullTuning& tuning, Source<3>& source,
                     SiteBuffer<3>& storage) {
  const std::vector<Point3> sample = sample_of(source.points);
  const FacetStore surface = hull_of_sample(job, tuning, sample);
  if (surface.slots() == 0) return true;
  const std::size_t corners = surface.slots() / 2 + 2;
  if (10 * corners > 9 * sample.size()) return false;

  const std::size_t size = source.points.size();
  const std::size_t side = std::clamp(per_root(side_per_root, size), least_side, most_side);
  const Columns columns(job, surface, sample.data(), side);
  if (pays(columns, source.points, job.isa())) {
    keep_chosen(job, source, storage, Job::chunk_count(size),
                [&](const Points3& part) { return uncovered(columns, part, job.isa()); });
  }
  return true;
}

}  // namespace

Source<3> cull(const Job& job, const Points3& points, const HullTuning& tuning,
               SiteBuffer<3>& storage, FacetStore* hull) {
  Source<3> source{points};
  if (points.size() < tuning.least_for_columns || cull_by_columns(job, tuning, source, storage)) {
    FacetStore polytope = cull_by_polytopes(job, tuning, source, storage);
    if (hull) *hull = std::move(polytope);
  }
  return source;
}

Source<2> cull(const Job& job, const Points2& points, const HullTuning& tuning,
               SiteBuffer<2>& storage) {
  Source<2> source{points};
  if (points.size() < tuning.least_fenced) return source;
  const std::vector<Point2> sample = sample_of(points);
  const Fence fence(sample);
  if (4 * fence.outside(job.isa(), sample).size() < 3 * sample.size()) {
    keep_chosen(job, source, storage, Job::chunk_count(points.size()),
                [&](const Points2& part) { return fence.outside(job.isa(), part); });
  }
  return source;
}

}  // namespace naw::detail
