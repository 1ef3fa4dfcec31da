#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace naw::detail {

/// Runs submitted work in order on threads of its own, started as they are needed. TBB's workers
/// would not do: they are one fewer than the cores, and a host's tasks may hold them all while they
/// wait for our futures.
class WorkQueue {
 public:
  explicit WorkQueue(unsigned most_threads) : most_threads_(most_threads) {}
  /// Finishes all the work. A piece of work may itself end the queue, as its last act.
  ~WorkQueue();

  /// `work` must not throw.
  void push(std::function<void()> work);

 private:
  /// Returns early, and touches nothing more, once some work has ended the queue.
  void serve();

  unsigned most_threads_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> waiting_;
  std::vector<std::thread> threads_;
  std::size_t idle_ = 0;
  bool closing_ = false;
};

}  // namespace naw::detail
