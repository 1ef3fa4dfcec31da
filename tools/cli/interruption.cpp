#include "interruption.hpp"

#include <pthread.h>
#include <unistd.h>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string_view>
#include <system_error>

#include "formats/output.hpp"
#include "progress_bar.hpp"

namespace naw::cli {
namespace {

/// Wakes the watcher to retire. It means nothing by default, so taking it changes nothing.
constexpr int wake_signal = SIGURG;
/// Breaks the main thread out of a system call, such as a write to a pipe that nobody reads.
constexpr int nudge_signal = SIGALRM;
constexpr std::chrono::milliseconds between_nudges(50);
/// Only a lost server takes longer than so many to fail, and to have its scratch files removed.
constexpr int most_nudges = 400;

bool is_ignored(int signal) {
  struct sigaction action{};
  sigaction(signal, nullptr, &action);
  return action.sa_handler == SIG_IGN;
}

/// The text lives as long as the exception in hand.
const char* cause_of_failure() {
  constexpr const char* no_thread =
      "cannot start a thread; ask for fewer, as with --threads 1, or raise the limit on processes "
      "or on memory";
  try {
    if (std::current_exception()) throw;
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& error) {
    // TBB's exception has no type or code of its own.
    return std::string_view(error.what()).starts_with("pthread_") ? no_thread : error.what();
  }
  return "internal error";
}

}  // namespace

void end_in_failure() noexcept {
  // Several threads may fail at once. The first speaks for all.
  static std::atomic<bool> is_ending = false;
  while (is_ending.exchange(true)) pause();
  io::remove_open_drafts();
  const char* const clear_line = isatty(STDERR_FILENO) != 0 ? "\r\x1b[K" : "";
  std::fprintf(stderr, "%snaw: %s\n", clear_line, cause_of_failure());
  std::_Exit(EXIT_FAILURE);
}

Interruption::Interruption() {
  sigemptyset(&watched_);
  sigaddset(&watched_, wake_signal);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (!is_ignored(signal)) sigaddset(&watched_, signal);
  }
  pthread_sigmask(SIG_BLOCK, &watched_, &old_mask_);
  try {
    watcher_ = std::jthread([this](const std::stop_token& retired) { watch(retired); });
  } catch (const std::system_error&) {
    // With no thread to spare the work can still be done, and a signal ends it at once.
    pthread_sigmask(SIG_SETMASK, &old_mask_, nullptr);
  }
}

Interruption::~Interruption() {
  if (!watcher_.joinable()) return;
  watcher_.request_stop();
  pthread_kill(watcher_.native_handle(), wake_signal);
  watcher_.join();
  pthread_sigmask(SIG_SETMASK, &old_mask_, nullptr);
}

void Interruption::watch(const std::stop_token& retired) {
  int signal = wake_signal;
  while (signal == wake_signal) {
    if (retired.stop_requested()) return;
    sigwait(&watched_, &signal);
  }
  stop_.request_stop();
  std::mutex mutex;
  std::unique_lock lock(mutex);
  struct sigaction without_restart{};
  without_restart.sa_handler = [](int) {};
  sigaction(nudge_signal, &without_restart, nullptr);
  for (int nudges = 0; nudges < most_nudges && !retired.stop_requested(); ++nudges) {
    pthread_kill(main_thread_, nudge_signal);
    std::condition_variable_any().wait_for(lock, retired, between_nudges, [] { return false; });
  }
  erase_bar();
  pthread_sigmask(SIG_UNBLOCK, &watched_, nullptr);
  std::raise(signal);
}

}  // namespace naw::cli
