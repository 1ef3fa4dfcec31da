// Submitted sets, and streams, which are a window of those.
#pragma once

#include <deque>
#include <utility>

#include "runtime/control.hpp"
#include "runtime/in_flight.hpp"
#include "service/call.hpp"
#include "service/engine_state.hpp"

namespace naw::detail {

/// The work of one submitted set. Even a small one takes a place in the arena, so that the thread
/// limit holds.
template <class T, std::size_t Dim>
auto work_on(const EngineState& engine, SharedPoints<Dim> set, Options options) {
  return [&engine, set = std::move(set), options = std::move(options)] {
    T result;
    engine.execute([&] { result = compute<T>(engine.shared, set.points(), options); });
    return result;
  };
}

template <class T, std::size_t Dim>
void stream(EngineState& engine, const StreamSource<Dim>& source, const StreamSink<Dim, T>& sink,
            const Options& options, std::size_t most_in_flight) {
  std::deque<SharedPoints<Dim>> sets;
  InFlight<T> results(options.stop_token);
  Options for_sets = options;
  for_sets.stop_token = results.stop_token();
  for_sets.progress = nullptr;

  std::size_t delivered = 0;
  const auto deliver = [&] {
    Result<T> result;
    try {
      result = results.take();
    } catch (const Error& error) {
      result = error;
    }
    throw_if_stopped(options);
    sink(delivered++, sets.front(), std::move(result));
    sets.pop_front();
  };
  const std::size_t window = most_in_flight != 0 ? most_in_flight : 2 * engine.arena.threads();
  for (;;) {
    while (!sets.empty() && (sets.size() >= window || results.oldest_is_ready())) deliver();
    throw_if_stopped(options);
    const auto set = source();
    if (!set) break;
    sets.push_back(*set);
    results.add(engine.queue, work_on<T>(engine, *set, for_sets));
  }
  while (!sets.empty()) deliver();
}

}  // namespace naw::detail
