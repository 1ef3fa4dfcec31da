// Work that runs ahead of the thread that wants its results.
#pragma once

#include <chrono>
#include <deque>
#include <future>
#include <memory>
#include <optional>
#include <stop_token>
#include <type_traits>
#include <utility>

#include "runtime/queue.hpp"

namespace naw::detail {

/// Queues work(). It may own anything, even the queue, and is destroyed before the future is ready.
template <class Work>
auto submit(WorkQueue& queue, Work work) {
  using T = std::invoke_result_t<Work&>;
  const auto promise = std::make_shared<std::promise<T>>();
  std::future<T> future = promise->get_future();
  queue.push([promise, lent = std::make_shared<Work>(std::move(work))]() mutable {
    std::optional<T> result;
    std::exception_ptr failure;
    try {
      result.emplace((*lent)());
    } catch (...) {
      failure = std::current_exception();
    }
    lent.reset();
    if (failure) return promise->set_exception(std::move(failure));
    promise->set_value(std::move(*result));
  });
  return future;
}

/// Submitted work, oldest first. Whatever is left at the end is stopped and waited for, so that
/// nothing which the caller only lent is in use once an exception gets back there.
template <class T>
class InFlight {
 public:
  explicit InFlight(const std::stop_token& outer) : pass_on_(outer, RequestStop{stop_}) {}
  ~InFlight() {
    stop_.request_stop();
    for (const std::future<T>& future : futures_) {
      if (future.valid()) future.wait();
    }
  }

  /// The work must heed this.
  [[nodiscard]] std::stop_token stop_token() const { return stop_.get_token(); }
  [[nodiscard]] std::size_t size() const { return futures_.size(); }
  [[nodiscard]] bool oldest_is_ready() const {
    return futures_.front().wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  }

  template <class Work>
  void add(WorkQueue& queue, Work work) {
    std::future<T>& place = futures_.emplace_back();
    place = submit(queue, std::move(work));
  }

  /// Waits for the oldest, and returns its value or throws its exception.
  T take() {
    std::future<T> oldest = std::move(futures_.front());
    futures_.pop_front();
    return oldest.get();
  }

 private:
  struct RequestStop {
    std::stop_source& stop;
    void operator()() const { stop.request_stop(); }
  };

  std::stop_source stop_;
  std::stop_callback<RequestStop> pass_on_;
  std::deque<std::future<T>> futures_;
};

}  // namespace naw::detail
