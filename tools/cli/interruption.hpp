#pragma once

#include <pthread.h>
#include <csignal>
#include <stop_token>
#include <thread>

namespace naw::cli {

/// While it lives, SIGINT, SIGTERM and SIGHUP cancel the work. Once that has cleared up after
/// itself and this is destroyed, the signal ends the process as usual. Make it before any other
/// thread.
class Interruption {
 public:
  Interruption();
  ~Interruption();

  [[nodiscard]] std::stop_token token() const { return stop_.get_token(); }

 private:
  void watch(const std::stop_token& retired);

  pthread_t main_thread_ = pthread_self();
  sigset_t watched_{};
  sigset_t old_mask_{};
  std::stop_source stop_;
  std::jthread watcher_;
};

/// Ends the process for the exception in hand, with one line, status 1 and no partial file. It is
/// fit to be the terminate handler, which TBB reaches if one of its threads cannot start another.
[[noreturn]] void end_in_failure() noexcept;

}  // namespace naw::cli
