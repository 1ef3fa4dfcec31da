// What fits in the memory limit.
#pragma once

#include <cstdint>
#include <string_view>

#include <naw/pipeline.hpp>

#include "formats/readers/binary.hpp"
#include "runtime/float_mode.hpp"
#include "runtime/resources.hpp"

namespace naw::io {

/// Thrown by a step that finds the product too large to make at once.
struct BeyondMemory {
  /// In bytes, if it knows of more than the points need.
  std::uint64_t need = 0;
};

class MemoryBudget {
 public:
  MemoryBudget(const Recipe& recipe, const Options& call);

  [[nodiscard]] std::uint64_t limit() const { return limit_; }
  /// False if the limit is only the default.
  [[nodiscard]] bool is_stated() const { return is_stated_; }
  /// For making the product of so many points at once, with the points but without a raster's
  /// cells.
  [[nodiscard]] std::uint64_t need(std::uint64_t points) const {
    return capped_product(points, bytes_per_point_);
  }
  /// The most that can be done at once.
  [[nodiscard]] std::uint64_t points() const {
    return std::min<std::uint64_t>(limit_ / bytes_per_point_, max_points);
  }

  /// Fails with "<what> needs at least 3.1G of memory", and the way out. `all` is sure to be
  /// enough.
  [[noreturn]] void refuse(std::string_view what, std::uint64_t need, std::uint64_t all = 0) const;

 private:
  std::uint64_t limit_;
  bool is_stated_;
  std::uint64_t bytes_per_point_;
};

/// The scope of a product's work on one thread. If a limit was stated, its calls do without an
/// engine's pool: what lies idle there would count against it.
class WithinBudget {
 public:
  explicit WithinBudget(const MemoryBudget& budget) {
    if (budget.is_stated()) resources_.pool = nullptr;
  }

 private:
  detail::Resources resources_ = detail::resources_here();
  detail::Loan loan_{resources_};
  detail::DefaultFloatMode mode_;
};

}  // namespace naw::io
