// naw-driver: times one kind of call for perf/compare, through the public API alone.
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
#include "measure/line_sets.hpp"
#include "peers/peers.hpp"
#include "shapes.hpp"

namespace naw::bench {
namespace {

constexpr std::uint64_t first_seed = 1;
/// The exit status for a work that the library is too old for.
constexpr int absent_status = 3;

constexpr const char* usage =
    "usage: naw-driver WORK SHAPE POINTS THREADS SETS, where WORK is delaunay, hull, qhull, "
    "small-pages, batch, constrained, rasterise, locate, voronoi or outline";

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
      all.add(digest_of(input, result));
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

/// All the sets are one call, on an engine that is kept.
void drive_batch(const std::vector<PointSet>& sets, unsigned threads) {
  const Engine engine({.threads = threads});
  std::vector<Points2> views(sets.size());
  std::ranges::transform(sets, views.begin(), &PointSet::xy);
  const std::vector<std::span<const PointSet>> one_batch = {sets};
  answer_requests(one_batch, [&](const auto&) { return engine.delaunay_batch(views); });
}

std::vector<PointSet> make_line_sets(std::string_view shape, std::size_t size, std::size_t count) {
  if ((shape != "breaklines" && shape != "contours") || size < 3) {
    throw std::invalid_argument("constrained takes breaklines or contours, of 3 points or more");
  }
  const auto make = shape == "breaklines" ? breaklines_set : contours_set;
  std::vector<PointSet> sets(count);
  for (std::size_t index = 0; index < count; ++index) sets[index] = make(size, first_seed + index);
  return sets;
}

/// A template, so that it compiles against a library that has no constrained Delaunay.
template <class AnyEngine>
int drive_constrained(const std::vector<PointSet>& sets, unsigned threads) {
  if constexpr (requires(AnyEngine engine, PointSet set) {
                  engine.constrained_delaunay(set.xy(), set.segments);
                }) {
    const Task task = [](const AnyEngine& engine, const PointSet& set, const Options&) -> Output {
      return Triangulation(engine.constrained_delaunay(set.xy(), set.segments));
    };
    answer_requests(sets, naw_tiled(task, threads).prepare(sets.front().size()));
    return EXIT_SUCCESS;
  }
  return absent_status;
}

/// Returns the exit status.
int drive(std::string_view work, std::string_view shape, std::size_t size, unsigned threads,
          std::size_t count) {
  if (work == "constrained") {
    return drive_constrained<Engine>(make_line_sets(shape, size, count), threads);
  }
  const auto sets = [&](std::size_t dimensions) {
    return make_sets(shapes::find(shape), size, count, dimensions);
  };
  const auto step = std::ranges::find(query_steps, work, &QueryStep::name);
  if (step != query_steps.end()) {
    drive_queries(*step, sets(2), threads);
  } else if (work == "delaunay") {
    answer_requests(sets(2), naw_tiled(delaunay_task, threads).prepare(size));
  } else if (work == "small-pages") {
    // The size only tells the row to make an engine for each call.
    answer_requests(sets(2),
                    on_small_pages(naw_tiled(delaunay_task, threads)).prepare(new_engine_size));
  } else if (work == "batch") {
    drive_batch(sets(2), threads);
  } else if (work == "hull") {
    answer_requests(sets(3), naw_tiled(hull_task, threads).prepare(size));
  } else if (work == "qhull") {
    answer_requests(sets(3), qhull_hull().prepare(size));
  } else {
    throw std::invalid_argument(usage);
  }
  return EXIT_SUCCESS;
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
  return drive(argv[1], argv[2], read_count(argv[3]), read_count(argv[4]), read_count(argv[5]));
} catch (const std::exception& error) {
  std::cerr << "naw-driver: " << error.what() << '\n';
  return EXIT_FAILURE;
}
