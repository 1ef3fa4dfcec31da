#pragma once

#include <cstddef>
#include <functional>
#include <future>
#include <memory>
#include <span>
#include <vector>

#include <naw/export.h>
#include <naw/batch.hpp>
#include <naw/constrained.hpp>
#include <naw/hull.hpp>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/simplify.hpp>
#include <naw/triangulation.hpp>

namespace naw {

/// Settings for an engine. Name the fields that you set: later releases add more at the end.
struct EngineOptions {
  /// The most threads that share the engine's parallel work; 0 means one for each core, within a
  /// container's CPU quota. Serial work (a small set, or any set if this is 1) runs on the thread
  /// that asks for it.
  unsigned threads = 0;
  /// The most idle memory, in bytes, that the engine keeps for later calls.
  std::size_t retain_limit = std::size_t{256} << 20;
};

/// Owns a thread limit and memory pools that later calls reuse. Any number of threads and TBB tasks
/// may call one engine at once. A moved-from engine may only be assigned to or destroyed.
class NAW_API Engine {
 public:
  explicit Engine(const EngineOptions& options = {});
  Engine(Engine&&) noexcept;
  Engine& operator=(Engine&&) noexcept;
  /// Waits for all submitted work.
  ~Engine();

  [[nodiscard]] unsigned threads() const noexcept;
  /// The idle memory now kept.
  [[nodiscard]] std::size_t retained_bytes() const noexcept;
  /// Returns that to the system.
  void release_memory() const noexcept;

  /// Runs `work` in the engine's arena and waits for it, so that the free functions which it calls,
  /// such as the queries and naw::io's, keep to the thread limit and use the pool. It takes one of
  /// the threads, and may call the engine, but must not wait for a future or a stream. What it
  /// throws comes out of the call.
  void execute(const std::function<void()>& work) const;

  [[nodiscard]] Triangulation delaunay(Points2 points, const Options& options = {}) const;
  [[nodiscard]] ConstrainedTriangulation constrained_delaunay(Points2 points,
                                                              std::span<const Segment> segments,
                                                              const Options& options = {}) const;
  [[nodiscard]] Hull convex_hull(Points3 points, const Options& options = {}) const;
  [[nodiscard]] Hull convex_hull(Points2 points, const Options& options = {}) const;
  [[nodiscard]] Simplification simplify(Points3 points, double tolerance,
                                        const Options& options = {}) const;
  [[nodiscard]] Simplification simplify(Points3 points, double tolerance, HeightRule rule,
                                        const Options& options = {}) const;

  /// One result for each set, in order. The options hold for each set, but progress is that of the
  /// whole batch. After a cancel, finished sets keep their values.
  [[nodiscard]] std::vector<Result<Triangulation>> delaunay_batch(
      std::span<const Points2> sets, const Options& options = {}) const;
  [[nodiscard]] std::vector<Result<Hull>> convex_hull_batch(std::span<const Points3> sets,
                                                            const Options& options = {}) const;
  [[nodiscard]] std::vector<Result<Hull>> convex_hull_batch(std::span<const Points2> sets,
                                                            const Options& options = {}) const;

  /// Queues a set and returns at once. The future gives the value, or throws the error.
  [[nodiscard]] std::future<Triangulation> submit_delaunay(SharedPoints2 points,
                                                           const Options& options = {}) const;
  [[nodiscard]] std::future<Hull> submit_convex_hull(SharedPoints3 points,
                                                     const Options& options = {}) const;
  [[nodiscard]] std::future<Hull> submit_convex_hull(SharedPoints2 points,
                                                     const Options& options = {}) const;

  /// Runs sets from `source` and hands their results to `sink` in order, calling both on this
  /// thread while others compute. At most `in_flight` sets are between the two; 0 means two a
  /// thread. A cancel, or an exception from either, stops all work before it comes out of the call.
  /// Options::progress is not called, since the total is unknown.
  void delaunay_stream(const StreamSource<2>& source, const StreamSink<2, Triangulation>& sink,
                       const Options& options = {}, std::size_t in_flight = 0) const;
  void convex_hull_stream(const StreamSource<3>& source, const StreamSink<3, Hull>& sink,
                          const Options& options = {}, std::size_t in_flight = 0) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace naw
