#include "job.hpp"

#include <sys/stat.h>
#include <unistd.h>
#include <algorithm>

#include <tbb/global_control.h>

namespace naw::cli {

std::optional<FileId> regular_file_id(const std::string& path, int standard_fd) {
  struct stat status{};
  const int failed = path == "-" ? fstat(standard_fd, &status) : stat(path.c_str(), &status);
  if (failed != 0 || !S_ISREG(status.st_mode)) return {};
  return std::pair(status.st_dev, status.st_ino);
}

void with_engine(unsigned threads, const std::function<void(const Engine&)>& work) {
  // TBB's limit belongs to the whole process, so the library leaves it for a program to set.
  std::optional<tbb::global_control> limit;
  if (threads > 0) limit.emplace(tbb::global_control::max_allowed_parallelism, threads);
  work(Engine({.threads = threads}));
}

void in_engine(unsigned threads, const std::function<void(const Engine&)>& work) {
  with_engine(threads, [&](const Engine& engine) { engine.execute([&] { work(engine); }); });
}

Options engine_options(const JobArgs& job, const io::Cloud& cloud) {
  return {.skip_invalid = cloud.skipped > 0, .algorithm = job.algorithm};
}

Options engine_options(const JobArgs& job, const io::Cloud& cloud, Progress& bar) {
  Options options = engine_options(job, cloud);
  options.progress = [&bar](const naw::Progress& done) { bar.advance(done.fraction); };
  return options;
}

void refuse_overwriting(const std::string& input, const std::string& output) {
  const auto id = regular_file_id(input, STDIN_FILENO);
  if (id && id == regular_file_id(output, STDOUT_FILENO)) {
    throw UsageError((output == "-" ? "standard output" : output) +
                     " is the input file; choose another output");
  }
}

bool check_destination(const MeshArgs& args, std::string_view format) {
  constexpr std::string_view binary_formats[] = {"ply", "stl", "npy", "tif", "png"};
  refuse_overwriting(args.job.input, args.output);
  const bool to_terminal = args.output == "-" && isatty(STDOUT_FILENO) != 0;
  if (to_terminal && std::ranges::count(binary_formats, format) > 0) {
    throw UsageError(std::string(format) + " is binary; give -o FILE or a pipe");
  }
  return to_terminal;
}

}  // namespace naw::cli
