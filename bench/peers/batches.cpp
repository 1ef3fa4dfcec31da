#include <atomic>
#include <chrono>
#include <future>
#include <memory>

#include <malloc.h>

#include "peers.hpp"

namespace naw::bench {
namespace {

/// glibc asks for huge pages in a thread's heap only as it makes that heap, so the heap has to
/// start at its full size. It is then also kept between batches, as NAW's engine keeps its memory.
void make_heaps_whole() {
  constexpr int thread_heap_bytes = 64 << 20;
  mallopt(M_TOP_PAD, thread_heap_bytes);
}

/// Each thread, the caller's among them, takes the next set that is left. Like a batch call, the
/// loop keeps all its results until the end.
void loop_over(const Call& call, unsigned threads, std::span<const PointSet> sets,
               const Inspect& inspect) {
  std::vector<Output> outputs(sets.size());
  std::vector<SetResult> results(sets.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t set = next++; set < sets.size(); set = next++) {
      const auto start = std::chrono::steady_clock::now();
      outputs[set] = call(sets[set]);
      const std::chrono::duration<double> latency = std::chrono::steady_clock::now() - start;
      results[set] = {std::get<std::vector<Triangle>>(outputs[set]), latency.count()};
    }
  };
  std::vector<std::future<void>> others(threads - 1);
  for (auto& other : others) other = std::async(std::launch::async, work);
  work();
  for (auto& other : others) other.get();
  inspect(results);
}

void one_batch_call(const Engine& engine, std::span<const PointSet> sets, const Inspect& inspect) {
  std::vector<Points2> views;
  views.reserve(sets.size());
  for (const PointSet& set : sets) views.push_back(set.xy());
  const std::vector<Result<Triangulation>> meshes = engine.delaunay_batch(views);
  std::vector<SetResult> results;
  results.reserve(sets.size());
  for (const auto& mesh : meshes) {
    results.push_back({mesh.value().triangles(), mesh.value().stats().total().count()});
  }
  inspect(results);
}

}  // namespace

Contender naw_batch(unsigned threads) {
  Contender row = naw_tiled(delaunay_task, threads);
  row.prepare_batch = [threads](std::size_t) -> BatchCall {
    const auto engine = std::make_shared<Engine>(EngineOptions{.threads = threads});
    return [engine](auto sets, const Inspect& inspect) { one_batch_call(*engine, sets, inspect); };
  };
  return row;
}

Contender peer_loop(Contender peer, unsigned threads) {
  peer.id.append("-").append(std::to_string(threads));
  peer.label = with_threads(peer.label, threads);
  if (threads > 1) peer.about.clear();
  peer.loop_threads = threads;
  peer.prepare_batch = [prepare = peer.prepare, threads](std::size_t size) -> BatchCall {
    make_heaps_whole();
    return [call = prepare(size), threads](auto sets, const Inspect& inspect) {
      loop_over(call, threads, sets, inspect);
    };
  };
  return peer;
}

}  // namespace naw::bench
