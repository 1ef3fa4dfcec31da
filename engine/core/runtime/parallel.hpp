// The parallel layer. Its tasks run in the default floating-point mode. An exception never reaches
// TBB or the parallel STL: it is held until its siblings have finished, and then rethrown.
#pragma once

#include <cstddef>
#include <memory>

#include "runtime/function_ref.hpp"

namespace naw::detail {

using Task = FunctionRef<void()>;

namespace parallel {

/// Runs `root` apart from the caller's own tasks: a thread that waits inside it takes on no outside
/// work, and cancelling the caller's task group does not cut it short. The calls below belong in
/// it.
void isolate(Task root);

/// A bulk pass: body(0) to body(count - 1), by the parallel STL if its back end is TBB.
void for_each(std::size_t count, FunctionRef<void(std::size_t)> body);

/// Those of the current arena.
std::size_t threads();

/// The bytes that TBB reserves for the stacks of an arena of so many threads, less the caller's.
std::size_t worker_stacks(unsigned threads);

void fork_join(Task first, Task second);

}  // namespace parallel

/// A limit on the threads that the parallel calls made inside it may use.
class Arena {
 public:
  /// 0 means one thread for each core that the CPU quota allows.
  explicit Arena(unsigned threads);
  ~Arena();

  /// TBB gives a caller who chose no arena one of all the cores, whatever the CPU quota. If this
  /// thread's is such, and the quota is less, this is the arena to use instead. Otherwise null.
  static const Arena* for_quota();

  [[nodiscard]] unsigned threads() const noexcept { return threads_; }
  /// An arena of one thread never touches TBB.
  void execute(Task task) const;

 private:
  struct Tbb;
  unsigned threads_;
  std::unique_ptr<Tbb> tbb_;
};

}  // namespace naw::detail
