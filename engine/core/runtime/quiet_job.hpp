#pragma once

#include "runtime/job.hpp"

namespace naw::detail {

/// For a whole call of the engine inside another job. It has that job's resources and stops with
/// it, but keeps its own phases and reports no progress.
class QuietJob {
 public:
  explicit QuietJob(const Job& outer)
      : options_{.stop_token = outer.control().options().stop_token,
                 .deadline = outer.control().options().deadline},
        job_(outer.under(control_)) {}

  [[nodiscard]] const Job& job() const { return job_; }

 private:
  Options options_;
  Control control_{options_};
  Job job_;
};

}  // namespace naw::detail
