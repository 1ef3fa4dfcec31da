// The figures that plot visible counts.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "trace.hpp"

namespace naw::bench {

/// Both sweeps of one set.
struct Sweeps {
  Counts global;
  Counts tiled;
};

/// The facets seen a point, over `sets` sets of one size.
struct Means {
  std::size_t size;
  std::size_t sets;
  double global;
  double tiled;
};

double mean_count(const Counts& counts);

/// The paper's Figure 2: a row of panels for each set.
std::string draw_counts(std::span<const Sweeps> sets);

/// The paper's Figure 3. There must be at least one size, and sizes must ascend.
std::string draw_means(std::span<const Means> means);

}  // namespace naw::bench
