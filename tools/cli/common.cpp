#include "common.hpp"

#include <optional>

#include <tbb/global_control.h>

#include "pipeline/recipe/options.hpp"

namespace naw::cli {

std::string flag_spelling(std::string_view option, std::string_view value) {
  return std::string(io::find_option(option)->flag).append(value.empty() ? "" : " ").append(value);
}

void with_engine(unsigned threads, const std::function<void(const Engine&)>& work) {
  // TBB's limit belongs to the whole process, so the library leaves it for a program to set.
  std::optional<tbb::global_control> limit;
  if (threads > 0) limit.emplace(tbb::global_control::max_allowed_parallelism, threads);
  work(Engine({.threads = threads}));
}

void in_engine(unsigned threads, const std::function<void()>& work) {
  with_engine(threads, [&](const Engine& engine) { engine.execute(work); });
}

}  // namespace naw::cli
