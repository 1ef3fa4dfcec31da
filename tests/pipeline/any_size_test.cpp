// Seeded properties of work in parts: it gives what work at once gives, its steps may be repeated,
// and it notices damage to its scratch files. A window that reads less gives the same cells too.
//
// NAW_REQUESTS=2000 runs that many requests for each product, and NAW_REQUEST_SEED=7 only that one.
#include <sys/stat.h>
#include <cctype>
#include <deque>
#include <functional>
#include <map>
#include <numeric>
#include <sstream>

#include <gtest/gtest.h>
#include <naw/engine.hpp>

#include "formats/samples.hpp"
#include "pipeline/random_request.hpp"
#include "pipeline/run/production.hpp"
#include "pipeline/shape_records.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"

namespace naw::test {
namespace {
namespace any_size {

namespace fs = std::filesystem;

/// A property that does not hold. It ends the check of one request.
struct Broken : std::runtime_error {
  template <class... Args>
  explicit Broken(fmt::format_string<Args...> pattern, Args&&... args)
      : std::runtime_error(fmt::format(pattern, std::forward<Args>(args)...)) {}
};

const io::Spelling spelling = io::field_spelling("");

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

Outcome outcome_of(const io::Recipe& recipe, const std::function<io::Report()>& work) {
  fs::remove(recipe.output);
  try {
    io::Report report = io::wording_faults(spelling, work);
    return {.report = std::move(report), .bytes = read_file(recipe.output)};
  } catch (const Error& error) {
    if (fs::exists(recipe.output)) throw Broken("an output is left after: {}", error.what());
    return {.error = error};
  }
}

void on_threads(std::size_t threads, const std::function<void()>& work) {
  Engine({.threads = static_cast<unsigned>(threads)}).execute(work);
}

Outcome made(const io::Recipe& recipe, std::size_t threads = 1) {
  Outcome outcome;
  on_threads(threads,
             [&] { outcome = outcome_of(recipe, [&] { return io::make(recipe, {}, spelling); }); });
  if (fs::exists(recipe.scratch) && !fs::is_empty(recipe.scratch)) {
    throw Broken("scratch files are left behind");
  }
  return outcome;
}

Outcome made_at_once(io::Recipe recipe) {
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

/// The bytes of each file under a folder, by its path from there.
using Files = std::map<std::string, std::string>;

std::vector<std::string> names_under(const fs::path& folder) {
  std::vector<std::string> names;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file()) continue;
    names.push_back(entry.path().native().substr(folder.native().size() + 1));
  }
  return names;
}

Files files_under(const fs::path& folder) {
  Files files;
  for (const std::string& name : names_under(folder)) files[name] = read_file(folder / name);
  return files;
}

void require_same_files(const Files& first, const Files& second, std::string_view when) {
  for (const Files* files : {&first, &second}) {
    for (const auto& [name, bytes] : *files) {
      if (first.contains(name) && second.contains(name) && first.at(name) == second.at(name)) {
        continue;
      }
      throw Broken("the scratch file {} is not the same {}", name, when);
    }
  }
}

/// Remembers each file of a folder as it first was.
class FolderWatch {
 public:
  explicit FolderWatch(fs::path folder) : folder_(std::move(folder)) {}

  /// Notes the new files, and fails if an old one has been removed, replaced or written to.
  void look() {
    for (const std::string& name : names_under(folder_)) {
      if (stamps_.contains(name)) continue;
      stamps_[name] = stamp_of(name);
      first_bytes_[name] = read_file(folder_ / name);
    }
    for (const auto& [name, stamp] : stamps_) {
      if (stamp_of(name) != stamp) throw Broken("the scratch file {} is replaced or changed", name);
    }
  }

  [[nodiscard]] const Files& first_bytes() const { return first_bytes_; }

 private:
  /// A file's inode, its size and the time of its last write. They are zeros if it is missing.
  using Stamp = std::array<std::int64_t, 4>;

  [[nodiscard]] Stamp stamp_of(const std::string& name) const {
    struct stat status{};
    if (stat((folder_.native() + "/" + name).c_str(), &status) != 0) return {};
    return {static_cast<std::int64_t>(status.st_ino), status.st_size, status.st_mtim.tv_sec,
            status.st_mtim.tv_nsec};
  }

  fs::path folder_;
  std::map<std::string, Stamp> stamps_;
  Files first_bytes_;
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

void require_same_account(const Outcome& expected, const Outcome& found) {
  if (expected.account() == found.account()) return;
  throw Broken("the outcomes differ:\n  {}\n  {}", expected.account(), found.account());
}

void require_same_bytes(const Outcome& expected, const Outcome& found) {
  require_same_account(expected, found);
  if (expected.bytes == found.bytes) return;
  require_same_records(ShapeRecords::split(expected.bytes, "\n"),
                       ShapeRecords::split(found.bytes, "\n"));
  throw Broken("the files differ in their empty lines");
}

/// Meshes, hulls and outlines may list their shapes in another order. All else has the same bytes.
void require_same_product(const RandomRequest& request, const Outcome& whole,
                          const Outcome& parts) {
  const bool is_in_any_order = request.product() != "raster" && request.product() != "contours";
  if (whole.error || !is_in_any_order) return require_same_bytes(whole, parts);
  require_same_account(whole, parts);
  const auto records = [&](const Outcome& outcome) {
    return ShapeRecords(outcome.bytes, request.format()).list(request.has("compact"));
  };
  require_same_records(records(whole), records(parts));
}

/// No product is made at once in so little: a point alone takes 24 bytes, and its triangles as
/// much.
constexpr std::size_t too_few_bytes_a_point = 48;

/// Sets a limit of so many bytes a point, and no less than 10K.
void limit_memory(RandomRequest& request, std::size_t bytes_a_point) {
  const std::size_t kibibytes = request.point_count() * bytes_a_point / 1024;
  request.set("memory_limit", fmt::format("{}K", std::max<std::size_t>(kibibytes, 10)));
}

// Each of the checks below throws if its property does not hold. It returns false if the request
// showed little, as one that fails at once does.

bool check_limit_against_none(const RandomRequest& request, Dice& dice) {
  const io::Recipe recipe = request.recipe();
  const Outcome whole = made_at_once(recipe);
  const std::uint64_t kept =
      whole.error ? request.point_count() : whole.report.points - whole.report.skipped;
  const bool is_beyond_limit = kept * too_few_bytes_a_point > *recipe.memory_limit;
  const std::size_t threads = 1 + dice.below(3);

  if (request.may_need_whole_mesh()) {
    if (whole.error || !is_beyond_limit) return false;
    const Outcome limited = made(recipe, threads);
    if (limited.error && limited.error->code() == ErrorCode::memory_limit) return true;
    // A hull is small, so it is not refused in any format.
    if (request.product() != "hull") throw Broken("it is not refused: {}", limited.account());
    require_same_account(whole, limited);
    return true;
  }

  // A few points fit any limit, but Dask takes even those through the steps.
  const Outcome parts =
      is_beyond_limit ? made(recipe, threads) : Steps(recipe).finish_in_order(threads);
  require_same_product(request, whole, parts);
  if (is_beyond_limit && !parts.error && !parts.was_in_parts()) throw Broken("no parts are used");
  return !whole.error;
}

bool check_parts_against_whole(RandomRequest& request, Dice& dice) {
  limit_memory(request, dice.one_of<std::size_t>({8, 20, 30, 40}));
  return check_limit_against_none(request, dice);
}

/// Only a part of many thousands of points has deep ones.
bool check_large_parts_against_whole(RandomRequest& request, Dice& dice) {
  limit_memory(request, 45);
  return request.point_count() > 40'000 && request.covers_an_area() &&
         check_limit_against_none(request, dice);
}

/// Runs each wave in a random order. After any step, it may repeat one from that or an earlier
/// wave. After each wave it repeats one of the first few steps, which read the inputs.
Outcome finish_with_repeats(const Steps& steps, FolderWatch& watch, Dice& dice) {
  struct Done {
    io::Step step;
    std::size_t waves_added;
  };
  std::vector<Done> done;
  const auto run = [&](io::Step step) {
    Steps::Waves added = steps.run(step, 1 + dice.below(4));
    watch.look();
    return added;
  };
  const auto repeat_one_of_first = [&](std::size_t count) {
    const Done& earlier = done[dice.below(std::min(count, done.size()))];
    if (run(earlier.step).size() != earlier.waves_added) {
      throw Broken("a repeated step adds other waves");
    }
  };
  return steps.finish([&](const io::Wave& wave) {
    std::vector<std::size_t> order(wave.size());
    std::iota(order.begin(), order.end(), 0);
    dice.shuffle(order);
    std::vector<Steps::Waves> added_by(wave.size());
    for (const std::size_t s : order) {
      added_by[s] = run(wave[s]);
      done.push_back({wave[s], added_by[s].size()});
      if (dice.one_in(3)) repeat_one_of_first(done.size());
    }
    repeat_one_of_first(4);
    Steps::Waves added;
    for (Steps::Waves& waves : added_by) std::ranges::move(waves, std::back_inserter(added));
    return added;
  });
}

/// Returns the outcome that both ways of running the steps have.
Outcome require_repeats_change_nothing(const io::Recipe& recipe, Dice& dice) {
  const Steps once(recipe);
  Outcome expected = once.finish_in_order();
  const Steps repeated(recipe);
  FolderWatch watch(repeated.folder());
  require_same_bytes(expected, finish_with_repeats(repeated, watch, dice));
  watch.look();
  const Files files = files_under(repeated.folder());
  require_same_files(watch.first_bytes(), files, "as when it appeared");
  require_same_files(files_under(once.folder()), files, "on other threads");
  return expected;
}

bool check_repeated_steps(RandomRequest& request, Dice& dice) {
  limit_memory(request, dice.one_of<std::size_t>({30, 60}));
  const io::Recipe recipe = request.recipe();
  const Outcome whole = made_at_once(recipe);
  if (whole.error || request.may_need_whole_mesh()) return false;
  require_same_product(request, whole, require_repeats_change_nothing(recipe, dice));
  return true;
}

/// Runs the steps, and calls harm(path) as soon as the wave that makes that file is over.
Outcome finish_after_harm(const Steps& steps, const std::string& name,
                          const std::function<void(const fs::path&)>& harm) {
  bool is_harmed = false;
  return steps.finish_in_order(1, [&] {
    if (is_harmed || !fs::exists(steps.folder() / name)) return;
    harm(steps.folder() / name);
    is_harmed = true;
  });
}

/// One name for each kind of file. Names of a kind differ only in their digits.
std::vector<std::string> one_of_each_kind(const Files& files, Dice& dice) {
  std::map<std::string, std::vector<std::string>> kinds;
  for (const auto& [name, bytes] : files) {
    std::string kind = name;
    std::erase_if(kind, [](unsigned char c) { return std::isdigit(c) != 0; });
    kinds[kind].push_back(name);
  }
  std::vector<std::string> chosen;
  chosen.reserve(kinds.size());
  for (const auto& [kind, names] : kinds) chosen.push_back(names[dice.below(names.size())]);
  return chosen;
}

/// Shorter or longer: by a byte, by whole values of the usual sizes, or by much.
std::size_t wrong_size(std::size_t size, Dice& dice) {
  const auto change = dice.one_of<std::size_t>({1, 8, 32, 96, size / 2 + 1, size + 1});
  return size == 0 || dice.one_in(2) ? size + change : size - std::min(change, size);
}

bool check_damaged_files(RandomRequest& request, Dice& dice) {
  limit_memory(request, 100);
  const io::Recipe recipe = request.recipe();
  if (request.may_need_whole_mesh() || made_at_once(recipe).error) return false;
  const Steps sound(recipe);
  Files files;
  const Outcome expected = sound.finish_in_order(1, [&] { files = files_under(sound.folder()); });
  if (expected.error) throw Broken("it fails without damage: {}", expected.account());

  std::size_t noticed = 0;
  for (const std::string& name : one_of_each_kind(files, dice)) {
    std::string damaged = files[name];
    // Spilled points and cells are read in slices, and so have no checksum to fail.
    if (dice.one_in(2) || name.starts_with("spill") || name.starts_with("cells")) {
      damaged.resize(wrong_size(damaged.size(), dice));
    } else {
      ++damaged[dice.below(damaged.size())];
    }
    const Steps steps(recipe);
    const Outcome found = finish_after_harm(steps, name, [&](const fs::path& path) {
      std::ofstream(path, std::ios::binary) << damaged;
    });
    const std::string path = steps.folder() / name;
    if (found.error && found.account().find(path) != std::string::npos) {
      ++noticed;
      continue;
    }
    // Damage may go unnoticed only in a file that is not needed at all.
    const auto remove = [](const fs::path& file) { fs::remove(file); };
    if (found.error || finish_after_harm(Steps(recipe), name, remove).error) {
      throw Broken("the damaged {} is not named in an error: {}", name, found.account());
    }
    require_same_bytes(expected, found);
  }
  return noticed > 0;
}

/// The cells of an ASCII grid, as text, by their columns and rows from `origin`.
std::map<std::array<long, 2>, std::string> cells_of(const Outcome& grid, const io::Recipe& recipe) {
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

void require_window_of(const Outcome& whole, const Outcome& window, const io::Recipe& recipe) {
  const auto all = cells_of(whole, recipe);
  for (const auto& [place, cell] : cells_of(window, recipe)) {
    const auto found = all.find(place);
    const std::string expected = found == all.end() ? "-9999" : found->second;
    if (cell != expected) throw Broken("the cell {} is {}, and not {}", place, cell, expected);
  }
}

/// It shows something only if some input goes unread.
bool check_window_against_whole(RandomRequest& request, Dice& dice) {
  request.store_as_tiles();
  request.choose_window();
  io::Recipe recipe = request.recipe();
  recipe.format = "asc";
  recipe.type = {};
  recipe.compress = false;
  const Outcome expected = made_at_once(recipe);
  if (recipe.box && !expected.error) {
    io::Recipe all = recipe;
    all.box.reset();
    require_window_of(made_at_once(all), expected, recipe);
  }

  request.set("trust_bounds");
  recipe.trust_bounds = true;
  const Outcome window = made(recipe, 1 + dice.below(3));
  if (expected.error || window.error) require_same_account(expected, window);
  if (expected.error || request.may_need_whole_mesh()) return false;
  require_same_records(ShapeRecords::split(expected.bytes, "\n"),
                       ShapeRecords::split(window.bytes, "\n"));
  if (window.account().find("outside the box") != std::string::npos)
    throw Broken("a true box is doubted: {}", window.account());

  limit_memory(request, 30);
  recipe.memory_limit = request.recipe().memory_limit;
  if (dice.one_in(3)) require_same_bytes(window, made(recipe, 2));
  if (dice.one_in(3)) require_same_bytes(window, Steps(recipe).finish_in_order());
  return window.report.points < expected.report.points;
}

std::optional<unsigned> number_from_environment(const char* name) {
  const char* const text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  if (text == nullptr) return {};
  return static_cast<unsigned>(std::stoul(text));
}

/// Reports the request, and keeps a copy of its files in which its command line can be run.
void report_failure(const RandomRequest& request, unsigned seed, std::string_view cause) {
  const fs::path kept =
      fs::temp_directory_path() / fmt::format("naw-{}-{}", request.product(), seed);
  fs::remove_all(kept);
  fs::copy(request.folder().path(), kept);
  ADD_FAILURE() << cause << "\nNAW_REQUEST_SEED=" << seed << "\ncd " << kept.string() << " && "
                << request.command_line();
}

/// For a check that passes over most requests: those that are small, or that read every input.
constexpr unsigned many_tries = 6;

/// Checks requests until `usual_count` of them have shown something, or a few have failed. It may
/// take about `tries` requests for each.
void check_requests(const std::string& product, unsigned usual_count, std::size_t most_side,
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

class AnySize : public testing::TestWithParam<std::string> {};
class SurveySteps : public testing::TestWithParam<std::string> {};

TEST_P(AnySize, PartsGiveWhatOneWholeGives) {
  check_requests(GetParam(), GetParam() == "voronoi" ? 5 : 32, 48, check_parts_against_whole);
}

TEST_P(SurveySteps, MayBeRepeatedOnAnyThreads) {
  check_requests(GetParam(), 5, 36, check_repeated_steps);
}

TEST_P(SurveySteps, NameADamagedScratchFile) {
  check_requests(GetParam(), 2, 20, check_damaged_files);
}

TEST(LargeParts, GiveWhatOneWholeGives) {
  check_requests("raster", 2, 300, check_large_parts_against_whole, many_tries);
  check_requests("delaunay", 1, 300, check_large_parts_against_whole, many_tries);
}

TEST(TrustedWindow, HasTheCellsOfTheWholeRaster) {
  check_requests("raster", 30, 40, check_window_against_whole, many_tries);
}

TEST(TrustedWindow, HasThemAmongLargeTilesToo) {
  const auto check = [](RandomRequest& request, Dice& dice) {
    // The paper's sweep is slow on so many points along a curve.
    return request.covers_an_area() && check_window_against_whole(request, dice);
  };
  check_requests("raster", 4, 200, check, many_tries);
}

TEST(LargeHull, HasTheSamePictureInParts) {
  const TempFolder folder;
  const io::Recipe recipe{.product = io::Product::hull,
                          .inputs = {folder.write("a.las", las_of(lidar_points(5000)))},
                          .output = folder / "hull.svg",
                          .memory_limit = 100 << 10};
  EXPECT_EQ(made(recipe, 1).bytes.size(), made_at_once(recipe).bytes.size());
}

// Only an input of many chunks is read by several threads at once.
TEST(LargeSurveySteps, MayBeRepeatedOnAnyThreads) {
  const TempFolder folder;
  const fs::path laz =
      folder.write("a.laz", compress_las(las_of(lidar_points(70'000)), {.chunk_size = 9000}));
  io::write_points(folder / "a.xyz", io::read(laz, {.keep_withheld = true}));
  const io::Recipe recipe{.inputs = {laz, folder / "a.xyz"},
                          .output = folder / "out.ply",
                          .duplicates = HeightRule::last,
                          .memory_limit = 4 << 20};
  Dice dice("steps", 0);
  const Outcome outcome = require_repeats_change_nothing(recipe, dice);
  EXPECT_EQ(outcome.report.points, 140'000U) << outcome.account();
}

std::string product_name(const testing::TestParamInfo<std::string>& info) { return info.param; }

INSTANTIATE_TEST_SUITE_P(Each, AnySize,
                         testing::Values("delaunay", "hull", "raster", "outline", "voronoi",
                                         "contours"),
                         product_name);
INSTANTIATE_TEST_SUITE_P(Each, SurveySteps,
                         testing::Values("delaunay", "hull", "raster", "outline", "contours"),
                         product_name);

}  // namespace any_size
}  // namespace
}  // namespace naw::test
