// A large set first loses the points in columns inside the hull of a sample. Then each round cuts
// the rows into parts, and sifts each part by a polytope of its own: what is no corner of a part is
// no corner of the whole. In the plane, one fence does it all.
#include "hull/cull.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "hull/columns.hpp"
#include "hull/faces.hpp"
#include "hull/fence.hpp"
#include "hull/polytope.hpp"
#include "hull/slices.hpp"
#include "hull/surface.hpp"
#include "order/sample.hpp"

namespace naw::detail {
namespace {

// The sample and the grid's side go as the root of the points, which balances what they cost
// against what they leave.
constexpr double samples_per_root = 3;
constexpr double side_per_root = 0.22;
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

/// Cuts `source` into parts, and narrows it to the places in each that choose(part) gives, unless
/// too few go to be worth a copy.
template <std::size_t Dim, class Choose>
void keep_chosen(const Job& job, Source<Dim>& source, SiteBuffer<Dim>& storage, std::size_t parts,
                 const Choose& choose) {
  const std::size_t size = source.points.size();
  const auto begin = [&](std::size_t i) { return i * size / parts; };
  std::vector<Places> kept(parts);
  job.for_each(parts, [&](std::size_t i) {
    kept[i] = choose(rows_between(source.points, begin(i), begin(i + 1)));
  });

  std::vector<std::size_t> starts(parts + 1);
  for (std::size_t i = 0; i < parts; ++i) starts[i + 1] = starts[i] + kept[i].size();
  if (32 * starts.back() >= 31 * size) return;
  SiteBuffer<Dim> survivors(job, starts.back());
  job.for_each(parts, [&, sites = survivors.sites()](std::size_t i) {
    const std::size_t first = begin(i);
    std::size_t place = starts[i];
    for (const std::uint32_t offset : kept[i]) {
      sites.set(place++, source.points[first + offset], source.row(first + offset));
    }
  });
  storage = std::move(survivors);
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
  for (std::size_t first = 0; first < points.size(); first += Columns::batch) {
    const std::size_t last = std::min(points.size(), first + Columns::batch);
    const std::size_t count = columns.find_uncovered(isa, points, first, last, found.data());
    places.insert(places.end(), found.data(), found.data() + count);
  }
  return places;
}

void cull_by_polytopes(const Job& job, const HullTuning& tuning, Source<3>& source,
                       SiteBuffer<3>& storage) {
  for (std::size_t part_size = tuning.first_part; source.points.size() >= tuning.least_culled;
       part_size = std::min(part_size * part_growth, largest_part)) {
    const std::size_t before = source.points.size();
    const std::size_t parts = std::max<std::size_t>(1, before / part_size);
    const std::uint32_t least_outside = parts == 1 ? least_outside_last : least_outside_earlier;
    keep_chosen(job, source, storage, parts,
                [&](const Points3& part) { return sift(job, part, least_outside); });
    if (parts == 1 || 8 * source.points.size() > 7 * before) return;
  }
}

/// False if nearly all of the sample are corners. The same then goes for the rest.
bool cull_by_columns(const Job& job, const HullTuning& tuning, Source<3>& source,
                     SiteBuffer<3>& storage) {
  const std::vector<Point3> sample = sample_of(source.points);
  Source<3> outer{sample};
  SiteBuffer<3> outer_storage;
  cull_by_polytopes(job, tuning, outer, outer_storage);
  auto tiling = make_tiling(job, outer, tuning.tiles, false, nullptr);
  thin_slices(job, tiling);
  if (Span3(tiling).basis.size() < 4) return true;
  const FacetStore surface = true_surface(job, wrap_tiles(job, tiling, tuning), tiling, nullptr);
  const std::size_t corners = surface.slots() / 2 + 2;
  if (10 * corners > 9 * sample.size()) return false;

  const std::size_t size = source.points.size();
  const std::size_t side = std::clamp(per_root(side_per_root, size), least_side, most_side);
  const Columns columns(job, surface, tiling.storage.sites().points, side);
  if (pays(columns, source.points, job.isa())) {
    keep_chosen(job, source, storage, Job::chunk_count(size),
                [&](const Points3& part) { return uncovered(columns, part, job.isa()); });
  }
  return true;
}

}  // namespace

Source<3> cull(const Job& job, const Points3& points, const HullTuning& tuning,
               SiteBuffer<3>& storage) {
  Source<3> source{points};
  if (points.size() < tuning.least_for_columns || cull_by_columns(job, tuning, source, storage)) {
    cull_by_polytopes(job, tuning, source, storage);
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
