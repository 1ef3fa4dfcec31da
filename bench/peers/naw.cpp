// naw-driver compiles this against earlier commits too, so it uses only release 0.1's API.
#include <memory>
#include <string>

#include <naw/naw.hpp>

#include "peers.hpp"

namespace naw::bench {
namespace {

Call on_one_engine(Task task, unsigned threads, const Options& options) {
  return [=, engine = std::make_shared<Engine>(EngineOptions{.threads = threads})](
             const PointSet& points) { return task(*engine, points, options); };
}

Call on_new_engines(Task task, unsigned threads, const Options& options) {
  return
      [=](const PointSet& points) { return task(Engine({.threads = threads}), points, options); };
}

auto engines_by_size(Task task, unsigned threads, const Options& options) {
  return [=](std::size_t size) {
    return (size < new_engine_size ? on_one_engine : on_new_engines)(task, threads, options);
  };
}

}  // namespace

Output delaunay_task(const Engine& engine, const PointSet& points, const Options& options) {
  return engine.delaunay(points.xy(), options);
}

Output hull_task(const Engine& engine, const PointSet& points, const Options& options) {
  return engine.convex_hull(points.xyz(), options);
}

Contender naw_tiled(Task task, unsigned threads) {
  return {.id = "naw-" + std::to_string(threads),
          .label = with_threads("NAW", threads),
          .about = {},
          .prepare = engines_by_size(task, threads, {}),
          .threads = threads};
}

Contender naw_reused(Task task, unsigned threads) {
  Contender row = naw_tiled(task, threads);
  row.id += "-reused";
  row.label += ", reused";
  row.prepare = [=](std::size_t) { return on_one_engine(task, threads, {}); };
  row.least_size = new_engine_size;
  return row;
}

Contender naw_paper(Task task) {
  return {.id = "naw-paper",
          .label = "NAW, paper",
          .about = {},
          .prepare = engines_by_size(task, 1, {.algorithm = Algorithm::paper}),
          .threads = 1,
          .may_time_out = true};
}

}  // namespace naw::bench
