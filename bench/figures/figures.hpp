// The paper's Figures 1 to 3, from real runs on uniform points.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "measure/measure.hpp"
#include "report/report.hpp"

namespace naw::bench {

/// Writes the SVG and CSV files, making `directory` if need be. Reports Figure 3: the mean visible
/// counts at `sizes`, of which there must be at least one.
Report write_figures(const std::string& directory, std::span<const std::size_t> sizes,
                     std::uint64_t seed, const Progress& progress);

}  // namespace naw::bench
