// A service's request loop. Each line of standard input is one request, "x y x y ...", and gets one
// line in reply, in order. Requests are computed side by side, and a bad one spoils no other.
#include <array>
#include <cstddef>
#include <iostream>
#include <limits>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <naw/naw.hpp>

namespace {

/// A malformed point becomes NaN, so that the engine's error names its row.
std::optional<naw::SharedPoints2> read_request() {
  std::string line;
  if (!std::getline(std::cin, line)) return std::nullopt;
  std::istringstream words(line);
  std::vector<std::array<double, 2>> rows;
  while ((words >> std::ws).good()) {
    auto& [x, y] = rows.emplace_back();
    if (!(words >> x >> y)) x = std::numeric_limits<double>::quiet_NaN();
  }
  return naw::SharedPoints2(std::move(rows));
}

void reply(std::size_t request, const naw::SharedPoints2& /*points*/,
           const naw::Result<naw::Triangulation>& mesh) {
  if (mesh) {
    std::cout << request << ": " << mesh.value().triangles().size() << " triangles\n";
  } else {
    std::cout << request << ": error: " << mesh.error().what() << '\n';
  }
}

}  // namespace

int main() {
  // One engine for the life of the process, so that requests reuse its memory.
  const naw::Engine engine({.threads = 2, .retain_limit = 64 << 20});
  engine.delaunay_stream(read_request, reply, {.memory_limit = 512 << 20});
}
