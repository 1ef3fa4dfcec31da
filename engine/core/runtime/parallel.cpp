#include "runtime/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <iterator>
#include <utility>

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include "runtime/float_mode.hpp"
#include "runtime/limits.hpp"

#ifdef NAW_ANNOTATE_FOR_TSAN
#include <sanitizer/tsan_interface.h>
#endif

// Other parallel STLs run serially, or on threads of their own, outside the caller's arena.
#ifdef _PSTL_PAR_BACKEND_TBB
#include <execution>

#include <boost/iterator/counting_iterator.hpp>
#endif

namespace naw::detail {
namespace {

// ThreadSanitizer cannot see inside a TBB that was built without it. So this one file is built
// without it too, and tells it just what TBB guarantees: a fork precedes its tasks, and they
// precede the join. Siblings stay unordered, so a race between them is still found.
#ifdef NAW_ANNOTATE_FOR_TSAN
void release(void* tag) { __tsan_release(tag); }
void acquire(void* tag) { __tsan_acquire(tag); }
#else
void release(void* /*tag*/) {}
void acquire(void* /*tag*/) {}
#endif

/// The tasks between one fork and its join.
class Fork {
 public:
  Fork() { release(&failed_); }

  void run(Task task) noexcept {
    if (failed_.load(std::memory_order_relaxed)) return;
    acquire(&failed_);
    const DefaultFloatMode mode;
    try {
      task();
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
    release(&failure_);
  }

  void join() {
    acquire(&failure_);
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

/// TBB counts the cores that the process may run on, but not its share of their time.
unsigned default_threads() {
  const auto cores = static_cast<std::size_t>(tbb::info::default_concurrency());
  return static_cast<unsigned>(std::min(cores, group_cores()));
}

/// TBB prints a warning for an arena that asks for more threads than the process may have.
int allowed_of(unsigned threads) {
  if (threads == 1) return 1;
  const auto limit =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return static_cast<int>(std::min<std::size_t>(threads, limit));
}

template <class Body>
void for_each_index(std::size_t count, const Body& body) {
#ifdef _PSTL_PAR_BACKEND_TBB
  // The parallel STL runs serially on anything but this exact iterator category.
  using Counter = boost::counting_iterator<std::size_t, std::random_access_iterator_tag>;
  static_assert(std::is_same_v<std::iterator_traits<Counter>::iterator_category,
                               std::random_access_iterator_tag>);
  std::for_each(std::execution::par, Counter(0), Counter(count), body);
#else
  tbb::parallel_for(std::size_t{0}, count, body);
#endif
}

}  // namespace

void parallel::isolate(Task root) {
  Fork fork;
  tbb::this_task_arena::isolate([&] {
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::task_group(context).run_and_wait([&] { fork.run(root); });
  });
  fork.join();
}

void parallel::for_each(std::size_t count, FunctionRef<void(std::size_t)> body) {
  Fork fork;
  for_each_index(count, [&](std::size_t i) { fork.run([&] { body(i); }); });
  fork.join();
}

std::size_t parallel::threads() {
  return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
}

std::size_t parallel::worker_stacks(unsigned threads) {
  const auto workers = static_cast<std::size_t>(allowed_of(threads) - 1);
  return workers * tbb::global_control::active_value(tbb::global_control::thread_stack_size);
}

void parallel::fork_join(Task first, Task second) {
  Fork fork;
  // The caller runs TBB's last task. It also takes the start of a bulk pass, so with the first half
  // here too, it finds that half in its own cache.
  tbb::parallel_invoke([&] { fork.run(second); }, [&] { fork.run(first); });
  fork.join();
}

struct Arena::Tbb {
  tbb::task_arena arena;
};

Arena::Arena(unsigned threads)
    : threads_(threads != 0 ? threads : default_threads()),
      tbb_(new Tbb{tbb::task_arena(allowed_of(threads_))}) {}

Arena::~Arena() = default;

const Arena* Arena::for_quota() {
  // One for all callers, who share the quota. It is never destroyed, since they may outlast main().
  static const Arena* const arena = []() -> const Arena* {
    const unsigned threads = default_threads();
    if (std::cmp_equal(threads, tbb::info::default_concurrency())) return nullptr;
    return new Arena(threads);
  }();
  if (arena == nullptr) return nullptr;
  const bool has_all_cores =
      tbb::this_task_arena::max_concurrency() == tbb::info::default_concurrency();
  return has_all_cores ? arena : nullptr;
}

void Arena::execute(Task task) const {
  Fork fork;
  if (threads_ == 1) {
    fork.run(task);
  } else {
    tbb_->arena.execute([&] { fork.run(task); });
  }
  fork.join();
}

}  // namespace naw::detail
