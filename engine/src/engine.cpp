#include <naw/naw.hpp>

#include <string>

#include "delaunay/triangulate.hpp"
#include "runtime/job.hpp"

namespace naw {
namespace {

constexpr std::size_t retained_bytes = std::size_t{256} << 20;
// TBB sets up a slot for each thread, so a wild value would take all memory.
constexpr unsigned most_threads = 4096;

}  // namespace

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
  return detail::triangulate(state_->resources, points, options);
}

std::string_view version() noexcept { return NAW_VERSION; }

}  // namespace naw
