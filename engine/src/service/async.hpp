// Submitted sets, and streams, which are a window of those.
#pragma once

#include <deque>
#include <future>
#include <memory>
#include <stop_token>
#include <utility>

#include "runtime/control.hpp"
#include "service/call.hpp"
#include "service/engine_state.hpp"

namespace naw::detail {

template <class T, std::size_t Dim>
std::future<T> submit(EngineState& engine, SharedPoints<Dim> set, const Options& options) {
  const auto promise = std::make_shared<std::promise<T>>();
  std::future<T> future = promise->get_future();
  // The set and the callback may own anything, even the engine. They go before the future is ready.
  auto lent = std::make_shared<std::pair<SharedPoints<Dim>, Options>>(std::move(set), options);
  engine.queue.push([&engine, promise, lent = std::move(lent)]() mutable {
    T result;
    std::exception_ptr failure;
    try {
      // Even a small set takes a place in the arena, so that the thread limit holds.
      translating_bad_alloc([&] {
        engine.arena.execute(
            [&] { result = compute<T>(engine.shared, lent->first.points(), lent->second); });
      });
    } catch (...) {
      failure = std::current_exception();
    }
    lent.reset();
    failure ? promise->set_exception(std::move(failure)) : promise->set_value(std::move(result));
  });
  return future;
}

template <class T, std::size_t Dim>
class Stream {
 public:
  Stream(EngineState& engine, const Options& options)
      : engine_(engine), options_(options), for_sets_(options) {
    for_sets_.stop_token = stop_.get_token();
    for_sets_.progress = nullptr;
  }

  /// Sets that the caller has only lent must not be in use once an exception gets back there.
  ~Stream() {
    stop_.request_stop();
    for (const Flight& flight : flights_) {
      if (flight.future.valid()) flight.future.wait();
    }
  }

  void run(const StreamSource<Dim>& source, const StreamSink<Dim, T>& sink, std::size_t in_flight) {
    const std::stop_callback pass_on(options_.stop_token, [&] { stop_.request_stop(); });
    const std::size_t window = in_flight != 0 ? in_flight : 2 * engine_.arena.threads();
    for (;;) {
      while (!flights_.empty() && (flights_.size() >= window || is_ready())) deliver(sink);
      throw_if_stopped(options_);
      const auto set = source();
      if (!set) break;
      flights_.push_back({*set, {}});
      flights_.back().future = submit<T>(engine_, *set, for_sets_);
    }
    while (!flights_.empty()) deliver(sink);
  }

 private:
  struct Flight {
    SharedPoints<Dim> set;
    std::future<T> future;
  };

  [[nodiscard]] bool is_ready() const {
    return flights_.front().future.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  }

  void deliver(const StreamSink<Dim, T>& sink) {
    Result<T> result;
    try {
      result = flights_.front().future.get();
    } catch (const Error& error) {
      result = error;
    }
    throw_if_stopped(options_);
    sink(delivered_++, flights_.front().set, std::move(result));
    flights_.pop_front();
  }

  EngineState& engine_;
  const Options& options_;
  Options for_sets_;
  std::stop_source stop_;
  std::deque<Flight> flights_;
  std::size_t delivered_ = 0;
};

}  // namespace naw::detail
