#include <naw/engine.hpp>

#include <string>

#include "service/async.hpp"
#include "service/batch.hpp"

namespace naw {
namespace {

using detail::translating_bad_alloc;

// TBB sets up a slot for each thread, so a wild value would take all memory.
constexpr unsigned most_threads = 4096;

template <class T, std::size_t Dim>
auto run_batch(const detail::EngineState& engine, std::span<const Points<Dim>> sets,
               const Options& options) {
  return translating_bad_alloc([&] { return detail::Batch<T, Dim>(engine, sets, options).run(); });
}

template <class T, std::size_t Dim>
auto run_later(detail::EngineState& engine, SharedPoints<Dim> set, const Options& options) {
  return translating_bad_alloc([&] {
    return detail::submit(engine.queue, detail::work_on<T>(engine, std::move(set), options));
  });
}

template <class T, std::size_t Dim>
void run_stream(detail::EngineState& engine, const StreamSource<Dim>& source,
                const StreamSink<Dim, T>& sink, const Options& options, std::size_t in_flight) {
  translating_bad_alloc([&] {
    if (!source || !sink) throw Error(ErrorCode::invalid_argument, "the source or sink is empty");
    detail::stream<T>(engine, source, sink, options, in_flight);
  });
}

}  // namespace

struct Engine::State : detail::EngineState {
  using EngineState::EngineState;
};

Engine::Engine(const EngineOptions& options) {
  translating_bad_alloc([&] {
    if (options.threads > most_threads) {
      throw Error(ErrorCode::invalid_argument, std::to_string(options.threads) +
                                                   " threads are more than the limit of " +
                                                   std::to_string(most_threads));
    }
    state_ = std::make_unique<State>(options);
  });
}

Engine::Engine(Engine&&) noexcept = default;
Engine& Engine::operator=(Engine&&) noexcept = default;
Engine::~Engine() = default;

unsigned Engine::threads() const noexcept { return state_->arena.threads(); }
void Engine::release_memory() const noexcept { state_->release(); }

void Engine::execute(const std::function<void()>& work) const {
  if (!work) throw Error(ErrorCode::invalid_argument, "the work is empty");
  state_->execute(work);
}

std::size_t Engine::retained_bytes() const noexcept {
  std::size_t bytes = state_->shared.pool->retained();
  for (const detail::Resources& lane : state_->lanes) bytes += lane.pool->retained();
  return bytes;
}

Triangulation Engine::delaunay(Points2 points, const Options& options) const {
  return detail::compute<Triangulation>(state_->shared, points, options);
}

ConstrainedTriangulation Engine::constrained_delaunay(Points2 points,
                                                      std::span<const Segment> segments,
                                                      const Options& options) const {
  return detail::compute_constrained(state_->shared, points, segments, options);
}

Hull Engine::convex_hull(Points3 points, const Options& options) const {
  return detail::compute<Hull>(state_->shared, points, options);
}

Hull Engine::convex_hull(Points2 points, const Options& options) const {
  return detail::compute<Hull>(state_->shared, points, options);
}

Simplification Engine::simplify(Points3 points, double tolerance, const Options& options) const {
  return simplify(points, tolerance, HeightRule::first, options);
}

Simplification Engine::simplify(Points3 points, double tolerance, HeightRule rule,
                                const Options& options) const {
  return detail::compute_simplified(state_->shared, points, tolerance, rule, options);
}

std::vector<Result<Triangulation>> Engine::delaunay_batch(std::span<const Points2> sets,
                                                          const Options& options) const {
  return run_batch<Triangulation>(*state_, sets, options);
}

std::vector<Result<Hull>> Engine::convex_hull_batch(std::span<const Points3> sets,
                                                    const Options& options) const {
  return run_batch<Hull>(*state_, sets, options);
}

std::vector<Result<Hull>> Engine::convex_hull_batch(std::span<const Points2> sets,
                                                    const Options& options) const {
  return run_batch<Hull>(*state_, sets, options);
}

std::future<Triangulation> Engine::submit_delaunay(SharedPoints2 points,
                                                   const Options& options) const {
  return run_later<Triangulation>(*state_, std::move(points), options);
}

std::future<Hull> Engine::submit_convex_hull(SharedPoints3 points, const Options& options) const {
  return run_later<Hull>(*state_, std::move(points), options);
}

std::future<Hull> Engine::submit_convex_hull(SharedPoints2 points, const Options& options) const {
  return run_later<Hull>(*state_, std::move(points), options);
}

void Engine::delaunay_stream(const StreamSource<2>& source,
                             const StreamSink<2, Triangulation>& sink, const Options& options,
                             std::size_t in_flight) const {
  run_stream<Triangulation, 2>(*state_, source, sink, options, in_flight);
}

void Engine::convex_hull_stream(const StreamSource<3>& source, const StreamSink<3, Hull>& sink,
                                const Options& options, std::size_t in_flight) const {
  run_stream<Hull, 3>(*state_, source, sink, options, in_flight);
}

}  // namespace naw
