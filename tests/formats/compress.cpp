// usage: naw-laz <IN.las >OUT.laz
// Keeps only the fields that naw reads, so it is for tests and benchmarks alone.
#include <iostream>
#include <sstream>

#include "support/laz_encoder.hpp"

int main() {
  std::ios::sync_with_stdio(false);
  std::ostringstream las;
  las << std::cin.rdbuf();
  return std::cout << naw::test::compress_las(las.view()) << std::flush ? 0 : 1;
}
