#include "pipeline/recipe/paths.hpp"

#include <sys/stat.h>
#include <unistd.h>
#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <variant>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/output.hpp"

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

/// A broken link is listed, so that it is reported instead of passed over.
bool is_listed(const fs::directory_entry& entry) {
  std::error_code ignored;
  if (entry.path().filename().native().starts_with('.')) return false;
  if (entry.path().extension() == ".jsonl") return false;
  return entry.is_regular_file(ignored) || !entry.exists(ignored);
}

/// The input itself, unless it is a folder.
std::vector<fs::path> files_of(const fs::path& input) {
  std::error_code error;
  if (input == "-" || !fs::is_directory(input, error)) return {input};
  std::vector<fs::path> files;
  for (fs::directory_iterator entry(input, error), end; !error && entry != end;
       entry.increment(error)) {
    if (is_listed(*entry)) files.push_back(entry->path());
  }
  if (error) throw Fault{ErrorCode::io, "cannot list: " + error.message(), {}, error, input};
  std::ranges::sort(files);
  return files;
}

bool is_lidar_tile(const fs::path& file) {
  const std::string extension = lower_case(file.extension().native());
  return extension == ".las" || extension == ".laz";
}

/// What surveys are handed out with: indexes, metadata, footprints, previews, sums and notes.
/// `tile_names` are the folder's LAS and LAZ files, without their extensions.
bool is_sidecar(const fs::path& file, const std::set<fs::path>& tile_names) {
  constexpr std::string_view extensions =
      " .lax .lasx .lasd .vpc .prj .qpj .wkt .tfw .aux .xml .ovr .json .geojson .gpkg .kml .kmz"
      " .shp .shx .dbf .cpg .qix .sbn .sbx .qml .tif .tiff .png .jpg .jpeg .svg .pdf .htm .html"
      " .md .rst .doc .docx .log .md5 .sha1 .sha256 .yml .yaml .ini .db .wdp .sh .bat ";
  constexpr std::string_view notes =
      " readme license licence copying metadata manifest checksums md5sums sha256sums ";
  const auto is_in = [](std::string_view list, const fs::path& word) {
    return list.find(' ' + lower_case(word.native()) + ' ') != list.npos;
  };
  if (is_lidar_tile(file)) return false;
  return is_in(extensions, file.extension()) || is_in(notes, file.stem()) ||
         tile_names.contains(file.stem()) || is_lidar_tile(file.stem());
}

std::vector<fs::path> without_sidecars(std::vector<fs::path> files) {
  std::set<fs::path> tile_names;
  for (const fs::path& file : files) {
    if (is_lidar_tile(file)) tile_names.insert(file.stem());
  }
  std::erase_if(files, [&](const fs::path& file) { return is_sidecar(file, tile_names); });
  return files;
}

[[noreturn]] void refuse_path(const fs::path& path, std::string cause) {
  throw Fault{
      .code = ErrorCode::invalid_argument, .cause = std::move(cause), .file = output_name(path)};
}

void refuse_clashes(std::span<const BatchFile> files, const fs::path& report) {
  std::map<Place, std::string> uses;
  for (const BatchFile& file : files)
    uses.emplace(place_of(file.input), "the input " + unmarked(file.input));
  const auto claim = [&](const fs::path& path, const std::string& use) {
    const auto [other, is_new] = uses.emplace(place_of(path), use);
    if (!is_new) refuse_path(path, "it would be both " + other->second + " and " + use);
  };
  for (const BatchFile& file : files) claim(file.output, "the output of " + unmarked(file.input));
  if (!report.empty()) claim(report, "the report");
}

}  // namespace

void refuse_overwriting(const fs::path& input, const fs::path& output) {
  const auto id = regular_file_id(input, STDIN_FILENO);
  if (id && id == regular_file_id(output, STDOUT_FILENO))
    refuse_path(output, "this is the input file; choose another output");
}

std::vector<fs::path> cloud_files(std::span<const fs::path> inputs) {
  if (inputs.empty()) refuse_argument("there is no input");
  if (std::ranges::count(inputs, "-") > 1) refuse_argument("standard input can be read only once");
  std::vector<fs::path> all;
  for (const fs::path& input : inputs) {
    std::vector<fs::path> files = files_of(input);
    if (files != std::vector{input}) files = without_sidecars(std::move(files));
    if (files.empty())
      naming_file(input, [] { refuse("there are no point files directly in this folder"); });
    all.insert(all.end(), files.begin(), files.end());
  }
  return all;
}

bool would_be_listed(std::span<const fs::path> inputs, const fs::path& output) {
  const auto is_its_folder = [&](const fs::path& input) {
    std::error_code absent;
    return input != "-" && fs::equivalent(input, output.parent_path() / ".", absent);
  };
  return output != "-" && !is_sidecar(output, {}) && std::ranges::any_of(inputs, is_its_folder);
}

std::vector<BatchFile> plan_batch(std::span<const fs::path> inputs, const fs::path& folder,
                                  std::string_view extension, const fs::path& report) {
  std::vector<BatchFile> files;
  for (const fs::path& input : inputs) {
    if (input == "-") refuse_argument("a batch cannot read standard input; name files or folders");
    std::error_code error;
    if (fs::is_directory(input, error) &&
        fs::equivalent(input, fs::weakly_canonical(folder, error), error)) {
      refuse_path(input, "this is also the output folder, whose files a later run would read");
    }
    std::vector<fs::path> listed = files_of(input);
    // Other folders may have tables under any name, which fail one by one if they are not.
    if (std::ranges::any_of(listed, is_lidar_tile)) listed = without_sidecars(std::move(listed));
    for (const fs::path& file : listed)
      files.push_back({file, folder / file.stem().concat(extension)});
  }
  refuse_clashes(files, report);
  return files;
}

}  // namespace naw::io
