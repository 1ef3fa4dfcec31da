// What fits in the memory limit.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string_view>

#include <naw/engine.hpp>
#include <naw/pipeline.hpp>

#include "runtime/float_mode.hpp"
#include "runtime/resources.hpp"

namespace naw::io {

/// A memory limit, which all the files of a batch share.
struct Budget {
  /// For one product, made on the threads of the caller's arena.
  Budget(const Recipe& recipe, const Options& call);
  /// For a batch, which has a thread of its own beside each of the engine's.
  Budget(const Recipe& recipe, const Engine& engine);

  struct WithLimitOf {
    const Budget& other;
  };
  /// Nothing of it is held, whatever is of the other.
  explicit Budget(WithLimitOf source)
      : limit(source.other.limit), is_stated(source.other.is_stated) {}

  std::uint64_t limit;
  /// False if the limit is only the default.
  bool is_stated;
  std::mutex mutex;
  std::condition_variable_any is_freed;
  /// By all the products that are under way.
  std::uint64_t held = 0;

 private:
  Budget(std::uint64_t stated, std::size_t reserved);
};

/// One product's share of a budget, in bytes.
class Memory {
 public:
  Memory(std::shared_ptr<Budget> budget, std::uint64_t bytes_per_point)
      : budget_(std::move(budget)), bytes_per_point_(bytes_per_point) {}
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;
  ~Memory() {
    set_aside(0);
    hold(0);
  }

  [[nodiscard]] std::uint64_t limit() const { return budget_->limit; }
  [[nodiscard]] bool is_stated() const { return budget_->is_stated; }
  /// What cannot be cut into parts is refused beyond this: the limit, or 8 MiB if that is more.
  [[nodiscard]] std::uint64_t ceiling() const;

  /// The lines are in every part, where they weigh as much as so many points.
  /// `held_bytes` are for lines that are not triangulated with the points.
  void charge_lines(std::uint64_t points, std::uint64_t held_bytes) {
    line_points_ = points + held_bytes / bytes_per_point_;
  }
  /// So is the strip of triangles along a clip, whose size shows only once the plane is cut.
  void leave_room_for_strip() { has_strip_ = true; }
  /// Another with the same limit, of which nothing is held.
  [[nodiscard]] std::shared_ptr<Budget> separate_budget() const {
    return std::make_shared<Budget>(Budget::WithLimitOf{*budget_});
  }
  /// The share includes so much more for the ground, which has a budget of its own.
  void set_aside(std::uint64_t bytes) { aside_ = bytes; }
  /// For making the product of so many points at once, with the lines.
  [[nodiscard]] std::uint64_t need(std::uint64_t points) const;
  /// The most points that can be taken at once.
  [[nodiscard]] std::uint64_t most_points() const;
  /// The points that the cuts aim to give each part.
  [[nodiscard]] std::uint64_t part_points() const;

  /// Makes the share that large, or the whole limit, once other products have left room for it.
  void wait_for(std::uint64_t bytes, const Options& call);
  /// The same, without waiting.
  void hold(std::uint64_t bytes);
  /// Adds to the share, if the budget has room now.
  bool try_add(std::uint64_t bytes);

  /// Fails if `what` needs more than the ceiling.
  void require(std::uint64_t bytes, std::string_view what, std::uint64_t enough = 0) const;
  /// Fails if the lines leave too little for parts of a cloud of so many points.
  void require_room_for_parts(std::uint64_t points) const;
  /// Fails unless a part's `own` points fit with so many others.
  void require_room_for_part(std::uint64_t own, std::uint64_t others, std::string_view what,
                             std::uint64_t enough) const;
  /// Fails with "<what> needs at least 3.1G of memory", and the way out. `enough` would take all
  /// the points at once.
  [[noreturn]] void refuse(std::string_view what, std::uint64_t bytes,
                           std::uint64_t enough = 0) const;
  /// Likewise, if it is not known how much they need.
  [[noreturn]] void refuse_more(std::string_view what) const;

 private:
  std::shared_ptr<Budget> budget_;
  std::uint64_t bytes_per_point_;
  std::uint64_t line_points_ = 0;
  bool has_strip_ = false;
  std::uint64_t aside_ = 0;
  std::uint64_t share_ = 0;
};

/// The scope of a product's work on one thread. If a limit was stated, its calls do without an
/// engine's pool: what lies idle there would count against it.
class WithinBudget {
 public:
  explicit WithinBudget(const Memory& memory) {
    if (memory.is_stated()) resources_.pool = nullptr;
  }

 private:
  detail::Resources resources_ = detail::resources_here();
  detail::Loan loan_{resources_};
  detail::DefaultFloatMode mode_;
};

}  // namespace naw::io
