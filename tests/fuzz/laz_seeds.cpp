// Writes LAZ seeds into the current folder: into "laz" for the decoder's own fuzzer, and into "las"
// for the reader above it.
#include <filesystem>
#include <fstream>

#include "support/compatible_las.hpp"
#include "support/laz_encoder.hpp"
#include "support/laz_samples.hpp"

namespace {

using namespace naw::test;

bool write_seed(const std::string& name, const std::string& bytes) {
  for (const std::filesystem::path folder : {"laz", "las"}) {
    std::filesystem::create_directories(folder);
    std::ofstream file(folder / (name + ".laz"), std::ios::binary);
    if (!(file << bytes << std::flush)) return false;
  }
  return true;
}

bool write_seed(const std::string& name, const GeneratedLas& las, const LazOptions& options) {
  return write_seed(name, compress_las(las.bytes, options));
}

/// Files that have to be scanned or counted.
bool write_damaged_seeds(const std::string& name, const GeneratedLas& las) {
  const std::string sound = compress_las(las.bytes, {.chunk_size = 9});
  const std::string killed =
      compress_las(las.bytes, {.chunk_size = 9, .table = ChunkTable::missing});
  return write_seed(name + "-killed", patched(killed, las_at::count, 0)) &&
         write_seed(name + "-uncounted", patched(sound, las_at::count, 0)) &&
         write_seed(name + "-low",
                    patched(patched(sound, las_at::count, 20), las_at::by_return, 24)) &&
         write_seed(name + "-table-cut", sound.substr(0, sound.size() - 3));
}

/// The reader's fuzzer filters by class if the size is a multiple of 5, and only a filter looks at
/// the extra bytes.
bool write_compatible_seeds() {
  const auto padded = [](const std::string& bytes) {
    return bytes + std::string((5 - bytes.size() % 5) % 5, 0);
  };
  const std::string las = compatible_las_of(wide_lidar_points(12));
  return write_seed("compatible-plain", padded(las)) &&
         write_seed("compatible", padded(compress_las(las)));
}

bool write_seeds(unsigned format) {
  const std::string name = "format" + std::to_string(format);
  const GeneratedLas las = generate_las(format, 24, format % 3);
  return write_seed(name, las, {.noise = true}) && write_damaged_seeds(name, las) &&
         write_seed(name + "-variable", las, {.variable_chunks = {1, 0, 12}}) &&
         write_seed(name + "-streamed", las,
                    {.chunk_size = 9, .table = ChunkTable::offset_at_end}) &&
         write_seed(name + "-interrupted", las, {.chunk_size = 9, .table = ChunkTable::missing});
}

}  // namespace

int main() {
  for (unsigned format = 0; format <= 10; ++format) {
    if (!write_seeds(format)) return 1;
  }
  if (!write_compatible_seeds()) return 1;
  // Long enough for the models to age, and for the count to need proof.
  for (const unsigned format : {0, 6}) {
    const GeneratedLas las = generate_las(format, 70'000, 0, Motion::steady);
    if (!write_seed("steady" + std::to_string(format), las, {})) return 1;
  }
}
