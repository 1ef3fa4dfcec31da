#pragma once

#include <naw/pipeline.hpp>

#include "formats/formats.hpp"
#include "pipeline/cloud/store.hpp"
#include "pipeline/run/memory.hpp"
#include "pipeline/run/stages.hpp"
#include "query/common.hpp"

namespace naw::io {

/// What a product asks of the pipeline, for one recipe and format.
struct Needs {
  /// For each point that is taken at once.
  std::uint64_t bytes_per_point;
  /// The product's own stage, if it has one.
  Stages::Plan stage{};
  /// What keeps it from being made in parts, as a message names it. Empty if nothing does.
  std::string_view whole{};
  /// Whether it is made of the surfaces of parts. If not, it does all its work as it gathers.
  bool has_surface = true;
  /// False if the product applies any clip itself, so that no triangle need be cut.
  bool cuts_at_clip = true;
  /// False if the output has only indices, and so cannot carry points that are not the input's.
  bool holds_points = true;
  /// Whether a part needs every triangle whose circle meets it, and not only those that meet it.
  bool has_wide_halo = false;
  /// False if it reads points on disk only in the order of their rows, and so needs no parts.
  bool is_cut = true;
};

/// What every step of one product works with. It lasts until the product is written.
struct Context {
  const Recipe recipe;
  const Format& format;
  const Needs needs;
  Stages stages;
  Memory memory;
  Store store{memory, recipe.scratch};

  /// For a call of the engine that takes the running step from its start to a fraction.
  [[nodiscard]] Options engine_call(double to) {
    Options call = stages.call(0, to);
    call.algorithm = recipe.algorithm;
    return call;
  }

  /// For a reader that holds some of what it reads.
  [[nodiscard]] Options reading_call() const {
    Options call = stages.quiet();
    call.memory_limit = memory.ceiling();
    return call;
  }

  /// Runs work(job), for a job of about `size` points that reports no progress.
  void run_job(std::size_t size, detail::FunctionRef<void(const detail::Job&)> work) const {
    detail::run_job(detail::resources_here(), stages.quiet(), size, work);
  }

  /// Calls visit(i) for each i below `size`, in parallel.
  template <class Visit>
  void for_indices(std::size_t size, const Visit& visit) const {
    run_job(size, [&](const detail::Job& job) { job.for_indices(size, visit); });
  }
};

}  // namespace naw::io
