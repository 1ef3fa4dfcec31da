// Each round fits columns inside the hull of a sample, and drops the points in them. The next round
// samples the survivors, which lie nearer the surface, and turns the columns another way.
#include "hull/cull.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "hull/columns.hpp"
#include "hull/faces.hpp"
#include "hull/slices.hpp"
#include "hull/surface.hpp"
#include "order/sample.hpp"

namespace naw::detail {
namespace {

// The sample and the grid's side go as the root of the points, which balances what they cost
// against what they leave.
constexpr double samples_per_root = 3;
constexpr double side_per_root = 0.27;
constexpr std::size_t least_side = 10;
constexpr std::size_t most_side = 512;

std::size_t per_root(double factor, std::size_t points) {
  return static_cast<std::size_t>(factor * std::sqrt(static_cast<double>(points)));
}

/// A pass is worth its time if it would drop a sixteenth of a probe.
bool pays(const Columns& columns, const Points3& points, Isa isa) {
  std::array<Point3, Columns::batch / 2> probe;
  std::array<std::uint32_t, Columns::batch> found;
  const std::size_t size = draw_sample<3>(points, probe);
  return 16 * columns.find_uncovered(isa, {probe[0].data(), size}, 0, size, found.data()) <
         15 * size;
}

SiteBuffer<3> survivors(const Job& job, const Source<3>& source, const Columns& columns) {
  const std::size_t size = source.points.size();
  std::vector<std::vector<std::uint32_t>> kept(Job::chunk_count(size));
  job.for_chunks(size, [&](std::size_t begin, std::size_t end) {
    std::array<std::uint32_t, Columns::batch> found;
    std::vector<std::uint32_t> ids;
    for (std::size_t first = begin; first < end; first += Columns::batch) {
      const std::size_t last = std::min(end, first + Columns::batch);
      const std::size_t count =
          columns.find_uncovered(job.isa(), source.points, first, last, found.data());
      ids.insert(ids.end(), found.data(), found.data() + count);
    }
    kept[begin / Job::chunk] = std::move(ids);
  });

  std::vector<std::size_t> starts(kept.size() + 1);
  for (std::size_t c = 0; c < kept.size(); ++c) starts[c + 1] = starts[c] + kept[c].size();
  SiteBuffer<3> storage(job, starts.back());
  job.for_each(kept.size(), [&, sites = storage.sites()](std::size_t c) {
    std::size_t place = starts[c];
    for (const std::uint32_t i : kept[c]) sites.set(place++, source.points[i], source.row(i));
  });
  return storage;
}

}  // namespace

Source<3> cull(const Job& job, const Points3& points, const HullTuning& tuning,
               SiteBuffer<3>& storage) {
  Source<3> source{points};
  std::vector<Point3> sample;  // starts each round as the last round's corners
  int misses = 0;
  for (Axis up = 2; misses < 3 && source.points.size() >= tuning.least_culled; up = (up + 1) % 3) {
    const std::size_t size = source.points.size();
    const std::size_t known = sample.size();
    sample.resize(known + std::min(size, 4 + per_root(samples_per_root, size)));
    const std::size_t drawn = draw_sample(source.points, std::span(sample).subspan(known));
    sample.resize(known + drawn);

    auto tiling = make_tiling<3>(job, {sample}, tuning.tiles, false, nullptr);
    thin_slices(job, tiling);
    if (Span3(tiling).basis.size() < 4) break;
    const Sites<3> sites = tiling.storage.sites();
    const FacetStore surface = true_surface(job, wrap_tiles(job, tiling, tuning.tiles.sweep_budget),
                                            sites.points, nullptr);
    const auto corners = vertices_of(job, surface, sites.size);
    // If nearly all of the first sample are corners, the same goes for the rest.
    if (known == 0 && 10 * corners.size() > 9 * drawn) break;

    const std::size_t side = std::clamp(per_root(side_per_root, size), least_side, most_side);
    const Columns columns(job, surface, sites.points, up, side);
    if (pays(columns, source.points, job.isa())) {
      storage = survivors(job, source, columns);
      source = storage.sites().source();
    }
    // A round misses if it drops less than it cost. At first, the columns may just point badly.
    const std::size_t dropped = size - source.points.size();
    if (dropped < std::max(4 * sample.size(), size / 6)) misses += size == points.size() ? 1 : 3;

    sample.clear();
    for (const std::uint32_t v : corners) sample.push_back(sites.points[v]);
  }
  return source;
}

}  // namespace naw::detail
