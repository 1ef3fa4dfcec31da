// Writes LAZ seeds into the current folder: into "laz" for the decoder's own fuzzer, and into "las"
// for the reader above it.
#include <filesystem>
#include <fstream>

#include "support/laz_encoder.hpp"
#include "support/laz_samples.hpp"

namespace {

using namespace naw::test;

bool write_seed(const std::string& name, const GeneratedLas& las, const LazOptions& options) {
  const std::string bytes = compress_las(las.bytes, options);
  for (const std::filesystem::path folder : {"laz", "las"}) {
    std::filesystem::create_directories(folder);
    std::ofstream file(folder / (name + ".laz"), std::ios::binary);
    if (!(file << bytes << std::flush)) return false;
  }
  return true;
}

bool write_seeds(unsigned format) {
  const std::string name = "format" + std::to_string(format);
  const GeneratedLas las = generate_las(format, 24, format % 3);
  return write_seed(name, las, {.noise = true}) &&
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
  // Long enough for the models to age, and for the count to need proof.
  for (const unsigned format : {0, 6}) {
    const GeneratedLas las = generate_las(format, 70'000, 0, Motion::steady);
    if (!write_seed("steady" + std::to_string(format), las, {})) return 1;
  }
}
