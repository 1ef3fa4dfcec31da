#include "workload.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include <naw/io.hpp>

#include "process.hpp"
#include "random.hpp"

namespace naw::bench {
namespace {

/// A sample takes far more branches than a predictor can remember, and lasts milliseconds.
constexpr std::size_t least_sample_points = 30'000;
constexpr std::size_t most_sets = 1000;

/// Sends an error message, empty on success, and then the coordinates.
void send_file(const Channel& parent, const std::string& path, std::size_t dimensions) {
  try {
    const std::vector<double> values = pack(io::read(path).points, dimensions).coordinates;
    parent.send("");
    parent.send({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
  } catch (const std::exception& error) {
    parent.send(error.what());
  }
}

}  // namespace

std::size_t Workload::set_count() const {
  if (sets > 0) return sets;
  return std::min((least_sample_points + size - 1) / size, most_sets);
}

Workload generated_workload(const shapes::Shape& shape, std::size_t size, std::size_t dimensions,
                            std::uint64_t seed) {
  const std::uint64_t first_seed = shapes::Random(seed).bits();
  return {std::string(shape.name), size, [=](std::size_t index) {
            return pack(shape.generate(size, first_seed + index), dimensions);
          }};
}

Workload file_workload(const std::string& path, std::size_t dimensions) {
  Process reader([&](const Channel& parent) { send_file(parent, path, dimensions); });
  const auto error = reader.channel().receive();
  if (error && !error->empty()) throw std::runtime_error(*error);
  const auto bytes = reader.channel().receive();
  if (!bytes) throw std::runtime_error(path + ": the reader " + reader.stop());
  if (bytes->empty()) throw std::runtime_error(path + ": there are no points to time");

  PointSet set{std::vector<double>(bytes->size() / sizeof(double)), dimensions};
  std::memcpy(set.coordinates.data(), bytes->data(), bytes->size());
  const std::size_t size = set.size();
  return {path, size, [set = std::move(set)](std::size_t) { return set; }};
}

}  // namespace naw::bench
