// Seeded properties of work in parts: it gives what work at once gives, its steps may be repeated,
// and it notices damage to its scratch files.
#include <sys/stat.h>
#include <cctype>
#include <numeric>

#include "formats/samples.hpp"
#include "pipeline/request_checks.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"

namespace naw::test::any_size {
namespace {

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
    // Spilled points, their heights and cells are read in slices, and so have no checksum to fail.
    const bool is_sliced =
        name.find("spill") != name.npos || name.starts_with("heights") || name.starts_with("cells");
    if (dice.one_in(2) || is_sliced) {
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

TEST(SimplifyingSteps, MayBeRepeatedOnAnyThreads) {
  const auto check = [](RandomRequest& request, Dice& dice) {
    request.choose_tolerance();
    limit_memory(request, 100);
    return !request.may_need_whole_mesh() &&
           !require_repeats_change_nothing(request.recipe(), dice).error;
  };
  for (const char* product : {"delaunay", "contours"}) check_requests(product, 2, 30, check);
}

TEST(SimplifyingSteps, NameADamagedScratchFile) {
  const auto check = [](RandomRequest& request, Dice& dice) {
    request.choose_tolerance();
    return check_damaged_files(request, dice);
  };
  check_requests("delaunay", 1, 20, check);
}

TEST(GroundSteps, MayBeRepeatedOnAnyThreadsAndNameADamagedScratchFile) {
  check_requests("heights", 2, 24, [](RandomRequest& request, Dice& dice) {
    request.choose_ground();
    limit_memory(request, 200);
    return !require_repeats_change_nothing(request.recipe(), dice).error;
  });
  check_requests("heights", 1, 18, [](RandomRequest& request, Dice& dice) {
    request.choose_ground();
    return check_damaged_files(request, dice);
  });
}

TEST(LargeParts, GiveWhatOneWholeGives) {
  check_requests("raster", 2, 300, check_large_parts_against_whole, many_tries);
  check_requests("delaunay", 1, 300, check_large_parts_against_whole, many_tries);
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

}  // namespace
}  // namespace naw::test::any_size
