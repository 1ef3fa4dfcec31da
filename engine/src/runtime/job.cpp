#include "runtime/job.hpp"

#include "runtime/float_mode.hpp"

namespace naw::detail {

void run_job(const Resources& resources, const Options& options, std::size_t points,
             FunctionRef<void(const Job&)> work) {
  const Arena* const arena = resources.arena;
  const bool parallel = points >= Job::least_parallel && resources.threading != Resources::serial &&
                        (arena == nullptr || arena->threads() > 1);
  Control control(options);
  const Job job(resources, control, parallel);
  const DefaultFloatMode mode;
  if (!parallel) return work(job);
  const auto isolated = [&] { parallel::isolate([&] { work(job); }); };
  arena ? arena->execute(isolated) : isolated();
}

}  // namespace naw::detail
