#include <memory>
#include <string>

#include <naw/naw.hpp>

#include "peers.hpp"

namespace naw::bench {
namespace {

Call on_one_engine(unsigned threads) {
  return [engine = std::make_shared<Engine>(EngineOptions{.threads = threads})](
             const PointSet& points) -> Output { return engine->delaunay(points.xy()); };
}

Call on_new_engines(unsigned threads) {
  return [threads](const PointSet& points) -> Output {
    return Engine({.threads = threads}).delaunay(points.xy());
  };
}

}  // namespace

Contender naw_delaunay(unsigned threads) {
  const std::string count = std::to_string(threads);
  return {.id = "naw-" + count,
          .label = "NAW, " + count + (threads == 1 ? " thread" : " threads"),
          .about = {},
          .prepare =
              [threads](std::size_t size) {
                return size < new_engine_size ? on_one_engine(threads) : on_new_engines(threads);
              },
          .threads = threads};
}

Contender naw_delaunay_reused(unsigned threads) {
  Contender row = naw_delaunay(threads);
  row.id += "-reused";
  row.label += ", reused";
  row.prepare = [threads](std::size_t) { return on_one_engine(threads); };
  row.least_size = new_engine_size;
  return row;
}

}  // namespace naw::bench
