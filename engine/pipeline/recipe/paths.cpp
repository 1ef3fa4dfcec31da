#include "pipeline/recipe/paths.hpp"

#include <sys/stat.h>
#include <unistd.h>
#include <algorithm>
#include <map>
#include <optional>
#include <variant>

#include "formats/lines/layer_path.hpp"
#include "formats/output.hpp"
#include "pipeline/recipe/listing.hpp"

namespace naw::io {
namespace {

namespace fs = std::filesystem;

using FileId = std::pair<dev_t, ino_t>;

/// Nothing unless the path leads to a regular file. "-" stands for `standard_fd`.
std::optional<FileId> regular_file_id(const fs::path& path, int standard_fd) {
  struct stat status{};
  const int failed = path == "-" ? fstat(standard_fd, &status) : stat(path.c_str(), &status);
  if (failed != 0 || !S_ISREG(status.st_mode)) return {};
  return std::pair(status.st_dev, status.st_ino);
}

/// Equal for all the names of one file, whether or not it exists yet.
using Place = std::variant<FileId, fs::path>;

Place place_of(fs::path path) {
  if (const auto id = regular_file_id(path, STDOUT_FILENO)) return *id;
  path = follow_links(path).value_or(path);
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path), error);
  return error ? path : resolved;
}

[[noreturn]] void refuse_path(const fs::path& path, std::string cause) {
  throw Fault{
      .code = ErrorCode::invalid_argument, .cause = std::move(cause), .file = output_name(path)};
}

/// What messages call each file that a batch reads.
using Uses = std::map<Place, std::string>;

Uses uses_of_sources(const Recipe& recipe, const Listing& tiles, const Listing& ground) {
  Uses uses;
  const auto add = [&](const fs::path& path, const std::string& kind) {
    if (!path.empty() && path != "-")
      uses.emplace(place_of(LayerPath(path).file), kind + unmarked(path));
  };
  for (const Listing* listing : {&tiles, &ground}) {
    for (const fs::path& list : listing->lists) add(list, "the list ");
    for (const ListedFile& file : listing->files) add(file.path, "the input ");
  }
  for (const auto* files : {&recipe.breaklines, &recipe.lakes, &recipe.clip}) {
    for (const fs::path& file : *files) add(file, "the input ");
  }
  add(recipe.segments, "the input ");
  return uses;
}

/// Each tile reads these files anew, which a pipe does not allow.
Listing list_ground_of_batch(const Recipe& recipe) {
  if (recipe.ground_from.empty()) return {};
  const auto refuse_pipe = [](const fs::path& path) {
    std::error_code ignored;
    if (path == "-" || path == "@-" || fs::is_fifo(path, ignored))
      refuse_argument("a batch reads `ground_from` for each file, so it cannot be a pipe");
  };
  std::ranges::for_each(recipe.ground_from, refuse_pipe);
  Listing ground = list_cloud({.inputs = recipe.ground_from, .recursive = recipe.recursive});
  for (const ListedFile& file : ground.files) refuse_pipe(file.path);
  return ground;
}

void refuse_output_folder(const Listing& listing, const fs::path& output) {
  for (const fs::path& folder : listing.folders) {
    std::error_code error;
    if (fs::equivalent(folder, fs::weakly_canonical(output, error), error))
      refuse_path(folder, "this is also the output folder, whose files a later run would read");
  }
}

void refuse_clashes(std::span<const BatchFile> files, const fs::path& report, Uses uses) {
  const auto claim = [&](const fs::path& path, const std::string& use) {
    const auto [other, is_new] = uses.emplace(place_of(path), use);
    if (!is_new) refuse_path(path, "it would be both " + other->second + " and " + use);
  };
  for (const BatchFile& file : files) claim(file.output, "the output of " + unmarked(file.input));
  if (!report.empty()) claim(report, "the report");
}

}  // namespace

void refuse_overwriting(const fs::path& input, const fs::path& output) {
  const auto id = regular_file_id(LayerPath(input).file, STDIN_FILENO);
  if (id && id == regular_file_id(output, STDOUT_FILENO))
    refuse_path(output, "this is the input file; choose another output");
}

BatchPlan plan_batch(const Recipe& recipe, std::string_view extension, const fs::path& report) {
  const Listing listing = list_batch(recipe);
  const Listing ground = list_ground_of_batch(recipe);
  refuse_output_folder(listing, recipe.output);
  refuse_output_folder(ground, recipe.output);
  BatchPlan plan{{}, listing.warnings};
  for (const ListedFile& file : listing.files) {
    auto [path, layer] = LayerPath(file.path);
    fs::path name = (path.has_filename() ? path : path.parent_path()).stem();
    std::ranges::replace(layer, '/', '-');
    if (!layer.empty()) name += '-' + layer;
    plan.files.push_back(
        {file.path, recipe.output / file.branch / name.concat(extension), file.system});
  }
  refuse_clashes(plan.files, report, uses_of_sources(recipe, listing, ground));
  return plan;
}

}  // namespace naw::io
