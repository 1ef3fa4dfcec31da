#include "pipeline/run/memory.hpp"

#include <algorithm>

#include "formats/fault.hpp"
#include "formats/readers/binary.hpp"
#include "runtime/limits.hpp"

namespace naw::io {
namespace {

/// Beside its stack, each worker keeps a heap of its own, and buffers for reading and writing.
std::size_t reserved_by_workers(unsigned threads) {
  constexpr std::size_t heap_and_buffers = 1 << 20;
  return detail::parallel::worker_stacks(threads) + (threads - 1) * heap_and_buffers;
}

}  // namespace

Budget::Budget(const Recipe& recipe, const Options& call)
    : Budget(std::min<std::uint64_t>(recipe.memory_limit.value_or(SIZE_MAX), call.memory_limit),
             reserved_by_workers(static_cast<unsigned>(detail::threads_here()))) {}

Budget::Budget(const Recipe& recipe, const Engine& engine)
    : Budget(
          recipe.memory_limit.value_or(SIZE_MAX),
          reserved_by_workers(engine.threads()) + engine.threads() * detail::plain_stack_size()) {}

Budget::Budget(std::uint64_t stated, std::size_t reserved)
    : limit(stated), is_stated(stated != SIZE_MAX) {
  if (!is_stated) limit = detail::usable_memory(reserved) / 2;
}

// That is little beside what the process takes anyway, and enough for the frontiers of tiny parts.
std::uint64_t Memory::ceiling() const { return std::max<std::uint64_t>(limit(), 8 << 20); }

std::uint64_t Memory::need(std::uint64_t points) const {
  return capped_product(capped_sum(points, line_points_), bytes_per_point_);
}

std::uint64_t Memory::most_points() const {
  const std::uint64_t all = std::min<std::uint64_t>(limit() / bytes_per_point_, max_points);
  return all - std::min(all, line_points_);
}

// Three tenths are left for the samples' error, the halo and a band of cells. Lines take three
// quarters at most, since each part triangulates them anew; so does a clip's strip. Larger parts
// than the largest gain nothing, and are coarse steps for many machines.
std::uint64_t Memory::part_points() const {
  constexpr std::uint64_t smallest = 32, largest = 1 << 24;
  const std::uint64_t room =
      std::max(has_strip_ ? 0 : most_points(), limit() / bytes_per_point_ / 4);
  return std::clamp(room / 10 * 7, smallest, largest);
}

void Memory::wait_for(std::uint64_t bytes, const Options& call) {
  bytes = std::min(capped_sum(bytes, aside_), limit());
  std::unique_lock lock(budget_->mutex);
  budget_->is_freed.wait(lock, call.stop_token,
                         [&] { return budget_->held - share_ <= limit() - bytes; });
  budget_->held += bytes - std::exchange(share_, bytes);
}

void Memory::hold(std::uint64_t bytes) {
  bytes = std::min(capped_sum(bytes, aside_), limit());
  const std::scoped_lock lock(budget_->mutex);
  budget_->held += bytes - std::exchange(share_, bytes);
  budget_->is_freed.notify_all();
}

bool Memory::try_add(std::uint64_t bytes) {
  const std::scoped_lock lock(budget_->mutex);
  if (capped_sum(budget_->held, bytes) > limit()) return false;
  budget_->held += bytes;
  share_ += bytes;
  return true;
}

void Memory::require(std::uint64_t bytes, std::string_view what, std::uint64_t enough) const {
  if (bytes > ceiling()) refuse(what, bytes, enough);
}

void Memory::require_room_for_parts(std::uint64_t points) const {
  require(std::min(need(points), need(0) / 3 * 4), "holding the lines beside a part of the points");
}

// A higher limit makes the part itself larger, and so must leave the same share for the rest.
void Memory::require_room_for_part(std::uint64_t own, std::uint64_t others, std::string_view what,
                                   std::uint64_t enough) const {
  if (need(own + others) <= ceiling()) return;
  const double own_share = static_cast<double>(need(own) - need(0)) / static_cast<double>(limit());
  const auto raised = static_cast<std::uint64_t>(static_cast<double>(need(others)) /
                                                 (1 - std::min(own_share, 0.8)));
  refuse(what, std::max(need(own + others), std::min(raised, enough)), enough);
}

void Memory::refuse(std::string_view what, std::uint64_t bytes, std::uint64_t enough) const {
  std::string cause =
      fmt::format("{} needs at least {} of memory, and the limit is {}; `memory_limit` raises it",
                  what, size_text(bytes), size_text(limit()));
  if (enough > bytes)
    cause += fmt::format(", and {} would take all the points at once", size_text(enough));
  throw Fault{ErrorCode::memory_limit, cause};
}

void Memory::refuse_more(std::string_view what) const {
  throw Fault{ErrorCode::memory_limit,
              fmt::format("{} need more memory than the limit of {}; `memory_limit` raises it",
                          what, size_text(limit()))};
}

}  // namespace naw::io
