// Besides linking, this checks what -ffast-math would break if it reached the library. Coordinates
// are made from bits, since this file itself may be compiled with that flag.
#include <bit>
#include <cstdint>
#include <vector>

#include <naw/naw.hpp>

namespace {

/// A square grid of adjacent doubles, from the one with the bits `first`.
bool grid_is_exact(std::uint64_t first) {
  constexpr std::uint64_t side = 48;  // enough points for a parallel job
  std::vector<std::array<double, 2>> rows;
  rows.reserve(side * side);
  for (std::uint64_t i = 0; i < side * side; ++i) {
    rows.push_back(
        {std::bit_cast<double>(first + i / side), std::bit_cast<double>(first + i % side)});
  }
  const naw::Triangulation mesh = naw::Engine({.threads = 2}).delaunay(rows);
  return mesh.triangles().size() == 2 * (side - 1) * (side - 1) && naw::verify(rows, mesh);
}

bool nan_is_refused() {
  const double xy[] = {0, 0, 1, 0, 0, std::bit_cast<double>(~std::uint64_t{0})};
  try {
    (void)naw::delaunay(naw::Points2(xy, 3));
  } catch (const naw::Error& error) {
    return error.code() == naw::ErrorCode::non_finite && error.row() == 2;
  }
  return false;
}

}  // namespace

int main() {
  constexpr std::uint64_t subnormal = 1;
  constexpr auto ordinary = std::bit_cast<std::uint64_t>(0.1);
  return grid_is_exact(subnormal) && grid_is_exact(ordinary) && nan_is_refused() ? 0 : 1;
}
