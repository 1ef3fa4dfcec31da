#include "progress_bar.hpp"

#include <unistd.h>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <cstdio>

#include <fmt/format.h>

namespace naw::cli {
namespace {

/// Work that ends sooner shows no bar; it is also the time between frames.
constexpr std::chrono::milliseconds frame_time(250);
constexpr int bar_cells = 24;
constexpr int bar_line_width = 72;

void print_error(const std::string& text) { std::fputs(text.c_str(), stderr); }

/// Nothing while too little is done to tell.
std::string time_left(double seconds, double fraction) {
  if (fraction < 0.03 || seconds < 1) return {};
  const long left = std::lround(seconds * (1 - fraction) / fraction);
  if (left < 100) return fmt::format(", {} s left", left);
  return left < 6000 ? fmt::format(", {} min left", (left + 30) / 60)
                     : fmt::format(", {:.1f} h left", static_cast<double>(left) / 3600);
}

}  // namespace

void erase_bar() {
  if (isatty(STDERR_FILENO) != 0) print_error(fmt::format("\r{:{}}\r", "", bar_line_width));
}

ProgressBar::ProgressBar() {
  if (isatty(STDERR_FILENO) == 0) return;
  try {
    animator_ = std::jthread([this](const std::stop_token& stop) { animate(stop); });
  } catch (const std::system_error&) {
    return;  // With no thread to spare, there is no bar.
  }
}

void ProgressBar::animate(const std::stop_token& stop) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  std::condition_variable_any timer;
  std::unique_lock lock(mutex_);
  bool drawn = false;
  for (; !timer.wait_for(lock, stop, frame_time, [&] { return stop.stop_requested(); });
       drawn = true) {
    const double seconds = std::chrono::duration<double>(Clock::now() - start).count();
    const std::string done(static_cast<std::size_t>(progress_.fraction * (bar_cells - 1)), '=');
    print_error(fmt::format("\r[{:{}}] {:12} {:6.1f} s{:18}", done + '>', bar_cells,
                            progress_.stage, seconds, time_left(seconds, progress_.fraction)));
  }
  if (drawn) erase_bar();
}

void ProgressBar::show(const Progress& progress) {
  const std::lock_guard lock(mutex_);
  progress_ = progress;
}

Options ProgressBar::options() {
  return {.progress = [this](const Progress& progress) { show(progress); }};
}

void ProgressBar::say(const std::string& line) {
  const std::lock_guard lock(mutex_);
  erase_bar();
  print_error(line + '\n');
}

void ProgressBar::warn(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) say("naw: warning: " + warning);
}

void ProgressBar::finish(const std::string& summary, std::span<const io::Report::Stage> stages) {
  hide();
  std::string line = summary;
  for (const auto& [name, time] : stages) {
    line += fmt::format("{} {} {:.3f} s", line.size() == summary.size() ? ';' : ',', name,
                        time.count());
  }
  print_error(line + '\n');
}

}  // namespace naw::cli
