// naw-driver: times one kind of call for perf/release_table.py, through the public API alone.
// It prints its build when it is ready. Each line on standard input then asks for a call on
// every set, and is answered with the seconds a call, and the hash and the sum of the results.
#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <stdexcept>
#include <string>

#include <naw/naw.hpp>

#include "digest.hpp"
#include "peers/peers.hpp"
#include "shapes.hpp"

namespace naw::bench {
namespace {

constexpr std::uint64_t first_seed = 1;

constexpr const char* usage =
    "usage: naw-driver WORK SHAPE POINTS THREADS SETS, where WORK is delaunay, hull, qhull, "
    "rasterise, locate, voronoi or outline";

/// The clock runs during each call and during the destruction of its result.
template <class Input, class Work>
void print_sample(const std::vector<Input>& inputs, const Work& work) {
  using Clock = std::chrono::steady_clock;
  std::chrono::duration<double> total{};
  Digest all;
  for (const Input& input : inputs) {
    auto start = Clock::now();
    {
      const auto result = work(input);
      total += Clock::now() - start;
      const Digest digest = digest_of(input, result);
      all = {all.hash + digest.hash, all.sum + digest.sum};
      start = Clock::now();
    }
    total += Clock::now() - start;
  }
  std::cout << total.count() / static_cast<double>(inputs.size()) << ' ' << all.hash << ' '
            << all.sum << '\n';
}

template <class Input, class Work>
void answer_requests(const std::vector<Input>& inputs, const Work& work) {
  std::cout.precision(17);
  std::cout << version() << ", " NAW_BUILD "\n";
  // Reading flushes what was written.
  for (std::string line; std::getline(std::cin, line);) print_sample(inputs, work);
}

std::vector<PointSet> make_sets(const shapes::Shape& shape, std::size_t size, std::size_t count,
                                std::size_t dimensions) {
  std::vector<PointSet> sets(count);
  for (std::size_t index = 0; index < sets.size(); ++index) {
    sets[index] = pack(shape.generate(size, first_seed + index), dimensions);
  }
  return sets;
}

void drive_queries(const QueryStep& step, std::vector<PointSet> sets, unsigned threads) {
  const Engine engine({.threads = threads});
  std::vector<QueryScene> scenes;
  scenes.reserve(sets.size());
  // A seed of their own, or the heights would repeat the coordinates.
  for (PointSet& set : sets) scenes.emplace_back(engine, std::move(set), first_seed - 1);
  answer_requests(scenes, [&](const QueryScene& scene) {
    QueryResult result;
    engine.execute([&] { result = step.run(scene); });
    return result;
  });
}

void drive(std::string_view work, const shapes::Shape& shape, std::size_t size, unsigned threads,
           std::size_t count) {
  const auto sets = [&](std::size_t dimensions) {
    return make_sets(shape, size, count, dimensions);
  };
  const auto step = std::ranges::find(query_steps, work, &QueryStep::name);
  if (step != query_steps.end()) {
    drive_queries(*step, sets(2), threads);
  } else if (work == "delaunay") {
    answer_requests(sets(2), naw_tiled(delaunay_task, threads).prepare(size));
  } else if (work == "hull") {
    answer_requests(sets(3), naw_tiled(hull_task, threads).prepare(size));
  } else if (work == "qhull") {
    answer_requests(sets(3), qhull_hull().prepare(size));
  } else {
    throw std::invalid_argument(usage);
  }
}

unsigned read_count(const std::string& text) {
  unsigned count = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, count).ptr == end && count > 0) return count;
  throw std::invalid_argument("'" + text + "' is not a count above 0; " + usage);
}

}  // namespace
}  // namespace naw::bench

int main(int argc, char** argv) try {
  using namespace naw::bench;
  if (argc != 6) throw std::invalid_argument(usage);
  drive(argv[1], naw::shapes::find(argv[2]), read_count(argv[3]), read_count(argv[4]),
        read_count(argv[5]));
} catch (const std::exception& error) {
  std::cerr << "naw-driver: " << error.what() << '\n';
  return EXIT_FAILURE;
}
