#include "statistics.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace naw::bench {
namespace {

/// Hands out one turn at a time to whoever is furthest below its share and still fits.
std::vector<std::size_t> count_turns(std::span<const double> costs, double seconds,
                                     std::size_t owed) {
  std::vector<std::size_t> turns(costs.size(), owed);
  const auto share = [&](std::size_t i) {
    return static_cast<double>(turns[i] + 1) * std::sqrt(costs[i]);
  };
  while (true) {
    std::size_t next = costs.size();
    for (std::size_t i = 0; i < costs.size(); ++i) {
      const bool fits = costs[i] <= seconds && turns[i] < most_samples;
      if (fits && (next == costs.size() || share(i) < share(next))) next = i;
    }
    if (next == costs.size()) return turns;
    ++turns[next];
    seconds -= costs[next];
  }
}

}  // namespace

double quantile(std::span<const double> sorted, double fraction) {
  const double rank = fraction * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(rank);
  const std::size_t above = std::min(below + 1, sorted.size() - 1);
  return std::lerp(sorted[below], sorted[above], rank - static_cast<double>(below));
}

Summary summarize(std::vector<double> samples) {
  std::ranges::sort(samples);
  return {samples.front(), quantile(samples, 0.25), quantile(samples, 0.5), quantile(samples, 0.75),
          samples.back()};
}

double seconds_for_turns(double budget, double spent) {
  return std::max(budget - spent, budget / 3);
}

std::vector<std::size_t> plan_turns(std::span<const double> costs, double seconds,
                                    std::size_t owed) {
  const std::vector<std::size_t> turns = count_turns(costs, seconds, owed);
  std::vector<std::pair<double, std::size_t>> timeline;
  for (std::size_t i = 0; i < costs.size(); ++i) {
    for (std::size_t turn = 0; turn < turns[i]; ++turn) {
      timeline.emplace_back((static_cast<double>(turn) + 0.5) / static_cast<double>(turns[i]), i);
    }
  }
  std::ranges::sort(timeline);
  std::vector<std::size_t> order;
  order.reserve(timeline.size());
  for (const auto& [when, contender] : timeline) order.push_back(contender);
  return order;
}

}  // namespace naw::bench
