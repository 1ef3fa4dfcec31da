#include "runtime/job.hpp"

#include <new>
#include <string>

#include <naw/error.hpp>

#include "runtime/float_mode.hpp"

namespace naw::detail {

void run_job(const Resources& resources, std::size_t points, FunctionRef<void(const Job&)> work) {
  const Arena* const arena = resources.arena;
  const bool parallel = points >= Job::least_parallel && (arena == nullptr || arena->threads() > 1);
  const Job job(resources, parallel);
  const DefaultFloatMode mode;
  try {
    if (!parallel) return work(job);
    const auto isolated = [&] { parallel::isolate([&] { work(job); }); };
    arena ? arena->execute(isolated) : isolated();
  } catch (const std::bad_alloc&) {
    throw Error(ErrorCode::out_of_memory,
                "out of memory for " + std::to_string(points) + " points");
  }
}

}  // namespace naw::detail
