#include "report.hpp"

#include <unistd.h>
#include <algorithm>
#include <cstdio>

namespace naw::cli {
namespace {

/// Work that ends sooner shows no bar; it is also the time between frames.
constexpr std::chrono::milliseconds frame_time(250);
constexpr std::size_t bar_cells = 24;
constexpr int bar_line_width = 60;

double seconds(std::chrono::duration<double> time) { return time.count(); }

}  // namespace

void erase_bar() {
  if (isatty(STDERR_FILENO) != 0) std::fprintf(stderr, "\r%*s\r", bar_line_width, "");
}

Progress::Progress(std::vector<std::string_view> stages) : stages_(std::move(stages)) {
  if (isatty(STDERR_FILENO) != 0) {
    animator_ = std::jthread([this](const std::stop_token& stop) { animate(stop); });
  }
}

void Progress::animate(const std::stop_token& stop) {
  std::condition_variable_any timer;
  std::unique_lock lock(mutex_);
  const std::size_t cells_per_stage = bar_cells / stages_.size();
  std::size_t frame = 0;
  for (; !timer.wait_for(lock, stop, frame_time, [&] { return stop.stop_requested(); }); ++frame) {
    const std::size_t stage = starts_.size() - 1;
    const auto done =
        static_cast<std::size_t>(fraction_.value_or(0) * static_cast<double>(cells_per_stage));
    const std::size_t head =
        fraction_ ? std::min(done, cells_per_stage - 1) : frame % cells_per_stage;
    std::string bar(stage * cells_per_stage + done, '=');
    bar.resize(stages_.size() * cells_per_stage, ' ');
    bar[stage * cells_per_stage + head] = '>';
    std::fprintf(stderr, "\r[%s] %-12s %6.1f s", bar.c_str(), std::string(stages_[stage]).c_str(),
                 seconds(Clock::now() - starts_[0]));
  }
  if (frame > 0) erase_bar();
}

void Progress::next_stage() {
  const std::lock_guard lock(mutex_);
  starts_.push_back(Clock::now());
  fraction_.reset();
}

void Progress::advance(double fraction) {
  const std::lock_guard lock(mutex_);
  fraction_ = fraction;
}

void Progress::say(const std::string& line) {
  const std::lock_guard lock(mutex_);
  erase_bar();
  std::fprintf(stderr, "%s\n", line.c_str());
}

void Progress::hide() { animator_ = {}; }

void Progress::finish(const std::string& summary) {
  const Clock::time_point end = Clock::now();
  hide();
  starts_.push_back(end);
  std::fputs(summary.c_str(), stderr);
  for (std::size_t stage = 0; stage + 1 < starts_.size(); ++stage) {
    std::fprintf(stderr, "%s %s %.3f s", stage == 0 ? ";" : ",",
                 std::string(stages_[stage]).c_str(), seconds(starts_[stage + 1] - starts_[stage]));
  }
  std::fputc('\n', stderr);
}

std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

std::string describe(const Triangulation& mesh) {
  const std::size_t rows = mesh.representatives().size();
  const std::size_t skipped = mesh.skipped_count();
  const std::size_t duplicates = rows - skipped - mesh.vertex_count();
  std::string notes = duplicates > 0 ? counted(duplicates, "duplicate") : "";
  if (skipped > 0) notes += (notes.empty() ? "" : ", ") + std::to_string(skipped) + " skipped";
  std::string text = counted(rows, "point") + (notes.empty() ? "" : " (" + notes + ")") + ", " +
                     counted(mesh.triangles().size(), "triangle");
  if (mesh.dimension() == 0) text += " (only one distinct point)";
  if (mesh.dimension() == 1) text += " (the points are collinear)";
  return text;
}

std::string describe(const Hull& hull) {
  const auto measure = [](const char* name, double value) {
    char text[64];
    std::snprintf(text, sizeof text, ", %s %.10g", name, value);
    return std::string(text);
  };
  std::string text = counted(hull.representatives().size(), "point");
  if (hull.skipped_count() > 0) text += " (" + std::to_string(hull.skipped_count()) + " skipped)";
  text += ", " + counted(hull.vertices().size(), "corner");
  if (hull.dimension() == 1) return text + " (the points are collinear)";
  if (hull.dimension() == 2) {
    return text + " (a flat polygon)" + measure("area", hull.area()) +
           measure("perimeter", hull.perimeter());
  }
  text += ", " + counted(hull.triangles().size(), "triangle");
  if (hull.polygon_count() > 0) text += " in " + counted(hull.polygon_count(), "polygon");
  return text + measure("area", hull.area()) + measure("volume", hull.volume());
}

}  // namespace naw::cli
