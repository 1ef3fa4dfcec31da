#include "pipeline/run/batch.hpp"

#include <algorithm>

#include "runtime/in_flight.hpp"

namespace naw::io {

Warnings make_batch(const Recipe& recipe, std::span<const BatchFile> files, const Engine& engine,
                    const std::stop_token& stop, const Spelling& spelling, const Deliver& deliver) {
  const Commons commons{std::make_shared<LineCache>(/*is_for_tiles=*/true),
                        std::make_shared<Budget>(recipe, engine)};
  detail::WorkQueue queue(engine.threads());
  detail::InFlight<std::unique_ptr<Production>> computed(stop);

  // Files get their memory in order, since a later one keeps its own until it has been written.
  std::shared_future<void> last_turn = std::async(std::launch::deferred, [] {});
  const auto start = [&](const BatchFile& file) {
    Recipe own = recipe;
    own.inputs = {file.input};
    own.output = file.output;
    if (!file.system.empty()) own.crs = file.system;
    std::promise<void> turn;
    const std::shared_future<void> turn_before = std::exchange(last_turn, turn.get_future());
    computed.add(queue, [&, own, turn_before, turn = std::move(turn),
                         call = Options{.stop_token = computed.stop_token()}]() mutable {
      std::unique_ptr<Production> production;
      try {
        production = std::make_unique<Production>(own, call, spelling, commons);
        // A pipe may stay open for good, so it does not get to hold one of the engine's threads.
        production->open();
      } catch (...) {
        turn_before.wait();  // The broken promise then ends this file's turn.
        throw;
      }
      turn_before.wait();
      production->wait_for_memory();
      turn.set_value();
      engine.execute([&] { production->compute(); });
      return production;
    });
  };

  UnmetLines unmet;
  // Beside one file for each thread, there is the one being written and one to take up meanwhile.
  const std::size_t at_once = engine.threads() + 2;
  for (std::size_t done = 0; done < files.size(); ++done) {
    while (computed.size() < std::min(at_once, files.size() - done))
      start(files[done + computed.size()]);
    deliver(files[done], [&] {
      const std::unique_ptr<Production> production = computed.take();
      Report report;
      engine.execute([&] { report = production->write(); });
      unmet.add_tile(production->unmet_files());
      return report;
    });
  }
  return unmet.warnings();
}

}  // namespace naw::io
