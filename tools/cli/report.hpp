// What the commands say on standard error.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include <naw/hull.hpp>
#include <naw/triangulation.hpp>

namespace naw::cli {

/// Times the stages of a command, and draws a bar of them on a terminal once the work proves long.
class Progress {
 public:
  /// Starts the first stage.
  explicit Progress(std::vector<std::string_view> stages);
  ~Progress() { hide(); }

  void next_stage();
  /// Says how much of this stage is done. Until then, the bar only shows that time passes.
  void advance(double fraction);
  /// Prints a line above the bar.
  void say(const std::string& line);
  /// Erases the bar for good.
  void hide();
  /// Ends the last stage, and prints `summary` with the time that each took.
  void finish(const std::string& summary);

 private:
  using Clock = std::chrono::steady_clock;

  void animate(const std::stop_token& stop);

  std::vector<std::string_view> stages_;
  std::mutex mutex_;
  /// When each stage so far began.
  std::vector<Clock::time_point> starts_{Clock::now()};
  std::optional<double> fraction_;
  std::jthread animator_;
};

/// Clears the bar's line, if standard error is a terminal.
void erase_bar();

/// "1 point", "2 points".
std::string counted(std::size_t count, std::string_view noun);

/// "9 points (1 duplicate), 8 triangles", with the reason if there are none.
std::string describe(const Triangulation& mesh);

/// "9 points, 8 corners, 12 triangles, area 6, volume 1".
std::string describe(const Hull& hull);

}  // namespace naw::cli
