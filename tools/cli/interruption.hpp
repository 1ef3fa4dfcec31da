#pragma once

#include <csignal>
#include <mutex>
#include <stop_token>
#include <thread>

namespace naw::cli {

/// While it lives, SIGINT, SIGTERM and SIGHUP first stop the work and let a file that is being
/// written be withdrawn, and then end the process as usual. Make it before any other thread.
class Interruption {
 public:
  Interruption();
  ~Interruption();

  /// A signal requests a stop here, and so may anyone else.
  [[nodiscard]] std::stop_source stop() const { return stop_; }

  /// A signal does not end the process while this is held, unless it is held for seconds.
  [[nodiscard]] std::unique_lock<std::timed_mutex> hold() { return std::unique_lock(held_); }

 private:
  void watch(const std::stop_token& retired);

  sigset_t watched_{};
  sigset_t old_mask_{};
  std::stop_source stop_;
  std::timed_mutex held_;
  std::jthread watcher_;
};

}  // namespace naw::cli
