#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include <naw/engine.hpp>

#include "runtime/job.hpp"
#include "runtime/queue.hpp"

namespace naw::detail {

/// All that an engine owns.
struct EngineState {
  Arena arena;
  std::shared_ptr<Allowance> allowance;
  /// For single calls, and for the sets of a batch that are split.
  Resources shared;
  /// For the calls in execute() that name no engine. They are in the arena already.
  Resources lent;
  /// A pool for each thread of a batch, which runs whole sets serially.
  std::vector<Resources> lanes;
  /// Last, so that its work ends first.
  WorkQueue queue;

  explicit EngineState(const EngineOptions& options)
      : arena(options.threads),
        allowance(std::make_shared<Allowance>(options.retain_limit)),
        shared{&arena, std::make_shared<Pool>(allowance)},
        lent{nullptr, shared.pool, arena.threads() == 1 ? Resources::serial : Resources::by_size},
        queue(arena.threads()) {
    lanes.reserve(arena.threads());
    while (lanes.size() < arena.threads()) {
      lanes.push_back({nullptr, std::make_shared<Pool>(allowance), Resources::serial});
    }
  }

  // Results keep their pools alive, but nobody is left to reuse that memory.
  ~EngineState() {
    allowance->close();
    release();
  }

  void execute(Task task) const {
    translating_bad_alloc([&] {
      arena.execute([&] {
        const Loan loan(lent);
        task();
      });
    });
  }

  void release() const noexcept {
    shared.pool->release();
    for (const Resources& lane : lanes) lane.pool->release();
  }
};

}  // namespace naw::detail
