// Each chunk of triangles is flooded by itself, into trees of one level. The order of triangles
// follows their places, so few edges leave a chunk, and one thread can join the trees across them.
#include "query/components.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

namespace naw::detail {
namespace {

/// Two triangles that hang together.
using Bond = std::array<std::uint32_t, 2>;

/// The edges from a chunk that starts at `begin` to earlier ones.
std::vector<Bond> bonds_back(std::span<const Triangle> chunk, std::uint32_t begin) {
  std::vector<Bond> bonds;
  for (std::uint32_t i = 0; i < chunk.size(); ++i) {
    for (const std::uint32_t other : chunk[i]) {
      if (other < begin) bonds.push_back({begin + i, other});
    }
  }
  return bonds;
}

}  // namespace

Components::Components(const Job& job, std::span<const Triangle> neighbors)
    : parents_(job.buffer<std::uint32_t>(neighbors.size())) {
  std::vector<std::vector<Bond>> bonds(Job::chunk_count(neighbors.size()));
  job.for_chunks(neighbors.size(), [&](std::size_t begin, std::size_t end) {
    const auto chunk = neighbors.subspan(begin, end - begin);
    bonds[begin / Job::chunk] = bonds_back(chunk, static_cast<std::uint32_t>(begin));
    flood_chunk(chunk, static_cast<std::uint32_t>(begin));
    job.control().advance(chunk.size());
  });
  job.for_each(bonds.size(), [&](std::size_t c) {
    for (Bond& bond : bonds[c]) bond = {parents_[bond[0]], parents_[bond[1]]};
    bonds[c].erase(std::unique(bonds[c].begin(), bonds[c].end()), bonds[c].end());
  });
  job.serial().for_each(bonds.size(), [&](std::size_t c) {
    for (const auto& [one, other] : bonds[c]) {
      const std::uint32_t a = root_of(one);
      const std::uint32_t b = root_of(other);
      parents_[std::max(a, b)] = std::min(a, b);
    }
  });
  job.serial().for_each(bonds.size(), [&](std::size_t c) {
    for (const Bond& bond : bonds[c]) {
      for (const std::uint32_t t : bond) parents_[t] = root_of(t);
    }
  });
}

// Without branches: every neighbour is queued, and the queue grows if it is new. All that is
// outside the chunk counts as one more triangle, which was reached already.
void Components::flood_chunk(std::span<const Triangle> neighbors, std::uint32_t begin) {
  const auto size = static_cast<std::uint32_t>(neighbors.size());
  std::vector<std::uint32_t> queue(size + 1);
  std::vector<std::uint16_t> is_new(size + 1, 1);
  is_new[size] = 0;
  for (std::uint32_t seed = 0; seed < size; ++seed) {
    if (std::exchange(is_new[seed], 0) == 0) continue;
    queue[0] = seed;
    for (std::size_t head = 0, tail = 1; head < tail; ++head) {
      parents_[begin + queue[head]] = begin + seed;
      for (const std::uint32_t other : neighbors[queue[head]]) {
        const std::uint32_t i = queue[tail] = std::min(other - begin, size);
        tail += std::exchange(is_new[i], 0);
      }
    }
  }
}

std::uint32_t Components::root_of(std::uint32_t t) {
  while (parents_[t] != t) t = parents_[t] = parents_[parents_[t]];
  return t;
}

}  // namespace naw::detail
