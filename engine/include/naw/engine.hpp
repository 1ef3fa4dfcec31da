#pragma once

#include <memory>

#include <naw/export.h>
#include <naw/hull.hpp>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/triangulation.hpp>

namespace naw {

/// Settings for an engine. Name the fields that you set: later releases add more at the end.
struct EngineOptions {
  /// The most threads that work for this engine at once; 0 means one for each core.
  unsigned threads = 0;
};

/// Owns a set of threads and a memory pool that later calls reuse. Any number of threads may call
/// one engine at once.
class NAW_API Engine {
 public:
  explicit Engine(const EngineOptions& options = {});
  Engine(Engine&&) noexcept;
  Engine& operator=(Engine&&) noexcept;
  ~Engine();

  [[nodiscard]] unsigned threads() const noexcept;

  [[nodiscard]] Triangulation delaunay(Points2 points, const Options& options = {}) const;
  [[nodiscard]] Hull convex_hull(Points3 points, const Options& options = {}) const;
  [[nodiscard]] Hull convex_hull(Points2 points, const Options& options = {}) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace naw
