#include "floor.hpp"

#include <memory>

#include "order/tiling.hpp"
#include "peers/peers.hpp"
#include "service/engine_state.hpp"

namespace naw::bench {
namespace {

/// A point has two triangles, each with its corners and its neighbours.
using PointsShare = std::array<Triangle, 4>;

Output sort_and_write(const detail::EngineState& engine, const PointSet& points) {
  const std::size_t size = points.size();
  detail::run_job(engine.shared, {}, size, [&](const detail::Job& job) {
    const auto representatives = job.buffer<std::uint32_t>(size);
    job.for_indices(
        size, [&](std::size_t i) { representatives.data()[i] = static_cast<std::uint32_t>(i); });
    const auto tiling =
        detail::make_tiling<2>(job, {points.xy()}, {}, false, representatives.data());
    const auto result = job.buffer<PointsShare>(tiling.distinct);
    job.touch(result.span());
    job.for_indices(tiling.distinct, [shares = result.data()](std::size_t i) {
      const auto id = static_cast<std::uint32_t>(i);
      shares[i].fill({id, id, id});
    });
  });
  return {};
}

}  // namespace

Contender floor_row(unsigned threads) {
  const EngineOptions options{.threads = threads};
  const auto prepare = [options](std::size_t size) -> Call {
    if (size >= new_engine_size) {
      return [=](const PointSet& set) { return sort_and_write(detail::EngineState(options), set); };
    }
    return [kept = std::make_shared<detail::EngineState>(options)](const PointSet& set) {
      return sort_and_write(*kept, set);
    };
  };
  return {.id = "floor-" + std::to_string(threads),
          .label = with_threads("Floor", threads),
          .about = {},
          .prepare = prepare,
          .threads = threads,
          .has_result = false};
}

}  // namespace naw::bench
