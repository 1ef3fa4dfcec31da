#pragma once

#include <fmt/ranges.h>

#include "formats/failure.hpp"
#include "formats/lines.hpp"

namespace naw::test {

/// Each line as "feature/region: x y z, x y z", with a z only if it has one.
inline std::vector<std::string> listed(const io::LineFile& file) {
  std::vector<std::string> list;
  for (const io::Line& line : file.lines) {
    std::vector<std::string> points;
    for (const auto& [x, y, z] : line.points) {
      EXPECT_TRUE(line.has_z || std::isnan(z));
      points.push_back(line.has_z ? fmt::format("{} {} {}", x, y, z) : fmt::format("{} {}", x, y));
    }
    list.push_back(fmt::format("{}/{}: {}", line.feature, line.region, fmt::join(points, ", ")));
  }
  return list;
}

using Listed = std::vector<std::string>;

/// As fails(), for work that throws a Fault.
template <class Work>
testing::AssertionResult faults(const Work& work, std::string_view words,
                                ErrorCode code = ErrorCode::bad_file) {
  return fails([&] { return io::wording_faults(io::field_spelling(""), work); }, words, code);
}

}  // namespace naw::test
