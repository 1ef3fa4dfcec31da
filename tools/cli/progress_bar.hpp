// What the commands say on standard error.
#pragma once

#include <mutex>
#include <span>
#include <string>
#include <thread>

#include <naw/pipeline.hpp>

namespace naw::cli {

/// Draws itself on a terminal, once the work proves long.
class ProgressBar {
 public:
  ProgressBar();

  /// From any thread.
  void show(const Progress& progress);
  /// Options whose progress moves the bar.
  [[nodiscard]] Options options();
  /// These print above the bar.
  void say(const std::string& line);
  void warn(std::span<const std::string> warnings);
  /// Erases the bar for good.
  void hide() { animator_ = {}; }
  /// Prints the summary line in its place.
  void finish(const std::string& summary, std::span<const io::Report::Stage> stages);

 private:
  void animate(const std::stop_token& stop);

  std::mutex mutex_;
  Progress progress_;
  std::jthread animator_;
};

/// Clears the bar's line, if standard error is a terminal.
void erase_bar();

}  // namespace naw::cli
