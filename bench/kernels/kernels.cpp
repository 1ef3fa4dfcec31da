// The kernels one at a time, on one thread. An item is a test or a point.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <vector>

#include "delaunay/merge.hpp"
#include "delaunay/sweep.hpp"
#include "order/tiling.hpp"
#include "predicates/box_filter.hpp"
#include "predicates/stages.hpp"
#include "shapes.hpp"

namespace naw::detail {
namespace {

// Too many for the branch predictor to learn.
constexpr std::size_t sample_size = 200'000;

std::vector<Point2> uniform_points() {
  std::vector<Point2> points;
  for (const auto& [x, y, z] : shapes::find("uniform").generate(sample_size, 1)) {
    points.push_back({x, y});
  }
  return points;
}

template <class Body>
void per_point(benchmark::State& state, const Body& body) {
  for ([[maybe_unused]] const auto round : state) body();
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(sample_size));
}

template <class Predicate>
void incircle_stage(benchmark::State& state, Predicate predicate) {
  const auto p = uniform_points();
  per_point(state, [&] {
    for (std::size_t i = 3; i < sample_size; ++i) {
      benchmark::DoNotOptimize(predicate(p[i - 3], p[i - 2], p[i - 1], p[i]));
    }
  });
}
BENCHMARK_CAPTURE(incircle_stage, box_filter,
                  [filter = PlaneFilter({{-250, -250}, {250, 250}})](const auto&... p) {
                    return filter.in_circle(p...);
                  });
BENCHMARK_CAPTURE(incircle_stage, filtered, filtered::incircle);
BENCHMARK_CAPTURE(incircle_stage, fixed_point, fixed_point::incircle);
BENCHMARK_CAPTURE(incircle_stage, big_integer, big_integer::incircle);
BENCHMARK_CAPTURE(incircle_stage, tie, [](const Point2& a, const Point2& b, auto&&...) {
  return perturbed_incircle(a, {a[0], b[1]}, b, {b[0], a[1]});
});

struct Tiled {
  Resources resources{nullptr, std::make_shared<Pool>(std::make_shared<Allowance>(1 << 30))};
  Options options;
  Control control{options};
  Job job{resources, control, false};
  std::vector<Point2> points = uniform_points();
  Tiling<2> tiling = tile();
  Buffer<Triangle> facets = job.buffer<Triangle>(4 * sample_size);
  PlaneMesh mesh{{facets.data(), facets.data() + 2 * sample_size}, tiling.storage.sites().points};

  [[nodiscard]] Tiling<2> tile() const { return make_tiling<2>(job, {points}, {}, false, nullptr); }

  void sweep_all(std::size_t abreast) const {
    for (std::span<const Tile<2>> rest = tiling.tiles; !rest.empty();) {
      const auto group = rest.first(std::min(abreast, rest.size()));
      sweep(job, mesh, group, sample_size);
      rest = rest.subspan(group.size());
    }
  }
};

void sort_into_tiles(benchmark::State& state) {
  const Tiled input;
  per_point(state, [&] { benchmark::DoNotOptimize(input.tile()); });
}
BENCHMARK(sort_into_tiles);

void sort_by_the_standard_library(benchmark::State& state) {
  const auto points = uniform_points();
  per_point(state, [&] {
    auto copy = points;
    std::sort(copy.begin(), copy.end());
    benchmark::DoNotOptimize(copy);
  });
}
BENCHMARK(sort_by_the_standard_library);

void sweep_tiles(benchmark::State& state) {
  const Tiled input;
  per_point(state, [&] { input.sweep_all(state.range(0)); });
}
BENCHMARK(sweep_tiles)->ArgName("abreast")->Arg(1)->Arg(3)->Arg(12);

/// Each group of tiles is swept, and then its seams are timed while it is in cache.
template <class MergeAll>
void merge_seams(benchmark::State& state, MergeAll merge_all) {
  using Clock = std::chrono::steady_clock;
  const Tiled input;
  per_point(state, [&] {
    std::chrono::duration<double> merging{};
    const auto one_group = [&](std::span<const Tile<2>> group) {
      sweep(input.job, input.mesh, group, sample_size);
      const auto start = Clock::now();
      const Piece whole = merge_all(input, group);
      merging += Clock::now() - start;
      return whole;
    };
    fold_subtrees<2>(
        input.job, input.tiling.tiles, [](auto tiles) { return tiles.size() <= 20; }, one_group,
        [](const Piece& left, auto&&...) { return left; });
    state.SetIterationTime(merging.count());
  });
}

Piece whole_tile(const Tile<2>& tile) { return swept_piece(tile, tile.size); }

Piece merge_one_at_a_time(const Tiled& input, std::span<const Tile<2>> tiles) {
  return fold_tiles<2>(input.job, tiles, whole_tile, [&](const auto&... pieces_and_axis) {
    return merge(input.job.isa(), input.mesh, pieces_and_axis...);
  });
}
BENCHMARK_CAPTURE(merge_seams, one_at_a_time, merge_one_at_a_time)->UseManualTime();

Piece merge_abreast(const Tiled& input, std::span<const Tile<2>> tiles) {
  std::array<Link, most_tiles_abreast> row;
  std::ranges::transform(tiles, row.begin(),
                         [](const Tile<2>& tile) { return Link{whole_tile(tile), tile.seam}; });
  return merge_row(input.job.isa(), input.mesh, std::span(row).first(tiles.size()));
}
BENCHMARK_CAPTURE(merge_seams, abreast, merge_abreast)->UseManualTime();

}  // namespace
}  // namespace naw::detail
