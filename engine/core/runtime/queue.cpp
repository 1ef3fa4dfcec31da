#include "runtime/queue.hpp"

#include <new>
#include <system_error>
#include <utility>

namespace naw::detail {
namespace {

// For the life of a queue's thread: set if the queue ends on that very thread.
thread_local bool is_orphan = false;

}  // namespace

WorkQueue::~WorkQueue() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  for (std::thread& thread : threads_) {
    if (thread.get_id() != std::this_thread::get_id()) {
      thread.join();
      continue;
    }
    serve();
    is_orphan = true;
    thread.detach();
  }
}

void WorkQueue::push(std::function<void()> work) {
  const std::scoped_lock lock(mutex_);
  if (waiting_.size() >= idle_ && threads_.size() < most_threads_) {
    try {
      threads_.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      if (threads_.empty()) throw std::bad_alloc();
    }
  }
  waiting_.push_back(std::move(work));
  changed_.notify_one();
}

void WorkQueue::serve() {
  while (!is_orphan) {
    std::unique_lock lock(mutex_);
    ++idle_;
    changed_.wait(lock, [&] { return closing_ || !waiting_.empty(); });
    --idle_;
    if (waiting_.empty()) return;
    const auto work = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    work();
  }
}

}  // namespace naw::detail
