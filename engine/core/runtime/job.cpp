#include "runtime/job.hpp"

#include "runtime/float_mode.hpp"

namespace naw::detail {

void run_job(const Resources& resources, const Options& options, std::size_t points,
             FunctionRef<void(const Job&)> work) {
  const bool worth_sharing =
      points >= Job::least_parallel && resources.threading != Resources::serial;
  const Arena* const arena = worth_sharing && resources.threading == Resources::within_quota
                                 ? Arena::for_quota()
                                 : resources.arena;
  const bool parallel = worth_sharing && (arena == nullptr || arena->threads() > 1);
  Control control(options);
  const Job job(resources, control, parallel);
  const DefaultFloatMode mode;
  if (!parallel) return work(job);
  const auto isolated = [&] { parallel::isolate([&] { work(job); }); };
  arena ? arena->execute(isolated) : isolated();
}

}  // namespace naw::detail
