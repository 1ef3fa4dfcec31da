// naw batch. Several files are read and computed at once, and written in input order.
#include <unistd.h>

#include "commands.hpp"
#include "common.hpp"
#include "interruption.hpp"
#include "json_lines.hpp"
#include "pipeline/recipe/paths.hpp"
#include "pipeline/run/production.hpp"
#include "progress_bar.hpp"
#include "runtime/in_flight.hpp"

namespace naw::cli {
namespace {

using Computed = std::unique_ptr<io::Production>;

Json success_record(const io::Recipe& recipe, const io::Report& report) {
  Json record = {{"status", "ok"},
                 {"points", report.points},
                 {"skipped", report.skipped},
                 {"triangles", report.triangles},
                 {"dimension", report.dimension},
                 {"axes", report.has_z ? 3 : 2}};
  if (recipe.product == io::Product::hull)
    record.update({{"area", report.area}, {"volume", report.volume}});
  double seconds = 0;
  for (std::size_t s = 1; s + 1 < report.stages.size(); ++s)
    seconds += report.stages[s].time.count();
  record["compute_s"] = seconds;
  return record;
}

class Batch {
 public:
  Batch(const BatchArgs& args, std::span<const io::BatchFile> files)
      : recipe_(args.recipe), files_(files), lines_(args.report) {
    recipe_.inputs.clear();
    if (args.report == "-" && isatty(STDOUT_FILENO) != 0) bar_.hide();
  }

  void run(const Engine& engine) {
    // Beside one file for each thread: the one being written, and one to take up meanwhile.
    // But a memory limit is for the whole process, and one file may need it all.
    const std::size_t at_once = recipe_.memory_limit ? 1 : engine.threads() + 2;
    io::Stages stages(bar_.options());
    stages.plan({{"batch", 1}});
    stages.next();
    detail::WorkQueue queue(engine.threads());
    detail::InFlight<Computed> computed(interruption_.token());
    for (std::size_t done = 0; done < files_.size(); ++done) {
      while (computed.size() < std::min(at_once, files_.size() - done)) {
        computed.add(queue, [this, &engine, &file = files_[done + computed.size()],
                             stop = computed.stop_token()] { return compute(engine, file, stop); });
      }
      deliver(engine, files_[done], computed);
      stages.report(static_cast<double>(done + 1) / static_cast<double>(files_.size()));
    }
    const std::string all = io::counted(files_.size(), "file");
    if (failures_ > 0) io::refuse("{} of {} failed", failures_, all);
    bar_.finish(
        all + ", " + io::counted(points_, "point") + ", " + io::counted(triangles_, "triangle"),
        stages.finish());
  }

 private:
  [[nodiscard]] Computed compute(const Engine& engine, const io::BatchFile& file,
                                 const std::stop_token& stop) const {
    io::Recipe recipe = recipe_;
    recipe.inputs = {file.input};
    recipe.output = file.output;
    // A pipe may stay open for good, so it does not get to hold one of the engine's threads.
    auto production =
        std::make_unique<io::Production>(recipe, Options{.stop_token = stop}, flag_spelling);
    engine.execute([&] { production->compute(); });
    return production;
  }

  void deliver(const Engine& engine, const io::BatchFile& file,
               detail::InFlight<Computed>& computed) {
    const std::string input = file.input;
    Json record = {{"input", json_text(input)}, {"output", json_text(file.output.native())}};
    try {
      const Computed production = computed.take();
      io::Report report;
      engine.execute([&] { report = production->write(); });
      bar_.warn(report.warnings);
      points_ += report.points;
      triangles_ += report.triangles;
      record.update(success_record(recipe_, report));
    } catch (const Error& error) {
      if (interruption_.token().stop_requested()) throw;
      ++failures_;
      const std::string reason = error.what();
      const std::string text = reason.starts_with(input + ":") ? reason : input + ": " + reason;
      bar_.say("naw: " + text);
      record.update({{"status", "failed"}, {"error", json_text(text)}});
    }
    lines_.append(record);
  }

  io::Recipe recipe_;
  std::span<const io::BatchFile> files_;
  JsonLines lines_;
  Interruption interruption_;
  ProgressBar bar_;
  std::size_t failures_ = 0;
  std::uint64_t points_ = 0;
  std::uint64_t triangles_ = 0;
};

}  // namespace

void run(const BatchArgs& args) {
  const std::filesystem::path& folder = args.recipe.output;
  if (args.recipe.segments == "-") io::refuse_argument("a batch cannot read standard input");
  io::Recipe unnamed = args.recipe;
  unnamed.output.clear();
  const auto files = io::plan_batch(args.recipe.inputs, folder,
                                    io::check_recipe(unnamed).extensions[0], args.report);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw std::system_error(error, folder.string() + ": cannot make the folder");
  Batch batch(args, files);
  with_engine(args.threads, [&](const Engine& engine) { batch.run(engine); });
}

}  // namespace naw::cli
