// A libFuzzer target: any bytes are read into sound lines, or refused in one line.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "formats/lines.hpp"

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void check(std::string_view message) {
  require(std::ranges::all_of(message, [](char c) { return c >= ' ' && c <= '~'; }));
}

void check(const naw::io::LineFile& file) {
  require(std::ranges::is_sorted(file.lines, {}, &naw::io::Line::region));
  for (const naw::io::Line& line : file.lines) {
    require(line.points.size() >= 2);
    for (const auto& [x, y, z] : line.points) {
      require(std::isfinite(x) && std::isfinite(y));
      require(line.has_z ? !std::isinf(z) : std::isnan(z));
    }
  }
  for (const std::string& warning : file.warnings) check(warning);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    check(naw::io::parse_lines({reinterpret_cast<const char*>(data), size}, "in", {},
                               size % 2 == 0 ? "z" : ""));
  } catch (const naw::io::Fault& fault) {
    require(fault.code == naw::ErrorCode::bad_file);
    check(fault.cause);
  }
  return 0;
}
