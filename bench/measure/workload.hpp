// The input behind one column of a table.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "peers/contender.hpp"
#include "shapes.hpp"

namespace naw::bench {

struct Workload {
  /// The shape's name, or the file's path.
  std::string source;
  /// The points in each set.
  std::size_t size;
  /// Makes set number `index`. Sets are made only while their column is being measured.
  std::function<PointSet(std::size_t index)> make_set;
  /// The sets in a sample, or 0 to choose by the size.
  std::size_t sets = 0;

  /// The number of sets that one sample goes through.
  [[nodiscard]] std::size_t set_count() const;
};

Workload generated_workload(const shapes::Shape& shape, std::size_t size, std::size_t dimensions,
                            std::uint64_t seed);

/// Throws, with one line, if the file cannot be read or has no points.
Workload file_workload(const std::string& path, std::size_t dimensions);

}  // namespace naw::bench
