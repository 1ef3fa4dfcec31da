// The memory budget, and what is charged to it.
#include <thread>

#include <gtest/gtest.h>

#include "pipeline/cloud/spill.hpp"
#include "pipeline/run/batch.hpp"
#include "support/files.hpp"

namespace naw::test {
namespace {

std::shared_ptr<io::Budget> budget_of(std::size_t bytes) {
  return std::make_shared<io::Budget>(io::Recipe{.memory_limit = bytes}, Options{});
}

TEST(Budget, AProductWaitsUntilAnotherLeavesRoom) {
  const auto budget = budget_of(1000);
  io::Memory first(budget, 1);
  io::Memory second(budget, 1);
  first.wait_for(700, {});
  EXPECT_FALSE(second.try_add(301));
  std::uint64_t held_once_let_in = 0;
  {
    const std::jthread waiter([&] {
      second.wait_for(600, {});
      const std::scoped_lock lock(budget->mutex);
      held_once_let_in = budget->held;
    });
    first.hold(500);
    first.hold(400);
  }
  EXPECT_EQ(held_once_let_in, 1000U);
}

TEST(Budget, SamplesAreThinnedAlikeInAnyOrder) {
  const io::Memory memory(budget_of(1 << 20), 150);
  const auto sampled = [&](bool is_backwards) {
    constexpr std::uint64_t count = 3'000'000;
    io::Samples samples(memory);
    for (std::uint64_t i = 0; i < count; ++i)
      samples.add({{}, (is_backwards ? count - 1 - i : i) * 0x9e3779b97f4a7c15});
    EXPECT_LE(samples.list.size() * sizeof(samples.list[0]), memory.ceiling() / 4);
    EXPECT_NEAR(static_cast<double>(samples.list.size() * samples.weight), count, count / 100.0);
    return std::pair(samples.weight, samples.list.size());
  };
  EXPECT_EQ(sampled(false), sampled(true));
}

// Each good file needs more than the whole limit, and so can start only when the last is written.
TEST(Budget, TheFilesOfABatchTakeTurnsAlsoAfterOneFails) {
  const TempFolder folder;
  std::string points;
  for (int i = 0; i < 900; ++i) points += fmt::format("{} {}\n", i / 30, i % 30);
  std::vector<io::BatchFile> files;
  for (int f = 0; f < 12; ++f) {
    const std::string name = std::to_string(f);
    if (f % 3 != 1) folder.write(name + ".xy", points);
    files.push_back({folder / (name + ".xy"), folder / (name + ".ply")});
  }
  const io::Recipe recipe{.memory_limit = 50 << 10, .scratch = folder / "scratch"};
  std::string outcomes;
  io::make_batch(recipe, files, Engine({.threads = 4}), {}, io::field_spelling(""),
                 [&](const io::BatchFile&, const std::function<io::Report()>& write) {
                   std::error_code absent;
                   const std::filesystem::directory_iterator folders(recipe.scratch, absent);
                   EXPECT_LE(std::distance(folders, {}), 1);
                   try {
                     outcomes += write().triangles == 2 * 29 * 29 ? '+' : '?';
                   } catch (const Error&) {
                     outcomes += '-';
                   }
                 });
  EXPECT_EQ(outcomes, "+-++-++-++-+");
}

}  // namespace
}  // namespace naw::test
