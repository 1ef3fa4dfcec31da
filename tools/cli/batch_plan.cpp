#include "batch_plan.hpp"

#include <unistd.h>
#include <algorithm>
#include <filesystem>
#include <map>
#include <variant>

#include "job.hpp"

namespace naw::cli {
namespace {

namespace fs = std::filesystem;

/// Equal for all the names of one file, whether or not it exists yet.
using Place = std::variant<FileId, fs::path>;

Place place_of(fs::path path) {
  if (const auto id = regular_file_id(path, STDOUT_FILENO)) return *id;
  constexpr int most_links = 40;  // As in the kernel.
  std::error_code error;
  for (int links = 0; links < most_links && fs::is_symlink(path, error); ++links) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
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

std::vector<std::string> files_of(const std::string& input, const std::string& output_folder) {
  if (input == "-") throw UsageError("a batch cannot read standard input; name files or folders");
  std::error_code error;
  if (!fs::is_directory(input, error)) return {input};
  if (fs::equivalent(input, fs::weakly_canonical(output_folder, error), error)) {
    throw UsageError(input + " is also the output folder, whose files a later run would read");
  }
  const fs::directory_iterator entries(input, error);
  if (error) throw std::runtime_error(input + ": cannot list: " + error.message());
  std::vector<std::string> files;
  for (const fs::directory_entry& entry : entries) {
    if (is_listed(entry)) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

void refuse_clashes(const std::vector<BatchFile>& files, const std::string& report) {
  std::map<Place, std::string> uses;
  for (const BatchFile& file : files) uses.emplace(place_of(file.input), "the input " + file.input);
  const auto claim = [&](const std::string& path, const std::string& use) {
    const auto [other, is_new] = uses.emplace(place_of(path), use);
    if (!is_new) throw UsageError(path + " would be both " + other->second + " and " + use);
  };
  for (const BatchFile& file : files) claim(file.output, "the output of " + file.input);
  if (!report.empty()) claim(report, "the report");
}

}  // namespace

std::vector<BatchFile> plan_batch(const BatchArgs& args) {
  // A name without an extension stands for the default format.
  const std::string format(io::mesh_format("--format", args.write));
  // A variant, such as stl-ascii, has its family's extension.
  const std::string extension =
      format == "text" ? ".txt" : "." + format.substr(0, format.find('-'));
  std::vector<BatchFile> files;
  for (const std::string& input : args.inputs) {
    for (const std::string& file : files_of(input, args.folder)) {
      files.push_back({file, fs::path(args.folder) / fs::path(file).stem().concat(extension)});
    }
  }
  refuse_clashes(files, args.report);
  return files;
}

}  // namespace naw::cli
