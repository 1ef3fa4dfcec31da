#include <naw/naw.hpp>

#include <string>

#include "delaunay/triangulate.hpp"
#include "hull/convex_hull.hpp"
#include "hull/lifted.hpp"
#include "order/validate.hpp"
#include "runtime/job.hpp"

namespace naw {
namespace {

constexpr std::size_t retained_bytes = std::size_t{256} << 20;
// TBB sets up a slot for each thread, so a wild value would take all memory.
constexpr unsigned most_threads = 4096;

Triangulation run_delaunay(const detail::Resources& resources, Points2 points,
                           const Options& options) {
  detail::validate_view(points);
  Triangulation mesh;
  detail::run_job(resources, points.size(), [&](const detail::Job& job) {
    mesh = options.algorithm == Algorithm::paper ? detail::triangulate_lifted(job, points, options)
                                                 : detail::triangulate(job, points, options);
  });
  return mesh;
}

template <std::size_t Dim>
Hull run_hull(const detail::Resources& resources, Points<Dim> points, const Options& options) {
  detail::validate_view(points);
  Hull hull;
  detail::run_job(resources, points.size(),
                  [&](const detail::Job& job) { hull = detail::build_hull(job, points, options); });
  return hull;
}

}  // namespace

Triangulation delaunay(Points2 points, const Options& options) {
  return run_delaunay({}, points, options);
}

Hull convex_hull(Points3 points, const Options& options) { return run_hull({}, points, options); }
Hull convex_hull(Points2 points, const Options& options) { return run_hull({}, points, options); }

struct Engine::State {
  detail::Arena arena;
  detail::Resources resources{&arena, std::make_shared<detail::Pool>(retained_bytes)};

  explicit State(unsigned threads) : arena(threads) {}
  // Results keep the pool alive, but nobody is left to reuse their memory.
  ~State() { resources.pool->close(); }
};

Engine::Engine(const EngineOptions& options) {
  if (options.threads > most_threads) {
    throw Error(ErrorCode::invalid_argument, std::to_string(options.threads) +
                                                 " threads are more than the limit of " +
                                                 std::to_string(most_threads));
  }
  state_ = std::make_unique<State>(options.threads);
}

Engine::Engine(Engine&&) noexcept = default;
Engine& Engine::operator=(Engine&&) noexcept = default;
Engine::~Engine() = default;

unsigned Engine::threads() const noexcept { return state_->arena.threads(); }

Triangulation Engine::delaunay(Points2 points, const Options& options) const {
  return run_delaunay(state_->resources, points, options);
}

Hull Engine::convex_hull(Points3 points, const Options& options) const {
  return run_hull(state_->resources, points, options);
}

Hull Engine::convex_hull(Points2 points, const Options& options) const {
  return run_hull(state_->resources, points, options);
}

std::string_view version() noexcept { return NAW_VERSION; }

}  // namespace naw
