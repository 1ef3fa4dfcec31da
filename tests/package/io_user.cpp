// Besides linking, this checks that naw::io keeps to the core's thread limit and floating-point
// mode, though as a shared library it has a copy of the runtime.
#include <cfenv>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <string>

#include <naw/io.hpp>
#include <naw/naw.hpp>

namespace {

constexpr std::uint32_t count = 140'000;  // enough for a parallel read

/// LAS 1.2, in centimetres.
std::string las_file() {
  constexpr std::uint16_t header = 227;
  constexpr std::uint16_t record = 20;
  std::string bytes = "LASF";
  bytes.resize(header + count * record);
  const auto put = [&](std::size_t at, auto value) {
    std::memcpy(&bytes[at], &value, sizeof value);
  };
  put(24, std::array<char, 2>{1, 2});
  put(94, header);
  put(96, std::uint32_t{header});
  put(105, record);
  put(107, count);
  put(131, std::array{0.01, 0.01, 0.01});
  for (std::uint32_t i = 0; i < count; ++i) put(header + i * record, std::array{i, i * i, 3 * i});
  return bytes;
}

auto read_on(unsigned threads, int rounding) {
  naw::io::Cloud cloud;
  naw::Engine({.threads = threads}).execute([&] {
    std::fesetround(rounding);
    cloud = naw::io::parse(las_file(), "tile.las");
    std::fesetround(FE_TONEAREST);
  });
  return cloud.points;
}

auto threads_running() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

const char* first_failure() {
  const auto points = read_on(1, FE_TONEAREST);
  if (points.size() != count) return "points are missing";
  if (read_on(1, FE_UPWARD) != points) return "the rounding mode changed the points";
  if (threads_running() != 1) return "a read escaped a limit of one thread";
  if (read_on(2, FE_DOWNWARD) != points) return "two threads changed the points";
  if (naw::Engine().threads() > 1 && threads_running() == 1) return "the read was not parallel";
  return nullptr;
}

}  // namespace

int main() {
  const char* const failure = first_failure();
  if (failure != nullptr) std::puts(failure);
  return failure == nullptr ? 0 : 1;
}
