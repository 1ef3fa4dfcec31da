// naw batch. The library makes the products, and this reports on each.
#include <unistd.h>

#include "commands.hpp"
#include "common.hpp"
#include "interruption.hpp"
#include "json_lines.hpp"
#include "pipeline/run/batch.hpp"
#include "progress_bar.hpp"

namespace naw::cli {
namespace {

Json success_record(const io::Recipe& recipe, const io::Report& report) {
  Json record = {{"status", "ok"},
                 {"points", report.points},
                 {"skipped", report.skipped},
                 {"triangles", report.triangles},
                 {"dimension", report.dimension},
                 {"axes", report.has_z ? 3 : 2}};
  if (io::kind_of(recipe.product).is_measured)
    record.update({{"area", report.area}, {"volume", report.volume}});
  if (recipe.tolerance)
    record.update({{"kept_vertices", report.kept_vertices}, {"max_error", report.max_error}});
  double seconds = 0;
  for (std::size_t s = 1; s + 1 < report.stages.size(); ++s)
    seconds += report.stages[s].time.count();
  record["compute_s"] = seconds;
  return record;
}

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw std::system_error(error, folder.string() + ": cannot make the folder");
}

class Batch {
 public:
  Batch(const BatchArgs& args, const io::BatchPlan& plan)
      : recipe_(args.recipe), files_(plan.files), lines_(args.report) {
    recipe_.inputs.clear();
    if (args.report == "-" && isatty(STDOUT_FILENO) != 0) bar_.hide();
    bar_.warn(io::worded(flag_spelling, plan.warnings));
  }

  void run(const Engine& engine) {
    io::Stages stages(bar_.options());
    stages.plan({{"batch", 1}});
    stages.next();
    double done = 0;
    const io::Warnings warnings =
        io::make_batch(recipe_, files_, engine, interruption_.token(), flag_spelling,
                       [&](const io::BatchFile& file, const std::function<io::Report()>& write) {
                         deliver(file, write);
                         stages.report(++done / static_cast<double>(files_.size()));
                       });
    bar_.warn(io::worded(flag_spelling, warnings));
    const std::string all = io::counted(files_.size(), "file");
    if (failures_ > 0) io::refuse("{} of {} failed", failures_, all);
    std::string summary = all + ", " + io::counted(points_, "point");
    if (recipe_.product != io::Product::heights)
      summary += ", " + io::counted(triangles_, "triangle");
    bar_.finish(summary, stages.finish());
  }

 private:
  void deliver(const io::BatchFile& file, const std::function<io::Report()>& write) {
    const std::string input = file.input;
    Json record = {{"input", json_text(input)}, {"output", json_text(file.output.native())}};
    try {
      const io::Report report = write();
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
  if (args.recipe.segments == "-") io::refuse_argument("a batch cannot read standard input");
  io::Recipe unnamed = args.recipe;
  unnamed.output.clear();
  const io::BatchPlan plan =
      io::plan_batch(args.recipe, io::check_recipe(unnamed).extensions[0], args.report);
  make_folder(args.recipe.output);
  for (const io::BatchFile& file : plan.files) make_folder(file.output.parent_path());
  Batch batch(args, plan);
  with_engine(args.threads, [&](const Engine& engine) { batch.run(engine); });
}

}  // namespace naw::cli
