#include "query/interpolator.hpp"

#include <atomic>

namespace naw::detail {
namespace {

/// Negative if a precedes b. A number, since selections on numbers are what compilers vectorise.
double lexical_gap(const Point2& a, const Point2& b) {
  const double across = a[0] - b[0];
  const double along = a[1] - b[1];
  return across != 0 ? across : along;
}

}  // namespace

// The weights have the same bits from whichever corner a triangle starts. Their total and their
// error bound are sums of positive terms in another order, so each differs by under 8 u of itself:
// a total that is accurate here with a 1024th to spare is accurate for Barycentric too.
void Interpolator::weigh_batch() {
  const std::size_t size = size_;
  for (std::size_t i = 0; i < size; ++i) {
    const auto& [corners, place] = probes_[i];
    const auto& [a, b, c] = corners;
    const Weights weights(corners, place);
    const double of_a_and_c = lexical_gap(a, c) < 0 ? 0 : 2;
    const double of_b_and_c = lexical_gap(b, c) < 0 ? 1 : 2;
    double verdict = lexical_gap(a, b) < 0 ? of_a_and_c : of_b_and_c;
    const double total = weights.of[0] + weights.of[1] + weights.of[2];
    verdict = total > Weights::accurate * (1 + 0x1p-10) * weights.error ? verdict : unsure;
    verdict = weights.least() > weights.error ? verdict : unsure;
    verdict = weights.least() < -weights.error ? outside : verdict;
    for (std::size_t k = 0; k < 3; ++k) weights_[k][i] = weights.of[k];
    verdicts_[i] = static_cast<int>(verdict);
  }
}

void Interpolator::flush() {
  run_wide(isa_, [this](auto /*width*/) { weigh_batch(); });
  std::array<std::uint32_t, batch> held;
  std::size_t count = 0;
  for (std::uint32_t i = 0; i < size_; ++i) {
    held[count] = i;
    count += verdicts_[i] != outside;
  }
  size_ = 0;
  for (const std::uint32_t i : std::span(held).first(count)) {
    if (verdicts_[i] == unsure) [[unlikely]] {
      settle_exactly(i);
      continue;
    }
    const Triangle& rows = triangles_[requests_[i].triangle];
    const std::size_t a = verdicts_[i];
    const std::size_t b = corner_after[a];
    const std::size_t c = corner_before[a];
    set(i, blend({heights_[rows[a]], heights_[rows[b]], heights_[rows[c]]},
                 {weights_[a][i], weights_[b][i], weights_[c][i]}));
  }
}

void Interpolator::settle_exactly(std::size_t i) const {
  Triangle rows = triangles_[requests_[i].triangle];
  std::array corners = probes_[i].corners;
  require_finite(corners);
  start_at_least(rows, corners);
  const Barycentric place(corners, probes_[i].place);
  if (const auto height = place.height(rows, heights_)) set(i, *height);
}

void Interpolator::set(std::size_t i, double height) const {
  std::atomic_ref(results_[requests_[i].target]).store(height, std::memory_order_relaxed);
}

}  // namespace naw::detail
