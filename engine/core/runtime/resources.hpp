#pragma once

#include <cstddef>
#include <memory>
#include <utility>

#include <naw/export.h>

#include "runtime/isa.hpp"
#include "runtime/parallel.hpp"
#include "runtime/pool.hpp"

namespace naw::detail {

/// Takes the place of the parallel layer, to measure a job's task graph on one thread.
class TaskRecorder {
 public:
  virtual void for_each(std::size_t count, FunctionRef<void(std::size_t)> body) = 0;

 protected:
  ~TaskRecorder() = default;
};

/// Where calls run. Without an arena they use the caller's; without a pool, the system's memory.
struct Resources {
  const Arena* arena = nullptr;
  std::shared_ptr<Pool> pool{};
  /// `within_quota` is `by_size` for a caller who may have set no limit: see Arena::for_quota().
  enum { by_size, serial, within_quota } threading = by_size;
  Isa isa = best_isa();
  TaskRecorder* recorder = nullptr;
};

/// What an engine lends to this thread for the length of an Engine::execute(). It is exported, so
/// that shared libraries which each hold a copy of the runtime agree on it.
NAW_API inline thread_local const Resources* lent_resources = nullptr;

/// The resources of a call that names no engine.
inline Resources resources_here() {
  return lent_resources ? *lent_resources : Resources{.threading = Resources::within_quota};
}

/// The most threads that such a call may use.
inline std::size_t threads_here() {
  return resources_here().threading == Resources::serial ? 1 : parallel::threads();
}

/// Lends resources to this thread for a scope.
class Loan {
 public:
  explicit Loan(const Resources& resources) : outer_(std::exchange(lent_resources, &resources)) {}
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan() { lent_resources = outer_; }

 private:
  const Resources* outer_;
};

}  // namespace naw::detail
