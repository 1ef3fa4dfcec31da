// Runs seeded requests at once, in parts or a step at a time, and checks a property on many of
// them. A check throws if its property does not hold. It returns false if the request showed
// little, as one that fails at once does.
//
// NAW_REQUESTS=2000 runs that many requests for each product, and NAW_REQUEST_SEED=7 only that one.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <sstream>

#include <gtest/gtest.h>
#include <naw/engine.hpp>

#include "pipeline/random_request.hpp"
#include "pipeline/run/production.hpp"
#include "pipeline/shape_records.hpp"

namespace naw::test::any_size {

namespace fs = std::filesystem;

/// A property that does not hold. It ends the check of one request.
struct Broken : std::runtime_error {
  template <class... Args>
  explicit Broken(fmt::format_string<Args...> pattern, Args&&... args)
      : std::runtime_error(fmt::format(pattern, std::forward<Args>(args)...)) {}
};

inline const io::Spelling spelling = io::field_spelling("");

/// What came of a recipe: an error, or else a report and a file.
struct Outcome {
  std::optional<Error> error{};
  io::Report report{};
  std::string bytes{};

  [[nodiscard]] bool was_in_parts() const {
    return std::ranges::count(report.stages, "frontier", &io::Report::Stage::name) > 0;
  }

  /// The error, or else the summary, the counts and the warnings.
  [[nodiscard]] std::string account() const {
    if (error) return fmt::format("error {}: {}", static_cast<int>(error->code()), error->what());
    return fmt::format("{}; points {}, skipped {}, triangles {}, dimension {}, z {}; {}",
                       report.summary, report.points, report.skipped, report.triangles,
                       report.dimension, report.has_z, report.warnings);
  }
};

inline Outcome outcome_of(const io::Recipe& recipe, const std::function<io::Report()>& work) {
  fs::remove(recipe.output);
  try {
    io::Report report = io::wording_faults(spelling, work);
    return {.report = std::move(report), .bytes = read_file(recipe.output)};
  } catch (const Error& error) {
    if (fs::exists(recipe.output)) throw Broken("an output is left after: {}", error.what());
    return {.error = error};
  }
}

inline void on_threads(std::size_t threads, const std::function<void()>& work) {
  Engine({.threads = static_cast<unsigned>(threads)}).execute(work);
}

inline Outcome made(const io::Recipe& recipe, std::size_t threads = 1) {
  Outcome outcome;
  on_threads(threads,
             [&] { outcome = outcome_of(recipe, [&] { return io::make(recipe, {}, spelling); }); });
  if (fs::exists(recipe.scratch) && !fs::is_empty(recipe.scratch)) {
    throw Broken("scratch files are left behind");
  }
  return outcome;
}

inline Outcome made_at_once(io::Recipe recipe) {
  recipe.memory_limit.reset();
  Outcome outcome = made(recipe);
  if (outcome.was_in_parts()) throw Broken("it is made in parts without a limit");
  return outcome;
}

/// The steps of a survey, in a scratch folder of their own.
class Steps {
 public:
  using Waves = std::vector<io::Wave>;

  explicit Steps(io::Recipe recipe) : recipe_(std::move(recipe)) {}

  [[nodiscard]] const fs::path& folder() const { return scratch_.path(); }

  [[nodiscard]] Waves run(io::Step step, std::size_t threads = 1) const {
    Waves waves;
    on_threads(threads, [&] { waves = io::run_survey_step(recipe_, folder(), step, {}); });
    return waves;
  }

  /// Hands each wave to `run_wave`, which returns the waves that its steps add, and then gathers.
  [[nodiscard]] Outcome finish(const std::function<Waves(const io::Wave&)>& run_wave) const {
    return outcome_of(recipe_, [&] {
      std::deque<io::Wave> waves = {{io::Step{}}};
      for (bool is_first = true; !waves.empty(); is_first = false) {
        const Waves added = run_wave(waves.front());
        if (is_first && added.empty()) throw Broken("the first step adds no waves");
        waves.pop_front();
        waves.insert(waves.end(), added.begin(), added.end());
      }
      const Options call;
      io::Production production(recipe_, call, spelling);
      production.gather(folder());
      return production.write();
    });
  }

  /// Runs each step once, in order.
  [[nodiscard]] Outcome finish_in_order(std::size_t threads = 1,
                                        const std::function<void()>& after_wave = {}) const {
    return finish([&](const io::Wave& wave) {
      Waves added;
      for (const io::Step& step : wave) {
        std::ranges::move(run(step, threads), std::back_inserter(added));
      }
      if (after_wave) after_wave();
      return added;
    });
  }

 private:
  io::Recipe recipe_;
  TempFolder scratch_;
};

template <class Records>
void require_same_records(const Records& expected, const Records& found) {
  const auto [left, right] = std::ranges::mismatch(expected, found);
  if (left == expected.end() && right == found.end()) return;
  const auto shown = [](auto record, const Records& all) {
    constexpr std::size_t most_bytes = 400;
    return record == all.end() ? "the end" : fmt::format("{:?}", record->substr(0, most_bytes));
  };
  throw Broken("the files have {} and {} records, and first differ at number {}:\n  {}\n  {}",
               expected.size(), found.size(), left - expected.begin(), shown(left, expected),
               shown(right, found));
}

inline void require_same_account(const Outcome& expected, const Outcome& found) {
  if (expected.account() == found.account()) return;
  throw Broken("the outcomes differ:\n  {}\n  {}", expected.account(), found.account());
}

inline void require_same_bytes(const Outcome& expected, const Outcome& found) {
  require_same_account(expected, found);
  if (expected.bytes == found.bytes) return;
  require_same_records(ShapeRecords::split(expected.bytes, "\n"),
                       ShapeRecords::split(found.bytes, "\n"));
  throw Broken("the files differ in their empty lines");
}

/// No product is made at once in so little: a point alone takes 24 bytes, and its triangles as
/// much.
inline constexpr std::size_t too_few_bytes_a_point = 48;

/// Sets a limit of so many bytes a point, and no less than 10K.
inline void limit_memory(RandomRequest& request, std::size_t bytes_a_point) {
  const std::size_t kibibytes = request.point_count() * bytes_a_point / 1024;
  request.set("memory_limit", fmt::format("{}K", std::max<std::size_t>(kibibytes, 10)));
}

inline std::optional<unsigned> number_from_environment(const char* name) {
  const char* const text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  if (text == nullptr) return {};
  return static_cast<unsigned>(std::stoul(text));
}

/// Reports the request, and keeps a copy of its files in which its command line can be run.
inline void report_failure(const RandomRequest& request, unsigned seed, std::string_view cause) {
  const fs::path kept =
      fs::temp_directory_path() / fmt::format("naw-{}-{}", request.product(), seed);
  fs::remove_all(kept);
  fs::copy(request.folder().path(), kept);
  ADD_FAILURE() << cause << "\nNAW_REQUEST_SEED=" << seed << "\ncd " << kept.string() << " && "
                << request.command_line();
}

/// For a check that passes over most requests: those that are small, or that read every input.
inline constexpr unsigned many_tries = 6;

/// Checks requests until `usual_count` of them have shown something, or a few have failed. It may
/// take about `tries` requests for each.
inline void check_requests(const std::string& product, unsigned usual_count, std::size_t most_side,
                           bool (*check)(RandomRequest&, Dice&), unsigned tries = 2) {
  constexpr unsigned most_failures = 3;
  const std::optional only_seed = number_from_environment("NAW_REQUEST_SEED");
  const unsigned count = number_from_environment("NAW_REQUESTS").value_or(usual_count);
  unsigned shown = 0;
  unsigned failures = 0;
  for (unsigned seed = only_seed.value_or(0); shown < count && failures < most_failures; ++seed) {
    RandomRequest request(product, seed, most_side);
    Dice dice("steps", seed);
    try {
      if (check(request, dice)) ++shown;
    } catch (const io::Fault& fault) {
      FAIL() << fault.cause << "\n" << request.command_line();
    } catch (const std::exception& failure) {
      report_failure(request, seed, failure.what());
      ++failures;
    }
    if (only_seed) return;
    ASSERT_LT(seed, tries * count + 10) << "most requests show nothing";
  }
}

/// The cells of an ASCII grid, as text, by their columns and rows from `origin`.
inline std::map<std::array<long, 2>, std::string> cells_of(const Outcome& grid,
                                                           const io::Recipe& recipe) {
  std::istringstream text(grid.bytes);
  std::string word;
  long columns = 0, rows = 0;
  double west = 0, south = 0;
  text >> word >> columns >> word >> rows >> word >> west >> word >> south >> word >> word >>
      word >> word;
  const long first_column = std::lround((west - recipe.origin[0]) / recipe.cell);
  const long first_row = std::lround((south - recipe.origin[1]) / recipe.cell) + rows - 1;
  std::map<std::array<long, 2>, std::string> cells;
  for (long c = 0; text >> word; ++c)
    cells[{first_column + c % columns, first_row - c / columns}] = word;
  return cells;
}

}  // namespace naw::test::any_size
