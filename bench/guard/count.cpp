// Makes the calls whose instructions perf/guard counts. It prints the build that the counts are
// for, and then one line for each call.
#include <array>
#include <cstdlib>
#include <iostream>

#include <naw/naw.hpp>

#include "runtime/isa.hpp"
#include "shapes.hpp"

/// Callgrind counts inside this function alone, and finds it by name.
extern "C" [[gnu::noinline]] std::size_t naw_counted_call(const naw::Engine& engine,
                                                          const naw::shapes::Cloud& cloud,
                                                          bool hull) {
  const double* first = cloud.front().data();
  if (hull) return engine.convex_hull(naw::Points3(first, cloud.size())).triangles().size();
  return engine.delaunay(naw::Points2(first, cloud.size(), sizeof cloud[0])).triangles().size();
}

int main() try {
  // Far enough apart that quadratic growth shows, and small enough for a few seconds of valgrind.
  constexpr std::array<std::size_t, 2> sizes = {2000, 16'000};
  const bool portable = naw::detail::best_isa() == naw::detail::Isa::portable;
  std::cout << NAW_TOOLCHAIN << (portable ? ", portable" : ", vector") << " kernels\n";
  for (const char* name : {"uniform", "grid", "parabola", "ball", "sphere", "rings"}) {
    const naw::shapes::Shape& shape = naw::shapes::find(name);
    const bool hull = shape.dimensions == 3;
    for (const std::size_t size : sizes) {
      const naw::Engine engine({.threads = 1});
      if (naw_counted_call(engine, shape.generate(size, 1), hull) == 0) return EXIT_FAILURE;
      std::cout << (hull ? "hull " : "delaunay ") << name << ' ' << size << '\n';
    }
  }
} catch (const std::exception& error) {
  std::cerr << "naw-count: " << error.what() << '\n';
  return EXIT_FAILURE;
}
